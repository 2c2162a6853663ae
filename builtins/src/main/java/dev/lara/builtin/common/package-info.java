/** What the functions share with their regular expressions and templates. */
@NullMarked
package dev.lara.builtin.common;

import org.jspecify.annotations.NullMarked;
