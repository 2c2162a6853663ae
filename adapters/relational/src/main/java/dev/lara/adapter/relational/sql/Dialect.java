package dev.lara.adapter.relational.sql;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.data.DataType;
import dev.lara.data.ValueText;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one store's SQL computes exactly, and how it is spelt. This class writes only the logic and
 * comparisons that all stores agree on. Whatever a subclass does not take up is refused.
 */
public abstract class Dialect {
  private final String name;
  private final Set<Feature> features;

  protected Dialect(String name, Set<Feature> features) {
    this.name = name;
    this.features = Set.copyOf(features);
  }

  public final boolean has(Feature feature) {
    return features.contains(feature);
  }

  /** A refusal that reads "SQLite cannot" and then {@code action}. */
  public final Refusal cannot(String action) {
    return new Refusal(name + " cannot " + action);
  }

  final void require(Feature feature, String action) {
    if (!has(feature)) {
      throw cannot(action);
    }
  }

  /** A constant with its type. */
  public final Sql literal(@Nullable Object value, DataType type) {
    Sql constant = value == null ? nullOf(type) : constant(value, type);
    return constant.from(new Origin.Constant(new Expr.Literal(value, type)));
  }

  protected abstract Sql nullOf(DataType type);

  protected abstract Sql constant(Object value, DataType type);

  /** Drops a number's cast, for use beside an operand that already decides the type. */
  public Sql untyped(Sql operand) {
    return operand
        .constant(Number.class)
        .filter(number -> operand.kind().isExact())
        .map(number -> Sql.number(operand.type(), ValueText.format(number)).from(operand.origin()))
        .orElse(operand);
  }

  /** A scalar function of operands that are already written. */
  public Sql call(ScalarFunction function, List<Sql> arguments, DataType type) {
    return switch (function) {
      case AND -> Sql.connect(Precedence.AND, arguments);
      case OR -> Sql.connect(Precedence.OR, arguments);
      case NOT -> Sql.of(Precedence.NOT, type, "NOT #0", arguments.get(0));
      case IS_NULL -> Sql.test("#0 IS NULL", arguments.get(0));
      case IS_NOT_NULL -> Sql.test("#0 IS NOT NULL", arguments.get(0));
      case IS_TRUE -> Sql.test("#0 IS TRUE", arguments.get(0));
      case IS_NOT_TRUE -> Sql.test("#0 IS NOT TRUE", arguments.get(0));
      case EQUAL -> compare("=", equatable(arguments));
      case NOT_EQUAL -> compare("<>", equatable(arguments));
      case IS_DISTINCT -> compare("IS DISTINCT FROM", equatable(arguments));
      case IS_NOT_DISTINCT -> compare("IS NOT DISTINCT FROM", equatable(arguments));
      case LESS -> compare("<", comparable(arguments));
      case LESS_OR_EQUAL -> compare("<=", comparable(arguments));
      case GREATER -> compare(">", comparable(arguments));
      case GREATER_OR_EQUAL -> compare(">=", comparable(arguments));
      case IN -> among(equatable(arguments));
      case CASE -> choice(arguments, type);
      case COALESCE ->
          arguments.size() == 1 ? arguments.get(0) : Sql.call(type, "coalesce", arguments);
      default -> throw cannotCompute(function, Lists.map(arguments, Sql::type), type);
    };
  }

  /** A call of an aggregate or window function. */
  public Sql aggregate(AggregateCall call) {
    return switch (call.function()) {
      case COUNT, ROW_NUMBER, RANK, DENSE_RANK -> call.plain().as(call.type());
      default ->
          throw cannotCompute(call.function(), Lists.map(call.arguments(), Sql::type), call.type());
    };
  }

  public final Refusal cannotCompute(Enum<?> function, List<DataType> arguments, DataType result) {
    String types = arguments.stream().map(DataType::toString).distinct().collect(joining(", "));
    return cannot(
        function == ScalarFunction.CAST
            ? "cast " + types + " to " + result + " exactly"
            : "compute " + function.name().toLowerCase(Locale.ROOT) + "(" + types + ") exactly");
  }

  /** The forms in which the first operand can be tested for equality with each of the others. */
  public List<Sql> equatable(List<Sql> operands) {
    return Lists.map(operands, this::untyped);
  }

  /** The forms in which two operands can be tested for their order. */
  public List<Sql> comparable(List<Sql> operands) {
    return Lists.map(operands, operand -> sortable(untyped(operand)));
  }

  /** A form of the value that the store sorts as the reference does. */
  public Sql sortable(Sql value) {
    return value;
  }

  /**
   * A condition that an index can serve, and that holds for every row for which this call is true.
   */
  public Optional<Sql> indexHint(ScalarFunction function, List<Sql> arguments) {
    return Optional.empty();
  }

