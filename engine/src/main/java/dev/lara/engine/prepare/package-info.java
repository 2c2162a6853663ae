/** Turns the text of a query into a {@link dev.lara.engine.query.Query}, as SQL or as a program. */
@NullMarked
package dev.lara.engine.prepare;

import org.jspecify.annotations.NullMarked;
