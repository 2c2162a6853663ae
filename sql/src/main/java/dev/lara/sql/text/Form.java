package dev.lara.sql.text;

import java.util.Optional;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlNode;

/**
 * The parts of PostgreSQL's grammar that reach the binder as calls, under names nobody can type.
 */
public enum Form {
  /** (value, the type's name as a text). */
  CAST,
  /** (text, first unit, last unit), where a unit that is not written is empty. */
  INTERVAL,
  /** (row, the name of a field as a text). */
  FIELD,
  /** (row), as an item of a select list that stands for all its fields. */
  FIELDS,
  /** (query). */
  ARRAY_OF_QUERY,
  /** These two are (array or query), after LIKE or an operator that is no comparison. */
  ANY,
  ALL,

  /** (name as a text, value), as an argument. */
  NAMED_ARGUMENT,

  /** (expressions), as the first item of a select list. */
  DISTINCT_ON,
  /** These three are (count), as the last terms of an ORDER BY. */
  LIMIT,
  LIMIT_WITH_TIES,
  OFFSET,
  /** (the only field). */
  ROW,
  /** (count), as the distance of a frame that counts groups. */
  GROUPS,
  /** (), as a select list that is empty. */
  NO_COLUMNS,
  /** (the name of a table), in FROM. */
  ONLY,
  /** (the call of a function, then each column's name and type as texts), in FROM. */
  RECORDS,
  /** (the calls of functions), in FROM. */
  ROWS_FROM,
  /** (the call of a function), in FROM. */
  WITH_ORDINALITY,
  /** (), in the FROM of a SELECT that has none. */
  NO_TABLE,

  /**
   * An expression of one row, which does not see the columns of one table: {@code f(expression,
   * 'alias')}.
   */
  WITHOUT_TABLE;

  private static final String MARK = "\0";

  /** Starts the alias of a join, which stands after the names in its USING. */
  public static final String ALIAS_MARK = MARK;

  String function() {
    return MARK + name();
  }

  /** The form that a node is a call of, if it is one. */
  public static Optional<Form> of(SqlNode node) {
    return node instanceof SqlCall call && call.getOperator().getName().startsWith(MARK)
        ? Optional.of(valueOf(call.getOperator().getName().substring(MARK.length())))
        : Optional.empty();
  }

  public boolean is(SqlNode node) {
    return of(node).equals(Optional.of(this));
  }
}
