/**
 * PostgreSQL's regular expressions. Java's and RE2's take the first alternative that matches, where
 * these take the longest, so neither can stand in for them.
 */
@NullMarked
package dev.lara.builtin.regex;

import org.jspecify.annotations.NullMarked;
