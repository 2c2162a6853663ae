/** The templates of to_char, to_number, to_date and to_timestamp, in the C locale. */
@NullMarked
package dev.lara.builtin.template;

import org.jspecify.annotations.NullMarked;
