package dev.lara.adapter.relational.sql;

/** Parts of SQL that only some stores have, or have with the reference's meaning. */
public enum Feature {
  /** FULL JOIN, where the condition equates the two sides. */
  FULL_EQUIJOIN,
  /** FULL JOIN on any condition. */
  FULL_JOIN,
  /** The words SEMI JOIN and ANTI JOIN. */
  SEMI_JOIN,
  /** NOT EXISTS is planned as a join, not run once for each row. */
  FAST_NOT_EXISTS,
  /** CROSS JOIN fixes the order of its tables, so it is better avoided. */
  ORDERED_CROSS_JOIN,
  LATERAL,
  UNNEST,
  /** WITH RECURSIVE, with any query as its second term. */
  RECURSION,
  GROUPING_SETS,
  /** INTERSECT and EXCEPT. */
  SET_DIFFERENCE,
  /** INTERSECT ALL and EXCEPT ALL. */
  BAG_DIFFERENCE,
  WINDOWS,
  /**
   * A window must be partitioned and ordered by columns, since an expression that can raise an
   * error counts as volatile.
   */
  PLAIN_WINDOW_KEYS,
  /** RANGE frames with a distance. */
  RANGE_DISTANCES,
  /** The store calls Java, and has the functions of lists that {@link FrameSumWriter} writes. */
  FRAME_SUMS,
  AGGREGATE_FILTER,
  /** Later clauses may repeat the expressions of a GROUP BY. */
  GROUPED_EXPRESSIONS,
  /** A subquery in FROM may read the rows of an enclosing query. */
  CORRELATED_FROM,
  /** A scalar subquery fails if it has several rows. */
  CHECKED_SCALAR_SUBQUERY,
  /** An input has a form of its own to stand after IN. */
  KEY_LISTS,
  /** One column of keys is tested as {@code = ANY} of an array. */
  KEY_ARRAYS
}
