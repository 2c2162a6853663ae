/**
 * A region is a tree of inner joins with the exts between them, perhaps under a union. This package
 * takes one apart into factors, and searches the orders in which they can be joined and summed.
 */
@NullMarked
package dev.lara.optimizer.region;

import org.jspecify.annotations.NullMarked;
