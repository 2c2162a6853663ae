/** Writes rows as vertices, edges or properties, and drops them. */
@NullMarked
package dev.lara.adapter.gremlin.write;

import org.jspecify.annotations.NullMarked;
