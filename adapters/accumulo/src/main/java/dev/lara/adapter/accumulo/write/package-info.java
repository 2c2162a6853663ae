/** Writes, all of which are checked before their first cell is stored. */
@NullMarked
package dev.lara.adapter.accumulo.write;

import org.jspecify.annotations.NullMarked;
