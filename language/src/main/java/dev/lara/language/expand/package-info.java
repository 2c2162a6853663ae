/**
 * Puts a program's imports and its functions over tables in place. What comes out is a program of
 * assignments, loops and terms alone, so that a function is optimized together with its caller.
 */
@NullMarked
package dev.lara.language.expand;

import org.jspecify.annotations.NullMarked;
