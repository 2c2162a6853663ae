/**
 * Scalar expressions for both front ends: PostgreSQL's typing rules, and what the optimizer may
 * assume of an expression.
 */
@NullMarked
package dev.lara.algebra.scalar;

import org.jspecify.annotations.NullMarked;
