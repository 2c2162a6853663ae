/**
 * What a compute site offers to loops: tables that stay in its own form from one round to the next,
 * and queries that are compiled once and run on them many times.
 */
@NullMarked
package dev.lara.resident;

import org.jspecify.annotations.NullMarked;
