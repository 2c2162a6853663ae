/**
 * The kernels' side of a loop: tables that stay indexed between rounds and change in place, and
 * queries over them whose cost follows what has changed.
 */
@NullMarked
package dev.lara.adapter.array.resident;

import org.jspecify.annotations.NullMarked;
