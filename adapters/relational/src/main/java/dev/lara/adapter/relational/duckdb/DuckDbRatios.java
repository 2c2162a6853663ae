package dev.lara.adapter.relational.duckdb;

import dev.lara.adapter.relational.sql.AggregateCall;
import dev.lara.adapter.relational.sql.Decimals;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Origin;
import dev.lara.adapter.relational.sql.Precedence;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.builtin.Quotient;
import dev.lara.data.DataType;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.duckdb.DuckDBDataChunkReader;
import org.duckdb.DuckDBFunctions;
import org.duckdb.DuckDBReadableVector;
import org.duckdb.DuckDBScalarFunctionBuilder;
import org.duckdb.DuckDBWritableVector;

/**
 * Sums, sorts and shows the quotient of two decimals without making its text. DuckDB passes both as
 * whole numbers to a callback, which gives one part of their {@link Quotient}. A row whose numbers
 * are too long for that takes the general way.
 */
final class DuckDbRatios {
  private static final String RUN = "1" + "0".repeat(Quotient.RUN);

  private static final int DIGITS_OF_A_DOUBLE = 15;

  /**
   * DuckDB asks for one part of a chunk's quotients after the other, so each thread keeps the last
   * chunk.
   */
  private static final ThreadLocal<List<Known>> LAST_CHUNK =
      ThreadLocal.withInitial(ArrayList::new);

  private record Known(
      long dividend, long divisor, int dividendScale, int divisorScale, Quotient digits) {}

  private enum Part {
    WHOLE,
    FIRST,
    SECOND,
    THIRD,
    PLACES,
    NEAREST;

    String function() {
      return "lara_ratio_" + name().toLowerCase(Locale.ROOT);
    }
  }

  /** A decimal that is {@code high} runs of digits, and then the run {@code low}. */
  private record Runs(Sql high, Optional<Sql> low) implements Origin {}

  /** A text that sorts as the quotient does. */
  private record Key(DuckDbRatios ratio) implements Origin {}

  private final Sql dividend;
  private final Sql divisor;
  private final int scale;

  private DuckDbRatios(Sql dividend, Sql divisor) {
    this.dividend = dividend;
    this.divisor = divisor;
    this.scale = Math.max(dividend.type().scale(), divisor.type().scale());
  }

  /** Nothing, if the places leave too little room for ordinary numbers. */
  static Optional<DuckDbRatios> of(Sql dividend, Sql divisor) {
    return Optional.of(new DuckDbRatios(dividend, divisor))
        .filter(ratio -> ratio.scale <= Quotient.DIGITS / 2);
  }

  /** The value of a function of the quotient, if there is a faster way to it than the given one. */
  Optional<Sql> call(String name, List<Sql> operands, Sql general) {
    return Optional.ofNullable(
        switch (name) {
          case "scale" -> orElse(DuckDbTypes.cast(part(Part.PLACES), general.type()), general);
          case "$numeric_order" -> wideSides().isEmpty() ? general.from(new Key(this)) : null;
          case "$digits" ->
              switch (operands.get(1).constant(Long.class).orElseThrow().intValue()) {
                case 0 -> orElse(DuckDbTypes.cast(part(Part.WHOLE), general.type()), general);
                case 1 -> runs(Part.FIRST, Optional.of(Part.SECOND), general);
                default -> runs(Part.THIRD, Optional.empty(), general);
              };
          default -> null;
        });
  }

  Sql nearest(Sql general) {
    return orElse(part(Part.NEAREST), general);
  }

  /** The values that sort as a key does, one after the other. */
  static List<Sql> sortKeys(Sql key) {
    return key.origin() instanceof Key own
        ? Lists.map(List.of(Part.WHOLE, Part.FIRST, Part.SECOND, Part.THIRD), own.ratio::part)
        : List.of(key);
  }

  /** Adds up each run by itself, since arithmetic on 38 digits is slow. */
  static Optional<Sql> sum(AggregateCall call) {
    if (!(call.argument(0).origin() instanceof Runs runs) || call.distinct()) {
      return Optional.empty();
    }
    return Optional.of(
        joined(
            call.apply("sum", runs.high),
            runs.low.map(low -> call.apply("sum", low)),
            call.type()));
  }

