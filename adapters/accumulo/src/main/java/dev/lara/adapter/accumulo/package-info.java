/** Apache Accumulo as a store: its tables, and which plans it takes. */
@NullMarked
package dev.lara.adapter.accumulo;

import org.jspecify.annotations.NullMarked;
