/** Spells out what the named types of a bound query mean, so that its plan has only plain ones. */
@NullMarked
package dev.lara.sql.named;

import org.jspecify.annotations.NullMarked;
