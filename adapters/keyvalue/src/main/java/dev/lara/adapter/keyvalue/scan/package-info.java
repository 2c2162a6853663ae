/**
 * The reading that the key-value stores share: which keys a request needs, and which of the rows
 * found there it keeps.
 */
@NullMarked
package dev.lara.adapter.keyvalue.scan;

import org.jspecify.annotations.NullMarked;
