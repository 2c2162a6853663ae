/**
 * Answers a query from rows that were computed before: those of a materialized view, or those in
 * the cache. It decides whether they hold all that the query needs, and what is left to compute.
 */
@NullMarked
package dev.lara.optimizer.reuse;

import org.jspecify.annotations.NullMarked;
