/**
 * Cyclic joins and learning programs on tables in {@code temp}, against the tools made for them.
 */
@NullMarked
package dev.lara.benchmarks.kernels;

import org.jspecify.annotations.NullMarked;
