package dev.lara.adapter.spark.sql;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Translation;
import dev.lara.adapter.relational.sql.AggregateCall;
import dev.lara.adapter.relational.sql.Dialect;
import dev.lara.adapter.relational.sql.Feature;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.adapter.spark.connect.SparkErrors;
import dev.lara.data.DataType;
import dev.lara.data.Infinities;
import dev.lara.data.LongVector;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Spark SQL, under the {@link #SETTINGS}. */
public final class SparkDialect extends Dialect {
  public static final SparkDialect SPARK = new SparkDialect();

  /** What the answers rely on, whatever the cluster's own defaults are. */
  public static final Map<String, String> SETTINGS =
      Map.ofEntries(
          Map.entry("spark.sql.ansi.enabled", "true"),
          Map.entry("spark.sql.storeAssignmentPolicy", "ANSI"),
          Map.entry("spark.sql.session.timeZone", "UTC"),
          Map.entry("spark.sql.caseSensitive", "false"),
          Map.entry("spark.sql.decimalOperations.allowPrecisionLoss", "false"),
          Map.entry("spark.sql.legacy.statisticalAggregate", "false"),
          // A text stays a text, and a name never means a file.
          Map.entry("spark.sql.parser.escapedStringLiterals", "false"),
          Map.entry("spark.sql.parser.quotedRegexColumnNames", "false"),
          Map.entry("spark.sql.variable.substitute", "false"),
          Map.entry("spark.sql.runSQLOnFiles", "false"),
          // A term that can fail is not computed for rows that its guard, or a join, drops.
          Map.entry("spark.sql.subexpressionElimination.skipForShortcutExpr", "true"),
          Map.entry("spark.sql.constraintPropagation.enabled", "false"),
          Map.entry("spark.sql.files.ignoreCorruptFiles", "false"),
          Map.entry("spark.sql.files.ignoreMissingFiles", "false"),
          Map.entry("spark.sql.parquet.outputTimestampType", "TIMESTAMP_MICROS"),
          Map.entry("spark.sql.parquet.datetimeRebaseModeInWrite", "CORRECTED"),
          Map.entry("spark.sql.execution.arrow.useLargeVarTypes", "false"),
          // Spark makes room for a whole LIMIT before it sorts.
          Map.entry("spark.sql.execution.topKSortFallbackThreshold", "100000"));

  /** Guards repeat their operands, so nested ones grow quickly. */
  private static final int LONGEST_EXPRESSION = 50_000;

  private static final int MAX_DEPTH = 100;

  private SparkDialect() {
    super(
        "Spark",
        EnumSet.of(
            Feature.FULL_EQUIJOIN,
            Feature.FULL_JOIN,
            Feature.SEMI_JOIN,
            Feature.FAST_NOT_EXISTS,
            Feature.UNNEST,
            Feature.SET_DIFFERENCE,
            Feature.BAG_DIFFERENCE,
            Feature.WINDOWS));
  }

  /** Writes the plan for the store named {@code site}, or says why Spark cannot run it. */
  public static Translation translate(
      Plan plan, String site, Function<SqlStatement, NativeQuery> runner) {
    return SparkShapes.objection(plan)
        .<Translation>map(action -> new Translation.Declined("Spark cannot " + action))
        .orElseGet(() -> SqlStatement.translate(plan, site, SPARK, runner));
  }

  public static String quote(String name) {
    return Quoting.quote('`', name);
  }

  public static Sql text(String text) {
    String escaped = text.replace("\\", "\\\\").replace("'", "\\'").replace("\0", "\\u0000");
    return Sql.verbatim(DataType.VARCHAR, "'" + escaped + "'");
  }

  /** The value, or BAD_VALUE for a row of which the fault is true. */
  public static Sql unless(Sql fault, String reason, Sql value) {
    String message =
        SparkErrors.opening(ErrorKind.BAD_VALUE.name()) + reason + SparkErrors.closing();
    return Sql.atom(value.type(), "if($0, raise_error($1), $2)", fault, text(message), value);
  }

  @Override
  protected Sql nullOf(DataType type) {
    return SparkTypes.cast(Sql.verbatim(type, "NULL"), type);
  }

  @Override
  protected Sql constant(Object value, DataType type) {
    if (Infinities.sign(value) != 0) {
      throw cannot("hold an infinite date or timestamp");
    }
    String text = ValueText.format(value);
    return switch (type.kind()) {
      case BOOLEAN -> Sql.verbatim(type, text.toUpperCase(Locale.ROOT));
      case SMALLINT -> Sql.number(type, text + "S");
      case INTEGER -> Sql.number(type, text);
      case BIGINT, TIME -> Sql.number(type, LongVector.encode(value, type) + "L");
      case DECIMAL ->
          SparkTypes.cast(Sql.number(type, ((BigDecimal) value).toPlainString() + "BD"), type);
      case REAL, DOUBLE -> floating((Double) value, type);
      case VARCHAR, UUID -> text(text).as(type);
      case BINARY -> Sql.verbatim(type, "X'" + HexFormat.of().formatHex((byte[]) value) + "'");
      case DATE, TIMESTAMP, TIMESTAMPTZ ->
          type.kind() == TypeKind.DATE && text.matches("\\d{4}-\\d\\d-\\d\\d")
              ? Sql.verbatim(type, "DATE '" + text + "'")
              : SparkTypes.decode(
                  Sql.number(type, Long.toString(LongVector.encode(value, type))), type);
      case ARRAY -> {
        DataType element = requireNonNull(type.element());
        List<Sql> items = ((List<?>) value).stream().map(item -> literal(item, element)).toList();
        yield SparkTypes.cast(Sql.call(type, "array", items), type);
      }
      // Only a sum with a timestamp takes it, and reads its parts.
      case INTERVAL -> Sql.verbatim(type, SparkShapes.INTERVAL);
    };
  }

  private static Sql floating(double value, DataType type) {
    boolean isPlain =
        type.kind() == TypeKind.DOUBLE && (value == 0 ? 1 / value > 0 : Math.abs(value) < 1e300);
    return isPlain
        ? Sql.number(type, value + "D")
        : SparkTypes.cast(
            text(
                type.kind() == TypeKind.REAL
                    ? Float.toString((float) value)
                    : Double.toString(value)),
            type);
  }

  /** Plain digits with a point are a decimal, as they are in the reference. */
  @Override
  public Sql untyped(Sql operand) {
    return operand.kind().isWhole() ? super.untyped(operand) : operand;
  }

  @Override
  public Sql call(ScalarFunction function, List<Sql> arguments, DataType type) {
    Sql call =
        SparkNumbers.call(function, arguments, type)
            .or(() -> SparkFunctions.call(function, arguments, type))
            .orElseGet(() -> super.call(function, arguments, type));
    if (call.text().length() > LONGEST_EXPRESSION && function != ScalarFunction.IN) {
      throw cannot("compute so long an expression");
    }
    return call;
  }

  @Override
  public Sql aggregate(AggregateCall call) {
    return SparkAggregates.write(call).orElseGet(() -> super.aggregate(call));
  }

  @Override
  public Sql unnest(Sql array) {
    return Sql.atom(requireNonNull(array.type().element()), "explode($0)", array);
  }

  @Override
  public List<Sql> equatable(List<Sql> operands) {
    if (SparkNumbers.lackCommonType(operands)) {
      throw cannot("equate decimals that need more than 38 digits between them");
    } else if (operands.get(0).kind() == TypeKind.ARRAY) {
      throw cannot("compare arrays");
    }
    return operands;
  }

  @Override
  public List<Sql> comparable(List<Sql> operands) {
    return SparkNumbers.lackCommonType(operands)
        ? List.of(
            SparkNumbers.order(operands.get(0), operands.get(1)), literal(0L, DataType.INTEGER))
        : equatable(operands);
  }

  @Override
  public Sql sortable(Sql value) {
    if (value.kind() == TypeKind.ARRAY) {
      throw cannot("sort the NULLs in an array last");
    }
    return value;
  }

  @Override
  protected boolean sortsNullsFirst(boolean descending) {
    return !descending;
  }

  @Override
  public String limit(long offset, long limit) {
    boolean unlimited = limit == Plan.Sort.NO_LIMIT;
    if (offset > Integer.MAX_VALUE - (unlimited ? 0 : limit)) {
      throw cannot("count rows beyond " + Integer.MAX_VALUE);
    }
    return unlimited ? " OFFSET " + offset : super.limit(offset, limit);
  }

  @Override
  public String values(List<List<Sql>> rows) {
    return IntStream.rangeClosed(1, rows.get(0).size())
        .mapToObj(i -> "column" + i)
        .collect(joining(", ", super.values(rows) + " AS v(", ")"));
  }

  /** Every type of the plan has been checked by then. */
  @Override
  public void checkInput(List<DataType> types) {}

  @Override
  public int maxDepth() {
    return MAX_DEPTH;
  }
}
