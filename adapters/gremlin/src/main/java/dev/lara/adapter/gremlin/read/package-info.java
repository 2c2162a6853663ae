/** Turns plans into traversals, and their results into rows. */
@NullMarked
package dev.lara.adapter.gremlin.read;

import org.jspecify.annotations.NullMarked;
