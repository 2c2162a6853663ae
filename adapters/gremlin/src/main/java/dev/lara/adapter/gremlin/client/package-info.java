/** Sends traversals to a Gremlin Server as bytecode, and streams their results. */
@NullMarked
package dev.lara.adapter.gremlin.client;

import org.jspecify.annotations.NullMarked;
