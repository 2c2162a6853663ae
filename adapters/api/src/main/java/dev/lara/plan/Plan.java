package dev.lara.plan;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Table;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.function.JavaFunction;
import dev.lara.function.ValueType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A query over bags of rows. Columns go by position, and a plan may have none. Rows have an order
 * only where the root is a {@link Sort}, or a {@link Project} of one.
 */
public sealed interface Plan {
  List<DataType> types();

  default List<Plan> inputs() {
    return List.of();
  }

  default Plan withInputs(List<Plan> inputs) {
    return this;
  }

  /** The expressions of this node alone. */
  default List<Expr> exprs() {
    return List.of();
  }

  default Plan mapExprs(UnaryOperator<Expr> change) {
    return this;
  }

  /** A node with one input. */
  sealed interface Unary extends Plan {
    Plan input();

    Plan withInput(Plan input);

    @Override
    default List<Plan> inputs() {
      return List.of(input());
    }

    @Override
    default Plan withInputs(List<Plan> inputs) {
      return withInput(inputs.get(0));
    }
  }

  /** The columns at these positions of a stored table. */
  record Scan(Table table, List<Integer> columns) implements Plan {
    public static Scan of(Table table) {
      return new Scan(table, IntStream.range(0, table.header().columns().size()).boxed().toList());
    }

    public Column column(int position) {
      return table.header().columns().get(columns.get(position));
    }

    @Override
    public List<DataType> types() {
      return columns.stream().map(i -> table.header().columns().get(i).type()).toList();
    }
  }

  /**
   * Rows that come from another site, and are handed to {@code NativeQuery.open} under this id. A
   * site that accepts one accepts any values of its types.
   */
  record Input(int id, List<DataType> types) implements Plan {}

  /** Rows written out, perhaps none. */
  record Values(List<DataType> types, List<List<Expr.Literal>> rows) implements Plan {
    /** One row without columns: what a SELECT without FROM reads. */
    public static final Values UNIT = new Values(List.of(), List.of(List.of()));
  }

  /** The rows for which the condition is true. */
  record Filter(Plan input, Expr condition) implements Unary {
    @Override
    public List<DataType> types() {
      return input.types();
    }

    @Override
    public Plan withInput(Plan input) {
      return new Filter(input, condition);
    }

    @Override
    public List<Expr> exprs() {
      return List.of(condition);
    }

    @Override
    public Plan mapExprs(UnaryOperator<Expr> change) {
      return new Filter(input, change.apply(condition));
    }
  }

  /** A column for each expression. */
  record Project(Plan input, List<Expr> exprs) implements Unary {
    @Override
    public List<DataType> types() {
      return Exprs.types(exprs);
    }

    @Override
    public Plan withInput(Plan input) {
      return new Project(input, exprs);
    }

    @Override
    public Plan mapExprs(UnaryOperator<Expr> change) {
      return new Project(input, exprs.stream().map(change).toList());
    }
  }

  /** A join. Its condition reads the left side's columns, then the right side's. */
  record Join(JoinKind kind, Plan left, Plan right, Expr condition) implements Plan {
    @Override
    public List<DataType> types() {
      return kind.keepsRightColumns() ? concat(left.types(), right.types()) : left.types();
    }

    @Override
    public List<Plan> inputs() {
      return List.of(left, right);
    }

    @Override
    public Plan withInputs(List<Plan> inputs) {
      return new Join(kind, inputs.get(0), inputs.get(1), condition);
    }

    @Override
    public List<Expr> exprs() {
      return List.of(condition);
    }

    @Override
    public Plan mapExprs(UnaryOperator<Expr> change) {
      return new Join(kind, left, right, change.apply(condition));
    }
  }

  /**
   * Each left row beside the rows that {@code right} gives for it. The right plan reads {@code
   * arguments}, computed from the left row, as {@link Expr.Outer}s with this {@code scope}.
   *
   * @param outer whether a left row without any is kept, beside NULLs
   */
  record Lateral(Plan left, Plan right, int scope, List<Expr> arguments, boolean outer)
      implements Plan {
    @Override
    public List<DataType> types() {
      return concat(left.types(), right.types());
    }

    @Override
    public List<Plan> inputs() {
      return List.of(left, right);
    }

    @Override
    public Plan withInputs(List<Plan> inputs) {
      return new Lateral(inputs.get(0), inputs.get(1), scope, arguments, outer);
    }

    @Override
    public List<Expr> exprs() {
      return arguments;
    }

    @Override
    public Plan mapExprs(UnaryOperator<Expr> change) {
      return new Lateral(left, right, scope, arguments.stream().map(change).toList(), outer);
    }
  }

  /** Each row once for each element of its array, with that element as one more column. */
  record Unnest(Plan input, Expr array) implements Unary {
    @Override
    public List<DataType> types() {
      return concat(input.types(), List.of(requireNonNull(array.type().element())));
    }

    @Override
    public Plan withInput(Plan input) {
      return new Unnest(input, array);
    }

