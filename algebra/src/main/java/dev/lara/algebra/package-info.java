/**
 * The Lara algebra as Calcite nodes: union, join and ext on associative tables. The nodes check
 * nothing. Whoever builds one has made sure that its defaults and its support are as it says.
 */
@NullMarked
package dev.lara.algebra;

import org.jspecify.annotations.NullMarked;