  private Sql runs(Part high, Optional<Part> low, Sql general) {
    Sql value = orElse(joined(part(high), low.map(this::part), general.type()), general);
    return wideSides().isEmpty() ? value.from(new Runs(part(high), low.map(this::part))) : value;
  }

  private static Sql joined(Sql high, Optional<Sql> low, DataType type) {
    String rest = low.map(run -> " + " + run.text()).orElse("");
    return DuckDbTypes.cast(
        Sql.verbatim(type, "(" + high.text() + "::HUGEINT * " + RUN + rest + ")"), type);
  }

  private List<Sql> wideSides() {
    return Stream.of(dividend, divisor)
        .filter(side -> Decimals.wholeDigits(Decimals.typeOf(side.type())) > room(side))
        .toList();
  }

  /** The digits before the point that a side may have. */
  private int room(Sql side) {
    int own = side.type().scale();
    return Math.min(Quotient.DIGITS - scale, own == 0 ? Quotient.DIGITS : DIGITS_OF_A_DOUBLE - own);
  }

  private Sql orElse(Sql fast, Sql general) {
    List<Sql> tests =
        Lists.map(
            wideSides(),
            side ->
                Sql.test("#0 NOT BETWEEN -%s AND %1$s".formatted("9".repeat(room(side))), side));
    return tests.isEmpty()
        ? fast
        : Sql.atom(
            general.type(),
            "CASE WHEN $0 THEN $1 ELSE $2 END",
            Sql.connect(Precedence.OR, tests),
            general,
            fast);
  }

  private Sql part(Part part) {
    return Sql.verbatim(
        part == Part.NEAREST ? DataType.DOUBLE : DataType.BIGINT,
        "%s(%s, %s, %d, %d)"
            .formatted(
                part.function(),
                units(dividend),
                units(divisor),
                dividend.type().scale(),
                divisor.type().scale()));
  }

  /**
   * A side in units of the last place. As a decimal, its product with a power of ten could need 128
   * bits.
   */
  private String units(Sql side) {
    int own = side.type().scale();
    String value = side.within(Precedence.ATOM);
    String whole = (own == 0 ? value : "(" + value + "::DOUBLE * 1e" + own + ")") + "::BIGINT";
    return own == scale ? whole : whole + " * 1" + "0".repeat(scale - own);
  }

  static void register(Connection connection) throws SQLException {
    for (Part part : Part.values()) {
      try (DuckDBScalarFunctionBuilder builder = DuckDBFunctions.scalarFunction()) {
        builder
            .withName(part.function())
            .withParameters(Long.class, Long.class, Integer.class, Integer.class)
            .withReturnType(part == Part.NEAREST ? Double.class : Long.class)
            .withVectorizedFunction((input, output) -> apply(part, input, output))
            .register(connection);
      }
    }
  }

  private static void apply(Part part, DuckDBDataChunkReader input, DuckDBWritableVector output) {
    long rows = input.rowCount();
    if (rows == 0) {
      return;
    }
    DuckDBReadableVector dividends = input.vector(0);
    DuckDBReadableVector divisors = input.vector(1);
    int aScale = input.vector(2).getInt(0);
    int bScale = input.vector(3).getInt(0);
    List<Known> last = LAST_CHUNK.get();
    for (int row = 0; row < rows; row++) {
      if (dividends.isNull(row) || divisors.isNull(row)) {
        output.setNull(row);
        continue;
      }
      long a = dividends.getLong(row);
      long b = divisors.getLong(row);
      if (part == Part.NEAREST) {
        output.setDouble(row, Quotient.nearest(a, b, aScale, bScale));
      } else {
        Quotient digits = divide(a, b, aScale, bScale, last, row);
        output.setLong(
            row,
            switch (part) {
              case WHOLE -> digits.whole();
              case FIRST -> digits.first();
              case SECOND -> digits.second();
              case THIRD -> digits.third();
              default -> digits.places();
            });
      }
    }
  }

  private static Quotient divide(
      long a, long b, int aScale, int bScale, List<Known> last, int row) {
    Known known = row < last.size() ? last.get(row) : null;
    if (known == null
        || known.dividend != a
        || known.divisor != b
        || known.dividendScale != aScale
        || known.divisorScale != bScale) {
      known = new Known(a, b, aScale, bScale, Quotient.of(a, b, aScale, bScale));
      while (last.size() <= row) {
        last.add(known);
      }
      last.set(row, known);
    }
    return known.digits;
  }
}
