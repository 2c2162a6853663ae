/** How the rows of a table lie in Accumulo's cells. */
@NullMarked
package dev.lara.adapter.accumulo.layout;

import org.jspecify.annotations.NullMarked;
