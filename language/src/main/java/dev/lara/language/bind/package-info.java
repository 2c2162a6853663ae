/**
 * The Lara front end. It interprets a program's statements, builds the IR for its terms, computes
 * and checks every default, and defines the derived operators through union, join and ext.
 *
 * <p>Only what must exist now is handed to a {@link dev.lara.language.bind.Machine}: a table that
 * is used twice, or a scalar that another query needs. A program first has a dry run, without
 * reading data, which finds its errors early and is all that plain EXPLAIN does.
 */
@NullMarked
package dev.lara.language.bind;

import org.jspecify.annotations.NullMarked;
