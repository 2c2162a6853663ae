/**
 * Lara as a guest in someone's production store: it writes what the store's own client would,
 * trusts only what the store enforces, and keeps nobody waiting. {@code docs/guarantees.md} states
 * it.
 */
@NullMarked
package dev.lara.it.guest;

import org.jspecify.annotations.NullMarked;
