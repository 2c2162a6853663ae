/**
 * Any database that has a JDBC driver. All that is known of it comes from the driver's metadata, so
 * it is only asked to pick rows and columns, and Lara checks each row that it gives.
 */
@NullMarked
package dev.lara.adapter.jdbc;

import org.jspecify.annotations.NullMarked;
