/** The store of type {@code gremlin}: a property graph whose labels are tables. */
@NullMarked
package dev.lara.adapter.gremlin;

import org.jspecify.annotations.NullMarked;
