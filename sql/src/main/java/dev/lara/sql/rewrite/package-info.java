/** The steps that only SQL needs on its way into the algebra, such as decorrelation. */
@NullMarked
package dev.lara.sql.rewrite;

import org.jspecify.annotations.NullMarked;
