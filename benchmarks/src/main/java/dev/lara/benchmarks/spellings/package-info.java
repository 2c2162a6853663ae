/** One computation, written in several ways that should all take about as long. */
@NullMarked
package dev.lara.benchmarks.spellings;

import org.jspecify.annotations.NullMarked;
