/**
 * The cache: tables and fragments that stores have given, kept in the hub for later statements. The
 * optimizer decides what to ask of it, and the catalog what it may keep and for how long.
 */
@NullMarked
package dev.lara.engine.cache;

import org.jspecify.annotations.NullMarked;
