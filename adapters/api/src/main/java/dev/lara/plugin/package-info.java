/**
 * Finds and loads what {@code lara adapter add} has installed. This package is internal, although
 * it lies beside the adapter API.
 */
@NullMarked
package dev.lara.plugin;

import org.jspecify.annotations.NullMarked;
