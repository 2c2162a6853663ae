package dev.lara.plan;

import org.jspecify.annotations.Nullable;

/**
 * The rows of a partition that a window function sees. A store is offered only frames that are
 * {@linkplain #isPlain plain}.
 *
 * @param groups whether the distances count groups of peers, and not rows or values
 */
public record Frame(boolean rows, Bound start, Bound end, boolean groups, Exclusion exclusion) {
  public Frame(boolean rows, Bound start, Bound end) {
    this(rows, start, end, false, Exclusion.NO_OTHERS);
  }

  /** Whether the frame has neither GROUPS nor EXCLUDE. */
  public boolean isPlain() {
    return !groups && exclusion == Exclusion.NO_OTHERS;
  }

  /** What is left out of a frame, named as in SQL. */
  public enum Exclusion {
    NO_OTHERS,
    CURRENT_ROW,
    GROUP,
    TIES
  }

  /** The frame that SQL assumes. */
  public static final Frame DEFAULT =
      new Frame(
          false, new Bound(Edge.UNBOUNDED_PRECEDING, null), new Bound(Edge.CURRENT_ROW, null));

  /** Where a frame starts or ends, named as in SQL. */
  public enum Edge {
    UNBOUNDED_PRECEDING,
    PRECEDING,
    CURRENT_ROW,
    FOLLOWING,
    UNBOUNDED_FOLLOWING
  }

  /** An edge, with its distance if it is PRECEDING or FOLLOWING. */
  public record Bound(Edge edge, Expr.@Nullable Literal offset) {}
}
