/** Runs a TPC benchmark over several stores, for Lara and for other engines on the same data. */
@NullMarked
package dev.lara.benchmarks.tpc;

import org.jspecify.annotations.NullMarked;
