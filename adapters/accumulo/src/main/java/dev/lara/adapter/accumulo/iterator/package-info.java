/** Lara's own iterator, which runs in the tablet servers that have its jars. */
@NullMarked
package dev.lara.adapter.accumulo.iterator;

import org.jspecify.annotations.NullMarked;
