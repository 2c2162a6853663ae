/**
 * Dense arrays of any number of axes, as tables with a key for each axis. Internal to the adapter.
 */
@NullMarked
package dev.lara.adapter.files.array;

import org.jspecify.annotations.NullMarked;
