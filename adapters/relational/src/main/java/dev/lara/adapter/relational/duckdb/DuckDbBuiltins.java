package dev.lara.adapter.relational.duckdb;

import dev.lara.adapter.relational.function.BuiltinCalls;
import dev.lara.adapter.relational.jdbc.Interrupter;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Origin;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.builtin.Invocation;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.ScalarFunction;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.duckdb.DuckDBColumnType;
import org.duckdb.DuckDBDataChunkReader;
import org.duckdb.DuckDBFunctions;
import org.duckdb.DuckDBLogicalType;
import org.duckdb.DuckDBReadableVector;
import org.duckdb.DuckDBScalarFunctionBuilder;
import org.duckdb.DuckDBWritableVector;
import org.jspecify.annotations.Nullable;

/**
 * The one callback through which DuckDB runs any function's definition in Java. It takes a number
 * for the session, the {@link Invocation#key}, and the arguments in their {@link Wire} form.
 */
final class DuckDbBuiltins {
  private static final String NAME = "lara_call";
  private static final int FIRST_ARGUMENT = 2;
  private static final long STEPS_BETWEEN_CHECKS = 1 << 16;

  /** DuckDB heeds an interrupt only between chunks, so a long callback has to look for itself. */
  private static final Map<Long, Long> LAST_INTERRUPTS = new ConcurrentHashMap<>();

  /**
   * A value that a callback gave, and that another can take without its being decoded.
   *
   * @param isNumber whether it is the digits of a {@code numeric}, which DuckDB itself can read
   */
  record Wired(Sql text, boolean isNumber) implements Origin {}

  private DuckDbBuiltins() {}

  static Sql call(ScalarFunction function, List<Sql> arguments, DataType type) {
    Invocation call = BuiltinCalls.definition(function, arguments, type);
    List<Sql> operands = Invocation.operands(function, arguments);
    if (call.name().equals("$sum_of_reals") && DuckDbMacros.isStable(operands.get(0))) {
      // An inner product adds up in the type of its lists. Java tells an overflow from an infinite
      // term.
      return Sql.atom(
          type,
          "CASE WHEN isfinite(lara_sum_of_reals($0)) THEN lara_sum_of_reals($0) ELSE $1 END",
          operands.get(0),
          inJava(call, operands, type));
    }
    return DuckDbPatterns.call(call.name(), operands, type)
        .orElseGet(() -> DuckDbQuotients.call(call, operands, inJava(call, operands, type)));
  }

  private static Sql inJava(Invocation call, List<Sql> operands, DataType type) {
    List<Sql> passed = new ArrayList<>();
    passed.add(Sql.verbatim(DataType.VARCHAR, "lara_session()"));
    passed.add(DuckDbDialect.text(call.key()));
    for (Sql operand : operands) {
      passed.add(operand.origin() instanceof Wired wired ? wired.text : Wire.encode(operand));
    }
    Sql text = Sql.call(DataType.VARCHAR, NAME, passed);
    return Wire.decode(text, type)
        .from(new Wired(text, call.result().equals(NamedType.NUMERIC.type())));
  }

  /** The statement that gives a session its number. */
  static String numbering(long session) {
    return "CREATE TEMP MACRO lara_session() AS '" + session + "';";
  }

  /**
   * Stops a session's callbacks, both those that run now and those that start before the driver's
   * own interrupt is through. That waits while DuckDB plans, and planning calls a failed callback
   * on constants again.
   */
  static void interrupt(long session, Interrupter.Action driver) throws SQLException {
    LAST_INTERRUPTS.put(session, System.nanoTime() + Long.MAX_VALUE / 2);
    try {
      driver.run();
    } finally {
      LAST_INTERRUPTS.put(session, System.nanoTime());
    }
  }

  static void forget(long session) {
    LAST_INTERRUPTS.remove(session);
  }

  static void register(Connection connection) throws SQLException {
    try (DuckDBScalarFunctionBuilder builder = DuckDBFunctions.scalarFunction();
        DuckDBLogicalType text = DuckDBLogicalType.of(DuckDBColumnType.VARCHAR)) {
      builder
          .withName(NAME)
          .withVarArgs(text)
          .withReturnType(String.class)
          .withVectorizedFunction(DuckDbBuiltins::apply)
          .register(connection);
    }
  }

  private static void apply(DuckDBDataChunkReader input, DuckDBWritableVector output) {
    if (input.rowCount() == 0) {
      return;
    }
    LongConsumer meter = meter(Long.parseLong(input.vector(0).getString(0)));
    Invocation invocation = Invocation.of(input.vector(1).getString(0));
    List<DataType> types = Lists.map(invocation.types(), DataType::plain);
    DataType result = invocation.result().plain();
    @Nullable String[] texts = new String[types.size()];
    List<@Nullable Object> values = Arrays.asList(new Object[types.size()]);
    List<DuckDBReadableVector> vectors =
        IntStream.range(0, types.size()).mapToObj(i -> input.vector(FIRST_ARGUMENT + i)).toList();
    @Nullable String[] answers = new String[(int) input.rowCount()];
    String answer = null;
    for (int row = 0; row < answers.length; row++) {
      // Constants repeat from row to row, and so do all the results of a window over a partition.
      boolean repeats = row > 0;
      for (int i = 0; i < types.size(); i++) {
        DuckDBReadableVector vector = vectors.get(i);
        String text = vector.isNull(row) ? null : vector.getString(row);
        if (!Objects.equals(text, texts[i])) {
          repeats = false;
          texts[i] = text;
          values.set(i, text == null ? null : Wire.decode(text, types.get(i)));
        }
      }
      if (!repeats) {
        Object value = invocation.apply(values, meter);
        answer = value == null ? null : Wire.encode(value, result);
      }
      answers[row] = answer;
    }
    // Setting each by itself would cross into native code once a row.
    output.setStrings(0, answers);
  }

  private static LongConsumer meter(long session) {
    long start = System.nanoTime();
    long[] unchecked = {0};
    return steps -> {
      unchecked[0] += steps;
      if (unchecked[0] > STEPS_BETWEEN_CHECKS) {
        unchecked[0] = 0;
        if (LAST_INTERRUPTS.getOrDefault(session, start) - start > 0) {
          throw new LaraException(ErrorKind.CANCELLED, "the statement was cancelled");
        }
      }
    };
  }
}
