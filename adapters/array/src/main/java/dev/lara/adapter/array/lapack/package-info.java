/**
 * The site {@code lapack}, which solves linear systems and factors dense matrices with the LAPACK
 * inside OpenBLAS.
 */
@NullMarked
package dev.lara.adapter.array.lapack;

import org.jspecify.annotations.NullMarked;
