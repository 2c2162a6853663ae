package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.relational.sql.AggregateCall;
import dev.lara.adapter.relational.sql.Dialect;
import dev.lara.adapter.relational.sql.Feature;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Precedence;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.relational.sql.StoredColumn.Fidelity;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.data.TypeKind;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** PostgreSQL's SQL. It is the reference, apart from its collations and its unbounded decimals. */
final class PostgresDialect extends Dialect {
  /** Declines whatever depends on the case or the class of a letter. */
  static final PostgresDialect POSTGRES = new PostgresDialect("");

  /** The server takes 1,664, which include the keys that it adds for sorting and grouping. */
  private static final int MAX_COLUMNS = 1600;

  private final String letterCollation;

  private PostgresDialect(String letterCollation) {
    super(
        "PostgreSQL",
        EnumSet.complementOf(
            EnumSet.of(
                Feature.FULL_JOIN,
                Feature.SEMI_JOIN,
                Feature.KEY_LISTS,
                Feature.PLAIN_WINDOW_KEYS,
                Feature.FRAME_SUMS,
                Feature.ORDERED_CROSS_JOIN)));
    this.letterCollation = letterCollation;
  }

  /** The dialect of the server that a plan's tables lie on. */
  static PostgresDialect of(Plan plan) {
    return Plans.find(plan, Plan.Scan.class).stream()
        .flatMap(
            scan ->
                scan.table().handle() instanceof SqlTable table
                    ? table.columns().stream().limit(1)
                    : Stream.empty())
        .findFirst()
        .map(column -> new PostgresDialect(column.letterCollation()))
        .orElse(POSTGRES);
  }

  /** A call whose texts are under a collation that knows all letters, or null if there is none. */
  @Nullable Sql withLetters(List<Sql> operands, Function<List<Sql>, Sql> call) {
    if (letterCollation.isEmpty()) {
      return null;
    }
    Sql value =
        call.apply(
            Lists.map(
                operands,
                text ->
                    text.isConstant() && operands.size() > 1 && !operands.get(0).equals(text)
                        ? untyped(text)
                        : Sql.of(
                            Precedence.PRODUCT,
                            text.type(),
                            "#0 COLLATE " + letterCollation,
                            text)));
    // Left as it is, the result's collation would clash with the C that sorts it.
    return sortable(value);
  }

  static Sql cast(Sql value, DataType type) {
    return Sql.atom(type, "#0::" + PostgresTypes.name(type), value);
  }

  @Override
  protected Sql nullOf(DataType type) {
    checkType(type);
    return cast(Sql.verbatim(type, "NULL"), type);
  }

  @Override
  protected Sql constant(Object value, DataType type) {
    checkType(type);
    String text = PostgresText.format(value);
    if (text.indexOf('\0') >= 0) {
      throw cannot("hold the character U+0000");
    }
    return switch (type.kind()) {
      case BOOLEAN -> Sql.verbatim(type, text.toUpperCase(Locale.ROOT));
      case INTEGER -> Sql.number(type, text);
      case DECIMAL ->
          text.contains(".") ? Sql.number(type, text) : cast(Sql.number(type, text), type);
      case SMALLINT, BIGINT -> cast(Sql.number(type, text), type);
      default -> cast(Sql.verbatim(type, PostgresText.quote(text)), type);
    };
  }

  void checkType(DataType type) {
    if (PostgresTypes.isNested(type)) {
      throw cannot("hold arrays of arrays");
    }
  }

  @Override
  public Sql untyped(Sql operand) {
    return operand
        .constant(String.class)
        .map(text -> Sql.verbatim(operand.type(), PostgresText.quote(text)).from(operand.origin()))
        .orElseGet(() -> super.untyped(operand));
  }

  @Override
  public Sql call(ScalarFunction function, List<Sql> arguments, DataType type) {
    checkType(type);
    return PostgresFunctions.call(function, arguments, type, this)
        .orElseGet(() -> super.call(function, arguments, type));
  }

  @Override
  public Sql aggregate(AggregateCall call) {
    checkType(call.type());
    return PostgresAggregates.write(call).orElseGet(() -> super.aggregate(call));
  }

