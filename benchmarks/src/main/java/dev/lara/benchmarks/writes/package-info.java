/** The speed of statements that change a table. */
@NullMarked
package dev.lara.benchmarks.writes;

import org.jspecify.annotations.NullMarked;
