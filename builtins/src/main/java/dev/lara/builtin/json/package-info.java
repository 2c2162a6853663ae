/** JSON values, read and written as PostgreSQL's json and jsonb are. */
@NullMarked
package dev.lara.builtin.json;

import org.jspecify.annotations.NullMarked;
