package dev.lara.adapter.relational.duckdb;

import static dev.lara.adapter.relational.duckdb.DuckDbTypes.cast;
import static java.util.Objects.requireNonNull;

import dev.lara.adapter.relational.sql.AggregateCall;
import dev.lara.adapter.relational.sql.Dialect;
import dev.lara.adapter.relational.sql.Feature;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.data.DataType;
import dev.lara.data.Infinities;
import dev.lara.data.Interval;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.plan.ScalarFunction;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** DuckDB's SQL, bent to PostgreSQL's answers. It refuses nothing, since it serves the hub. */
public final class DuckDbDialect extends Dialect {
  public static final DuckDbDialect INSTANCE = new DuckDbDialect();

  /** Past this many items, parsing a list takes far longer than splitting a text. */
  private static final int LONG_LIST = 200;

  private DuckDbDialect() {
    super(
        "DuckDB",
        EnumSet.complementOf(
            EnumSet.of(Feature.KEY_LISTS, Feature.KEY_ARRAYS, Feature.ORDERED_CROSS_JOIN)));
  }

  /** DuckDB rewrites a bare AND or OR in a time that grows with the square of its terms. */
  @Override
  public Sql longCondition(Sql condition) {
    return Sql.atom(DataType.BOOLEAN, "greatest($0)", condition);
  }

  @Override
  protected Sql nullOf(DataType type) {
    return Sql.verbatim(type, "NULL::" + DuckDbTypes.name(type));
  }

  @Override
  protected Sql constant(Object value, DataType type) {
    return switch (type.kind()) {
      case BOOLEAN -> Sql.verbatim(type, (Boolean) value ? "TRUE" : "FALSE");
      case SMALLINT, INTEGER, BIGINT -> {
        Sql digits = Sql.number(type, value.toString());
        yield type.kind() == TypeKind.INTEGER && (Long) value != Integer.MIN_VALUE
            ? digits
            : cast(digits, type);
      }
      case DOUBLE -> {
        String digits = value.toString();
        boolean plain = Double.isFinite((Double) value) && !digits.equals("-0.0");
        yield plain
            ? Sql.number(type, digits.contains("E") ? digits : digits + "e0")
            : cast(text(digits), type);
      }
      case VARCHAR -> text((String) value);
      case DATE, TIME, TIMESTAMP, TIMESTAMPTZ -> moment(value, type);
      case BINARY -> Wire.decode(text(Wire.encode(value, type)), type);
      case INTERVAL -> interval((Interval) value);
      case ARRAY -> {
        DataType element = requireNonNull(type.element());
        yield call(
            ScalarFunction.ARRAY, Lists.map((List<?>) value, item -> literal(item, element)), type);
      }
      case DECIMAL, REAL, UUID -> cast(text(ValueText.format(value)), type);
    };
  }

  static Sql text(String value) {
    if (value.indexOf('\0') < 0) {
      return Sql.verbatim(DataType.VARCHAR, Quoting.text(value));
    }
    String hex = HexFormat.of().formatHex(value.getBytes(StandardCharsets.UTF_8));
    return Sql.verbatim(DataType.VARCHAR, "decode(unhex('" + hex + "'))");
  }

  private static Sql moment(Object value, DataType type) {
    String text = ValueText.format(value);
    boolean commonEra =
        type.kind() == TypeKind.TIME
            || Infinities.sign(value) != 0
            || (Character.isDigit(text.charAt(0)) && !text.startsWith("0000"));
    return commonEra
        ? Sql.verbatim(type, DuckDbTypes.name(type) + " '" + text + "'")
        : Wire.decode(text(Wire.encode(value, type)), type);
  }

  private static Sql interval(Interval span) {
    StringJoiner parts =
        new StringJoiner(" ", "INTERVAL '", "'").setEmptyValue("INTERVAL '0 days'");
    long[] counts = {span.months(), span.days(), span.micros()};
    String[] units = {" months", " days", " microseconds"};
    for (int i = 0; i < counts.length; i++) {
      if (counts[i] != 0) {
        parts.add(counts[i] + units[i]);
      }
    }
    return Sql.verbatim(DataType.INTERVAL, parts.toString());
  }

  /** DuckDB reads more than 38 digits, leading zeros included, as a DOUBLE. */
  @Override
  public Sql untyped(Sql operand) {
    Sql bare = super.untyped(operand);
    return bare.text().length() < DataType.MAX_PRECISION / 2 ? bare : operand;
  }