    @Override
    public List<Expr> exprs() {
      return List.of(array);
    }

    @Override
    public Plan mapExprs(UnaryOperator<Expr> change) {
      return new Unnest(input, change.apply(array));
    }
  }

  /**
   * A row for each group: its keys, then its aggregations. Without keys there is always one row;
   * with keys, even constant ones, no input gives no row.
   *
   * @param groupingSets positions in {@code keys}, as in SQL; empty for the one set of all keys
   */
  record Aggregate(
      Plan input, List<Expr> keys, List<Aggregation> calls, List<List<Integer>> groupingSets)
      implements Unary {
    public Aggregate(Plan input, List<Expr> keys, List<Aggregation> calls) {
      this(input, keys, calls, List.of());
    }

    @Override
    public List<DataType> types() {
      return concat(Exprs.types(keys), calls.stream().map(Aggregation::type).toList());
    }

    @Override
    public Plan withInput(Plan input) {
      return new Aggregate(input, keys, calls, groupingSets);
    }

    @Override
    public List<Expr> exprs() {
      List<Expr> all = new ArrayList<>(keys);
      calls.forEach(call -> all.addAll(call.exprs()));
      return Collections.unmodifiableList(all);
    }

    @Override
    public Plan mapExprs(UnaryOperator<Expr> change) {
      return new Aggregate(
          input,
          keys.stream().map(change).toList(),
          calls.stream().map(call -> call.mapExprs(change)).toList(),
          groupingSets);
    }
  }

  /**
   * The rows in order, if there are keys, less the first {@code offset} and up to {@code limit}.
   */
  record Sort(Plan input, List<SortKey> keys, long offset, long limit) implements Unary {
    public static final long NO_LIMIT = Long.MAX_VALUE;

    @Override
    public List<DataType> types() {
      return input.types();
    }

    @Override
    public Plan withInput(Plan input) {
      return new Sort(input, keys, offset, limit);
    }

    @Override
    public List<Expr> exprs() {
      return keys.stream().map(SortKey::expr).toList();
    }

    @Override
    public Plan mapExprs(UnaryOperator<Expr> change) {
      return new Sort(
          input,
          keys.stream().map(key -> key.with(change.apply(key.expr()))).toList(),
          offset,
          limit);
    }
  }

  /**
   * A row for each group: its keys, then the fold of each value that is not NULL, or NULL for none.
   * Without keys there is always one row.
   *
   * @param input the keys, a value for each combiner, then the columns that order a group
   */
  record Fold(Plan input, int keys, List<Combiner> combiners) implements Unary {
    @Override
    public List<DataType> types() {
      return List.copyOf(input.types().subList(0, keys + combiners.size()));
    }

    @Override
    public Plan withInput(Plan input) {
      return new Fold(input, keys, combiners);
    }
  }

  /**
   * Each row with a Java function's result in place of its last columns, which are the arguments. A
   * table function repeats the row for each of its own. A NULL argument gives NULL, or no rows. A
   * {@link dev.lara.function.MatrixFunction} keeps no column, and takes all the rows at once.
   */
  record Apply(Plan input, JavaFunction function) implements Unary {
    /** How many columns pass through. */
    public int kept() {
      return input.types().size() - function.parameters().size();
    }

    @Override
    public List<DataType> types() {
      return concat(
          input.types().subList(0, kept()),
          function.results().stream().map(ValueType::storedAs).toList());
    }

    @Override
    public Plan withInput(Plan input) {
      return new Apply(input, function);
    }
  }

  /**
   * The rows of {@code first}, then those that {@code next} gives from the rows found last, until
   * it gives none. It reads those as the {@link Previous} with this {@code scope}.
   *
   * @param all whether a row that was found before is kept
   */
  record Recursion(Plan first, Plan next, int scope, boolean all) implements Plan {
    @Override
    public List<DataType> types() {
      return first.types();
    }

    @Override
    public List<Plan> inputs() {
      return List.of(first, next);
    }

    @Override
    public Plan withInputs(List<Plan> inputs) {
      return new Recursion(inputs.get(0), inputs.get(1), scope, all);
    }
  }

  /**
   * The rows that the last round of the enclosing {@link Recursion} with this scope found. It is
   * never in a subquery of that round.
   */
  record Previous(int scope, List<DataType> types) implements Plan {}

  /** SQL's set operators. */
  enum SetKind {
    UNION,
    INTERSECT,
    EXCEPT
  }

  /** Two or more inputs of the same types, combined from the left. */
  record SetOperation(SetKind kind, boolean all, List<Plan> inputs) implements Plan {
    @Override
    public List<DataType> types() {
      return inputs.get(0).types();
    }

    @Override
    public Plan withInputs(List<Plan> inputs) {
      return new SetOperation(kind, all, List.copyOf(inputs));
    }
  }

  private static <T> List<T> concat(List<T> first, List<T> second) {
    List<T> both = new ArrayList<>(first);
    both.addAll(second);
    return Collections.unmodifiableList(both);
  }
}
