/**
 * SQL's functions. Each is defined once, with its types and its reference answer, in the {@link
 * dev.lara.builtin.Section} for its part of PostgreSQL's manual.
 */
@NullMarked
package dev.lara.builtin;

import org.jspecify.annotations.NullMarked;
