/**
 * From a query's text to Calcite's parse tree. Calcite's parser does the parsing, but it is fed
 * tokens rather than characters: those of PostgreSQL's lexical rules and reserved words, with the
 * forms that its grammar lacks respelt as calls. Every token keeps its place in the text.
 */
@NullMarked
package dev.lara.sql.text;

import org.jspecify.annotations.NullMarked;
