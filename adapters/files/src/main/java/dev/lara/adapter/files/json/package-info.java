/** JSON and JSON Lines, parsed and written by Jackson. Internal to the adapter. */
@NullMarked
package dev.lara.adapter.files.json;

import org.jspecify.annotations.NullMarked;
