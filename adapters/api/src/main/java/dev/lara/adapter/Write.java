package dev.lara.adapter;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * What a statement does to a table with each row of a query. That row starts with the number of its
 * clause if {@code numbered}, goes on with the identity of the row to change, and ends with values.
 *
 * @param target has no identifying columns if the statement only inserts, or if the table has none
 * @param numbered whether each row names its clause. Without a number it is passed over, and {@link
 *     #AMBIGUOUS} fails the statement. Otherwise there is one clause
 * @param returning the positions of the table's columns that are wanted of each changed row. They
 *     have the types of {@link dev.lara.adapter.scan.NamedColumns#ownDigitsOf}
 */
public record Write(
    RowIdentity target, boolean numbered, List<Clause> clauses, List<Integer> returning) {
  /** In place of a clause's number, says that several rows would change the same one. */
  public static final int AMBIGUOUS = -1;

  /** In the order in which a statement's clauses take effect. */
  public enum Kind {
    DELETE,
    UPDATE,
    INSERT
  }

  /**
   * One way to change rows.
   *
   * @param columns those that are given a value
   * @param positions where each of those values lies in the query's row
   * @param defaulted the columns that an update sets to the store's own default
   */
  public record Clause(
      Kind kind,
      List<String> columns,
      List<Integer> positions,
      List<String> defaulted,
      Optional<Upsert> upsert) {}

  /**
   * What an insert does with a row that repeats unique columns of a stored one. The expressions
   * read the columns of the stored row, and after them those of the new row.
   *
   * @param arbiter the unique columns. If there are none, nor a constraint's name, any will do
   * @param values the new value of each column, in order. With none, the row is left as it is
   */
  public record Upsert(
      List<String> arbiter,
      Optional<String> constraint,
      Map<String, Expr> values,
      List<String> defaulted,
      Expr condition) {}

  public Table table() {
    return target.table();
  }

  /** Where the identity of the row to change lies in the query's row. */
  public List<Integer> identityPositions() {
    int first = numbered ? 1 : 0;
    return IntStream.range(first, first + target.columns().size()).boxed().toList();
  }

  /** The numbers of the clauses, in the order in which they take effect. */
  public List<Integer> order() {
    return IntStream.range(0, clauses.size())
        .boxed()
        .sorted(Comparator.comparing(number -> clauses.get(number).kind()))
        .toList();
  }

  public LaraException ambiguity() {
    return new LaraException(
            ErrorKind.BAD_VALUE,
            "the statement would change a row of " + table() + " a second time")
        .withHint("see that only one row of the source matches each row of the table");
  }
}
