/** TPC-H split over several stores. */
@NullMarked
package dev.lara.benchmarks.tpch;

import org.jspecify.annotations.NullMarked;
