/**
 * A worst-case-optimal join under a sum, on primitive arrays. It binds one variable at a time, to
 * the values that all tables with that variable have in common, so no join of two tables is ever
 * built. Nothing here knows of keys, types or plans.
 */
@NullMarked
package dev.lara.adapter.array.join;

import org.jspecify.annotations.NullMarked;
