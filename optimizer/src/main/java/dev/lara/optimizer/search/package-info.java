/**
 * The search in Calcite's Volcano planner. Its memo holds the equal expressions that the laws find.
 * A site is a trait, {@link dev.lara.optimizer.search.Ship} converts it, and Lara's estimates and
 * costs are the metadata.
 */
@NullMarked
package dev.lara.optimizer.search;

import org.jspecify.annotations.NullMarked;
