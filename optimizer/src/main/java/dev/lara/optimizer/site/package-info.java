/** The sites that a statement can use, and which of them accept a piece of it. */
@NullMarked
package dev.lara.optimizer.site;

import org.jspecify.annotations.NullMarked;
