package dev.lara.adapter.scan;

/**
 * The handle of a table whose rows may include those of its partitions, or of tables that inherit
 * from it.
 */
public interface Inheritance {
  boolean hasChildren();
}
