/** What the engine asks of its hub. This package is internal, and no part of the adapter API. */
@NullMarked
package dev.lara.hub;

import org.jspecify.annotations.NullMarked;
