/**
 * Runs whole plans over dense tables without making rows of them. A table is a {@link
 * dev.lara.adapter.array.dense.Grid}: some dimensions, and a formula of the position along them for
 * each column. Filters, projections and joins only build formulas. An aggregate, or the end of the
 * plan, sweeps over the cells and computes the formulas for a few hundred cells at a time.
 *
 * <p>Every value is a double. NaN stands for whatever the doubles cannot answer as SQL would: an
 * error, a whole number past 2⁵³, or a real NaN. If one reaches a result, the plan runs on rows.
 */
@NullMarked
package dev.lara.adapter.array.dense;

import org.jspecify.annotations.NullMarked;
