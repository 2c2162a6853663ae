/**
 * Rewrites of relational plans that pay wherever they apply. Each rule is one file, and cites its
 * law in {@code docs/optimizer.md}.
 */
@NullMarked
package dev.lara.algebra.rows;

import org.jspecify.annotations.NullMarked;
