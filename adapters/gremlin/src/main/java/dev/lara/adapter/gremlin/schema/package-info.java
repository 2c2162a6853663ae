/** Sees a graph, which declares no types, as tables with typed columns. */
@NullMarked
package dev.lara.adapter.gremlin.schema;

import org.jspecify.annotations.NullMarked;
