/** The files store, through SQL and Lara programs. */
@NullMarked
package dev.lara.it.files;

import org.jspecify.annotations.NullMarked;
