/** Scans of a table's tablets, and the ways to fold their cells where they lie. */
@NullMarked
package dev.lara.adapter.accumulo.read;

import org.jspecify.annotations.NullMarked;