  @Override
  public Sql call(ScalarFunction function, List<Sql> arguments, DataType type) {
    return switch (function) {
      case CAST -> DuckDbCasts.cast(arguments.get(0), type);
      case IN -> in(arguments);
      case CASE -> DuckDbQuotients.choice(arguments, super.call(function, arguments, type));
      case GREATEST, LEAST -> Sql.call(type, function.name().toLowerCase(Locale.ROOT), arguments);
      case ARRAY -> cast(Sql.verbatim(type, "[" + Sql.list(arguments) + "]"), type);
      case ELEMENT_AT ->
          Sql.atom(type, "list_extract($0, greatest($1, 0))", arguments.get(0), arguments.get(1));
      case CARDINALITY -> cast(Sql.call(type, "len", arguments), type);
      case SERIES -> series(arguments, type);
      case LET ->
          Sql.atom(
              type,
              "list_transform([$0], lambda lara_bound: $1)[1]",
              arguments.get(0),
              arguments.get(1));
      case BUILTIN,
          INITCAP,
          LPAD,
          RPAD,
          REVERSE,
          CHR,
          SHIFT_LEFT,
          SHIFT_RIGHT,
          AGE,
          MULTIPLY_INTERVAL,
          DIVIDE_INTERVAL ->
          DuckDbBuiltins.call(function, arguments, type);
      case BOUND -> Sql.verbatim(type, "lara_bound");
      case RAISE ->
          cast(
              Sql.atom(type, "error(concat($0, ': ', $1))", arguments.get(0), arguments.get(1)),
              type);
      default ->
          DuckDbNumbers.call(function, arguments, type)
              .or(() -> DuckDbTexts.call(function, arguments, type))
              .or(() -> DuckDbTimes.call(function, arguments, type))
              .or(() -> DuckDbNumbers.compareUnalignable(function, arguments))
              .orElseGet(() -> super.call(function, arguments, type));
    };
  }

  private static Sql series(List<Sql> arguments, DataType type) {
    return cast(seriesCall(arguments, type), type);
  }

  @Override
  public Optional<String> seriesQuery(List<Sql> arguments, DataType element) {
    return Optional.of(
        "(SELECT %s AS c0 FROM %s AS series(n))"
            .formatted(
                cast(Sql.verbatim(element, "n"), element).text(),
                seriesCall(arguments, element).text()));
  }

  /** DuckDB gives no elements for a step of zero. */
  private static Sql seriesCall(List<Sql> arguments, DataType type) {
    String zero = arguments.get(2).kind() == TypeKind.INTERVAL ? "INTERVAL '0 days'" : "0";
    String step =
        arguments.get(2).constant(Long.class).orElse(0L) != 0
            ? "$2"
            : "CASE WHEN #2 = "
                + zero
                + " THEN error('BAD_VALUE: the step of a series is zero') ELSE $2 END";
    return Sql.atom(type, "generate_series($0, $1, " + step + ")", arguments.toArray(Sql[]::new));
  }

  private Sql in(List<Sql> arguments) {
    List<Sql> items = arguments.subList(1, arguments.size());
    DataType type = items.get(0).type();
    if (items.size() <= LONG_LIST
        || !items.stream().allMatch(item -> item.isConstant() && item.type().equals(type))) {
      return among(equatable(arguments));
    }
    Sql list = Sql.atom(type, "(SELECT unnest($0))", packed(items, type));
    return Sql.compare(arguments.get(0), "IN", list);
  }

  /** Constants of one type as a single literal. */
  private static Sql packed(List<Sql> constants, DataType type) {
    List<@Nullable Object> values = new ArrayList<>();
    constants.forEach(constant -> values.add(constant.constant(Object.class).orElse(null)));
    DataType array = DataType.array(type);
    return Wire.decode(text(Wire.encode(values, array)), array);
  }

  @Override
  public Sql aggregate(AggregateCall call) {
    return DuckDbAggregates.write(call);
  }

  @Override
  public List<Sql> sortValues(Sql key) {
    return DuckDbRatios.sortKeys(key);
  }

  @Override
  protected boolean sortsNullsFirst(boolean descending) {
    return false;
  }

  @Override
  public String limit(long offset, long limit) {
    // No table has as many rows as the greatest limit that DuckDB takes.
    long most = 1L << 61;
    return (limit > most ? "" : " LIMIT " + limit)
        + (offset == 0 ? "" : " OFFSET " + Math.min(offset, most));
  }

  @Override
  public String values(List<List<Sql>> rows) {
    StringJoiner columns = new StringJoiner(", ");
    if (rows.size() <= LONG_LIST || !rows.get(0).get(0).isConstant()) {
      IntStream.rangeClosed(1, rows.get(0).size()).forEach(i -> columns.add("column" + i));
      return "FROM (" + super.values(rows) + ") AS v(" + columns + ")";
    }
    for (int i = 0; i < rows.get(0).size(); i++) {
      int column = i;
      Sql list = packed(Lists.map(rows, row -> row.get(column)), rows.get(0).get(i).type());
      columns.add("unnest(" + list.text() + ") AS column" + (i + 1));
    }
    return "SELECT " + columns;
  }

  @Override
  public void checkInput(List<DataType> types) {}
}
