package dev.lara.adapter.relational.sqlite;

import static dev.lara.adapter.relational.sqlite.SqliteValues.integer;
import static dev.lara.adapter.relational.sqlite.SqliteValues.working;

import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.function.FloatFunctions;
import dev.lara.adapter.relational.function.JavaFunction;
import dev.lara.adapter.relational.jdbc.Unholdable;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.builtin.Casts;
import dev.lara.builtin.Invocation;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BinaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The Java functions that SQLite calls, on values in their working form. Its own arithmetic turns
 * an overflow into a double and a division by zero into NULL.
 */
final class SqliteFunctions {
  /** (stored value, type, table, column), giving the working form. */
  static final String READ = "lara_read";

  /** (an {@link Invocation#key}, argument, ...). */
  static final String BUILTIN = "lara_call";

  /** (value, its type, another type). */
  static final String CAST = "lara_cast";

  /** A text that sorts as an exact number of any size does, and the way back. */
  static final String SORT_KEY = "lara_sort_key";

  static final String FROM_SORT_KEY = "lara_from_sort_key";

  /** An exact number times a power of ten. */
  static final String SHIFT = "lara_shift";

  /** A text as it is, or an error if it holds U+0000. */
  static final String WITHOUT_NUL = "lara_without_nul";

  /** Fails with DUPLICATE_KEY, for the table that it is given. */
  static final String DUPLICATE = "lara_duplicate";

  /** The aggregates, of exact and of floating numbers. */
  static final String EXACT_SUM = "lara_exact_sum";

  static final String FLOAT_SUM = "lara_float_sum";

  /** Added to a number, this gives as many digits for every number that two decimals align to. */
  private static final BigInteger SORT_BIAS =
      BigInteger.TEN.pow(2 * DataType.MAX_PRECISION).shiftLeft(1);

  private static final Map<Object, DataType> TYPES = new ConcurrentHashMap<>();

  /** A function whose arguments, none of them NULL, are fetched when they are asked for. */
  interface Body {
    @Nullable Object apply(IntFunction<Object> argument);
  }

  private SqliteFunctions() {}

  /**
   * A template that checks a stored value. The names are for the error, and must not look like
   * operands.
   */
  static String read(DataType type, String table, String column) {
    return READ + "($0, '" + type + "', " + label(table) + ", " + label(column) + ")";
  }

  private static String label(String name) {
    return Quoting.text(name).replaceAll("([$#])0", "$1' || '0");
  }

  /** The name of the operator on exact numbers: (left, right, the result's type). */
  static String exact(ScalarFunction operator) {
    return "lara_exact_" + operator.name().toLowerCase(Locale.ROOT);
  }

  static Map<String, Body> all(String store) {
    Map<String, Body> all = new LinkedHashMap<>();
    all.put(READ, argument -> read(argument, store));
    all.put(
        DUPLICATE,
        argument -> {
          throw new LaraException(
              ErrorKind.DUPLICATE_KEY,
              "store " + store + ": a row repeats a unique key of " + argument.apply(0));
        });
    all.put(
        CAST,
        argument -> cast(argument.apply(0), type(argument.apply(1)), type(argument.apply(2))));
    all.put(SORT_KEY, argument -> integer(argument.apply(0)).add(SORT_BIAS).toString());
    all.put(FROM_SORT_KEY, argument -> working(integer(argument.apply(0)).subtract(SORT_BIAS)));
    all.put(
        SHIFT,
        argument ->
            working(
                integer(argument.apply(0))
                    .multiply(BigInteger.TEN.pow(integer(argument.apply(1)).intValue()))));
    all.put(WITHOUT_NUL, argument -> withoutNul(argument.apply(0), store));
    all.put(exact(ScalarFunction.ADD), operator(BigInteger::add));
    all.put(exact(ScalarFunction.SUBTRACT), operator(BigInteger::subtract));
    all.put(exact(ScalarFunction.MULTIPLY), operator(BigInteger::multiply));
    all.put(exact(ScalarFunction.DIVIDE), operator((a, b) -> a.divide(divisor(b))));
    all.put(exact(ScalarFunction.MODULO), operator((a, b) -> a.remainder(divisor(b))));
    all.put(BUILTIN, SqliteFunctions::builtin);
    for (JavaFunction function : FloatFunctions.ALL) {
      all.put(function.name(), argument -> call(function, argument));
    }
    return all;
  }

  private static @Nullable Object builtin(IntFunction<Object> argument) {
    Invocation call = Invocation.of(argument.apply(0).toString());
    Object value =
        call.apply(
            IntStream.rangeClosed(1, call.types().size()).mapToObj(argument).toList(), steps -> {});
    return value == null ? null : SqliteValues.toWorking(value, call.result().plain());
  }

  private static Object read(IntFunction<Object> argument, String store) {
    DataType type = type(argument.apply(1));
    try {
      return SqliteValues.toWorking(SqliteValues.fromStored(argument.apply(0), type), type);
    } catch (Unholdable e) {
      throw e.in(
          store, TableName.of(argument.apply(2).toString()), argument.apply(3).toString(), type);
    }
  }

  private static Object withoutNul(Object text, String store) {
    if (text instanceof String letters && letters.indexOf('\0') >= 0) {
      throw new LaraException(
              ErrorKind.BAD_VALUE,
              "store " + store + " cannot measure, cut or match a text with the character U+0000")
          .withHint("SET place = 'hub' computes it in the hub");
    }
    return text;
  }

  private static Object cast(Object value, DataType from, DataType to) {
    Object own =
        from.kind() == TypeKind.DECIMAL
            ? new BigDecimal(integer(value), from.scale())
            : SqliteValues.fromStored(value, from);
    return SqliteValues.toWorking(Casts.cast(own, from, to), to);
  }

  private static Body operator(BinaryOperator<BigInteger> operator) {
    return argument -> {
      BigInteger result = operator.apply(integer(argument.apply(0)), integer(argument.apply(1)));
      DataType type = type(argument.apply(2));
      Casts.checkRange(new BigDecimal(result, type.scale()), type);
      return working(result);
    };
  }

  private static BigInteger divisor(BigInteger value) {
    if (value.signum() == 0) {
      throw new LaraException(ErrorKind.BAD_VALUE, "division by zero");
    }
    return value;
  }

  private static Object call(JavaFunction function, IntFunction<Object> argument) {
    List<Object> values = new ArrayList<>();
    for (DataType parameter : function.parameters()) {
      Object value = argument.apply(values.size());
      values.add(parameter.kind().isFloating() ? SqliteValues.real(value) : value);
    }
    return SqliteValues.toWorking(
        function.body().apply(new JavaFunction.Arguments(values)), function.result());
  }

  private static DataType type(Object name) {
    return TYPES.computeIfAbsent(name, unused -> DataType.parse(name.toString()).orElseThrow());
  }
}