  /** A text column stays bare, for its index and its statistics, where that changes nothing. */
  @Override
  public List<Sql> equatable(List<Sql> operands) {
    List<Sql> untyped = super.equatable(operands);
    if (operands.get(0).kind() != TypeKind.VARCHAR) {
      return untyped;
    }
    List<Sql> columns =
        operands.stream().filter(operand -> !operand.isConstant() && !operand.isShipped()).toList();
    boolean ignoresNoBlank =
        operands.stream()
                .noneMatch(
                    operand ->
                        operand.isShipped()
                            || operand.constant(String.class).orElse("").endsWith(" "))
            && operands.stream()
                .noneMatch(
                    operand -> operand.isConstant() && operand.constant(String.class).isEmpty());
    Fidelity needed = ignoresNoBlank ? Fidelity.LOOSE_EQUALITY : Fidelity.EQUALITY;
    boolean alike =
        columns.stream().allMatch(column -> column.bare(needed).isPresent())
            && columns.stream()
                    .map(column -> column.stored().orElseThrow().column().declaredType())
                    .distinct()
                    .count()
                == 1;
    return alike ? Lists.map(untyped, operand -> operand.bare(needed).orElse(operand)) : untyped;
  }

  @Override
  public List<Sql> comparable(List<Sql> operands) {
    Sql left = operands.get(0);
    Sql right = operands.get(1);
    // One explicit collation decides, and so does a column's own against a constant.
    return left.isConstant() && !right.isConstant()
        ? List.of(untyped(left), sortable(right))
        : List.of(sortable(untyped(left)), right.isConstant() ? untyped(right) : sortable(right));
  }

  @Override
  public Sql sortable(Sql value) {
    boolean inOrder =
        value.stored().filter(stored -> stored.column().fidelity() == Fidelity.ORDER).isPresent();
    return !PostgresTypes.isText(value.type()) || inOrder
        ? value
        : Sql.of(Precedence.PRODUCT, value.type(), "#0" + PostgresTypes.CODE_POINT_ORDER, value);
  }

  @Override
  public List<Sql> sortValues(Sql key) {
    return List.of(PostgresBuiltins.sorted(key));
  }

  /** Grouping a {@code char(n)} as it is saves trimming every row. */
  @Override
  public Sql groupKey(Sql key) {
    return key.bare(Fidelity.LOOSE_EQUALITY).orElse(key);
  }

  @Override
  protected boolean sortsNullsFirst(boolean descending) {
    return descending;
  }

  @Override
  public String limit(long offset, long limit) {
    return limit == Plan.Sort.NO_LIMIT ? " OFFSET " + offset : super.limit(offset, limit);
  }

  /**
   * Binary COPY carries no types, so a column that another program has altered would be misread.
   */
  @Override
  public Sql output(Sql column) {
    return column.precedence() == Precedence.ATOM
            && column.text().endsWith("::" + PostgresTypes.name(column.type()))
        ? column
        : cast(column, column.type());
  }

  @Override
  public void checkInput(List<DataType> types) {
    if (types.stream().anyMatch(type -> type.element() != null)) {
      throw cannot("be sent arrays");
    }
  }

  @Override
  public String showInput(Plan.Input input) {
    return unnesting(input, column -> ":input" + input.id() + "_" + column);
  }

  /** The rows as array literals, which need no right to write and give the planner their count. */
  static String inputQuery(Plan.Input input, Shipment rows) {
    if (input.types().isEmpty()) {
      return "(SELECT generate_series(1, " + rows.rowCount().orElseThrow() + ") AS c0)";
    }
    return unnesting(input, column -> arrayLiteral(rows, column));
  }

  /**
   * The keys for ANY. As a constant they get real estimates and parallel plans, unlike in a
   * subquery.
   */
  static String keyArray(Plan.Input input, Shipment keys) {
    return keyArray(input, arrayLiteral(keys, 0));
  }

  static String keyArray(Plan.Input input, String text) {
    return "(" + text + "::" + PostgresTypes.name(input.types().get(0)) + "[])";
  }

  static String unnesting(Plan.Input input, IntFunction<String> arrays) {
    StringJoiner list = new StringJoiner(", ", "(SELECT ", ")");
    for (int i = 0; i < input.types().size(); i++) {
      list.add(
          "unnest("
              + arrays.apply(i)
              + "::"
              + PostgresTypes.name(input.types().get(i))
              + "[]) AS c"
              + i);
    }
    return list.toString();
  }

  private static String arrayLiteral(Shipment rows, int column) {
    return PostgresText.quote(arrayText(rows, column));
  }

  static String arrayText(Shipment rows, int column) {
    StringJoiner array = new StringJoiner(",", "{", "}");
    try (BatchStream stream = rows.open()) {
      for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
        for (int row = 0; row < batch.rows(); row++) {
          array.add(PostgresText.element(batch.vector(column).get(row)));
        }
      }
    }
    return array.toString();
  }

  /**
   * The planner takes an equality without statistics to pass one row in 200. After two it expects a
   * single row, and scans a whole table for each. Of a COALESCE it expects half.
   */
  @Override
  public Sql testOfSentRows(Sql test) {
    return Sql.atom(DataType.BOOLEAN, "COALESCE($0, FALSE)", test);
  }

  @Override
  public int maxColumns() {
    return MAX_COLUMNS;
  }
}
