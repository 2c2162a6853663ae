/**
 * Rewrites of relational plans that need no statistics and always pay. Each rule is one file, and
 * cites its number in {@code docs/optimizer.md}.
 */
@NullMarked
package dev.lara.algebra.rows;

import org.jspecify.annotations.NullMarked;
