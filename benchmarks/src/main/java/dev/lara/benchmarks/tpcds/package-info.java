/** TPC-DS split over three PostgreSQL databases. */
@NullMarked
package dev.lara.benchmarks.tpcds;

import org.jspecify.annotations.NullMarked;
