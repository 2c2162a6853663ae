/**
 * The laws of the algebra, as Calcite rules over its nodes. Each is one file, serves SQL and Lara
 * alike, and cites its number in {@code docs/optimizer.md}.
 */
@NullMarked
package dev.lara.optimizer.law;

import org.jspecify.annotations.NullMarked;
