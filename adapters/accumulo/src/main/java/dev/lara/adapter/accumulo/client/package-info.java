/** Calls to a cluster, each of which ends within the store's timeout. */
@NullMarked
package dev.lara.adapter.accumulo.client;

import org.jspecify.annotations.NullMarked;
