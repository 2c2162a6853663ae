package dev.lara.sql.system;

/**
 * A schema as clients see it.
 *
 * @param store the store that it lies in, or empty for the system's schemas and that of the views
 */
record Schema(String name, long oid, String store) {}
