/** CSV and Parquet files, through Lara and through DuckDB alone. */
@NullMarked
package dev.lara.benchmarks.files;

import org.jspecify.annotations.NullMarked;