  /** A form of the key in which an index finds at least the rows that equal some sent value. */
  public Optional<Sql> indexedForm(Sql key) {
    return Optional.empty();
  }

  /** Terms of GROUP BY from which the key can be computed, and that make the same groups. */
  public Sql groupKey(Sql key) {
    return key;
  }

  /**
   * A test of sent rows that lies under an OR, where NULL is as good as FALSE. The store has no
   * statistics of those rows, and its planner should not take the test to be rare.
   */
  public Sql testOfSentRows(Sql test) {
    return test;
  }

  /** A condition of very many terms, in a form that does not slow the store's planner down. */
  public Sql longCondition(Sql condition) {
    return condition;
  }

  /** A value as the PARTITION BY of a window must have it. */
  public Sql partitionKey(Sql key) {
    return key;
  }

  /** An item of a SELECT list that repeats the row for each element of the array. */
  public Sql unnest(Sql array) {
    return Sql.atom(requireNonNull(array.type().element()), "unnest($0)", array);
  }

  /** A query in parentheses that streams a series of constant bounds and step, as the column c0. */
  public Optional<String> seriesQuery(List<Sql> arguments, DataType element) {
    return Optional.empty();
  }

  /** A term of ORDER BY. */
  public String sortKey(Sql value, boolean descending, boolean nullsFirst) {
    String nulls = nullsFirst ? " NULLS FIRST" : " NULLS LAST";
    return sortable(value).text()
        + (descending ? " DESC" : "")
        + (nullsFirst == sortsNullsFirst(descending) ? "" : nulls);
  }

  /** The values by which, one after the other, the store best sorts rows into a key's order. */
  public List<Sql> sortValues(Sql key) {
    return List.of(key);
  }

  /** Where the store puts NULL unless it is told. */
  protected abstract boolean sortsNullsFirst(boolean descending);

  /** The clause that skips and limits rows. */
  public String limit(long offset, long limit) {
    return " LIMIT " + limit + (offset == 0 ? "" : " OFFSET " + offset);
  }

  /** A column of the result, in the form that the store's reader expects. */
  public Sql output(Sql column) {
    return column;
  }

  /** A query of two or more rows, whose columns are named {@code column1} and so on. */
  public String values(List<List<Sql>> rows) {
    return rows.stream()
        .map(row -> "(" + Sql.list(row) + ")")
        .collect(joining(", ", "VALUES ", ""));
  }

  /** Refuses rows from another site if the store could not hold all values of their types. */
  public abstract void checkInput(List<DataType> types);

  /** What stands for an input in the text that EXPLAIN shows. */
  public String showInput(Plan.Input input) {
    return "input" + input.id();
  }

  /** The most columns of one SELECT. */
  public int maxColumns() {
    return Integer.MAX_VALUE;
  }

  /** The most tables and subqueries of one statement. */
  public int maxTables() {
    return Integer.MAX_VALUE;
  }

  /** How deep an expression may nest. */
  public int maxDepth() {
    return Integer.MAX_VALUE;
  }

  protected static Sql compare(String operator, List<Sql> sides) {
    return Sql.compare(sides.get(0), operator, sides.get(1));
  }

  protected static Sql among(List<Sql> operands) {
    Sql items = Sql.call(DataType.BOOLEAN, "", operands.subList(1, operands.size()));
    return Sql.compare(operands.get(0), "IN", items);
  }

  private static Sql choice(List<Sql> arguments, DataType type) {
    int last = arguments.size() - 1;
    if (last == 0) {
      return arguments.get(0);
    }
    StringBuilder text = new StringBuilder("CASE");
    for (int i = 0; i < last; i += 2) {
      text.append(" WHEN ").append(arguments.get(i).text());
      text.append(" THEN ").append(arguments.get(i + 1).text());
    }
    return Sql.verbatim(type, text + " ELSE " + arguments.get(last).text() + " END");
  }

  /** One of the four operators, or the remainder, as all stores spell them. */
  public static Sql operator(ScalarFunction function, Sql left, Sql right, DataType type) {
    return switch (function) {
      case ADD -> Sql.infix(Precedence.SUM, type, left, "+", right);
      case SUBTRACT -> Sql.infix(Precedence.SUM, type, left, "-", right);
      case MULTIPLY -> Sql.infix(Precedence.PRODUCT, type, left, "*", right);
      case DIVIDE -> Sql.infix(Precedence.PRODUCT, type, left, "/", right);
      case MODULO -> Sql.infix(Precedence.PRODUCT, type, left, "%", right);
      default -> throw new IllegalArgumentException(function + " is not an operator");
    };
  }
}
