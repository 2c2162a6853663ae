/**
 * The tables of {@code pg_catalog} and {@code information_schema}, and the functions that read the
 * catalog. {@link dev.lara.sql.system.SystemCatalog} is the way in.
 */
@NullMarked
package dev.lara.sql.system;

import org.jspecify.annotations.NullMarked;
