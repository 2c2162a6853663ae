/**
 * The SQL front end. Calcite parses the text, and this package binds its tree to a plan with
 * PostgreSQL's rules for names and types, where those of Calcite's validator differ.
 */
@NullMarked
package dev.lara.sql;

import org.jspecify.annotations.NullMarked;
