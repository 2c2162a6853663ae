/** Loops and recursive queries against DuckDB and against graph libraries. */
@NullMarked
package dev.lara.benchmarks.loops;

import org.jspecify.annotations.NullMarked;
