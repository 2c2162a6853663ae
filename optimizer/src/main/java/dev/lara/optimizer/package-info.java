/**
 * Turns an expression of the algebra into a plan that is placed on sites. It knows no front end and
 * no concrete adapter.
 */
@NullMarked
package dev.lara.optimizer;

import org.jspecify.annotations.NullMarked;
