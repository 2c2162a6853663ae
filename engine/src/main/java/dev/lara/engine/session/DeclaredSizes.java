package dev.lara.engine.session;

import dev.lara.data.Batch;
import dev.lara.data.DataType;
import dev.lara.data.Infinities;
import dev.lara.data.LongVector;
import dev.lara.data.TypeKind;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.statement.Statement;
import java.math.BigInteger;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The lengths and precisions that a table's columns were declared with, as in {@code varchar(20)}
 * or {@code timestamp(0)}. Lara's writes keep to them in a store that is not told of them.
 *
 * @param limits by column, the most characters of a text, or the most places of a time's seconds
 */
record DeclaredSizes(Map<String, Integer> limits) {
  private static final Pattern SIZE = Pattern.compile("\\(\\s*(\\d{1,9})\\s*\\)");
  private static final int MICROSECOND_PLACES = 6;

  /** PostgreSQL rounds a half away from this moment. */
  private static final long YEAR_2000 =
      LongVector.encode(LocalDateTime.of(2000, 1, 1, 0, 0), DataType.TIMESTAMP);

  /** Programs that use Lara's own conventions rely on storing a text of any length. */
  static DeclaredSizes of(List<Statement.ColumnDefinition> columns, Conventions conventions) {
    Map<String, Integer> limits = new LinkedHashMap<>();
    for (Statement.ColumnDefinition column : columns) {
      Matcher size = SIZE.matcher(column.spelling());
      if (column.type().isPresent()
          && (conventions == Conventions.POSTGRESQL
              || !column.type().get().equals(DataType.VARCHAR))
          && size.find()
          && restricts(column.type().get(), Integer.parseInt(size.group(1)))) {
        limits.put(column.name().last().preferred(), Integer.valueOf(size.group(1)));
      }
    }
    return new DeclaredSizes(limits);
  }

  private static boolean restricts(DataType type, int limit) {
    return switch (type.kind()) {
      case VARCHAR -> true;
      case TIME, TIMESTAMP, TIMESTAMPTZ -> limit < MICROSECOND_PLACES;
      default -> false;
    };
  }

  boolean has(String column) {
    return limits.containsKey(column);
  }

  /** The rows as they are stored, given the names of their last columns. */
  Batch apply(Batch rows, List<String> names) {
    List<Vector> vectors = new ArrayList<>(rows.vectors());
    int first = vectors.size() - names.size();
    for (int i = 0; i < names.size(); i++) {
      Integer limit = limits.get(names.get(i));
      Vector given = vectors.get(first + i);
      if (limit != null && restricts(given.type(), limit)) {
        VectorBuilder fitted = new VectorBuilder(given.type());
        for (int row = 0; row < rows.rows(); row++) {
          fitted.append(fit(given.get(row), given.type(), limit, names.get(i)));
        }
        vectors.set(first + i, fitted.build());
      }
    }
    return new Batch(rows.rows(), vectors);
  }

  private static @Nullable Object fit(
      @Nullable Object value, DataType type, int limit, String column) {
    if (value instanceof String text) {
      return cut(text, limit, column);
    } else if (value == null || Infinities.sign(value) != 0) {
      return value;
    }
    long unit = BigInteger.TEN.pow(MICROSECOND_PLACES - limit).longValue();
    long given = LongVector.encode(value, type);
    boolean halfGoesDown = type.kind() != TypeKind.TIME && given < YEAR_2000;
    long micros = Math.floorDiv(given + (halfGoesDown ? unit - 1 : unit) / 2, unit) * unit;
    if (type.kind() == TypeKind.TIME && micros == TimeUnit.DAYS.toMicros(1)) {
      throw new LaraException(
          ErrorKind.BAD_VALUE,
          "column \"" + column + "\" would round " + value + " to 24:00:00, which cannot be held");
    }
    return LongVector.decode(micros, type);
  }

  /** As in PostgreSQL, only blanks may be cut off. */
  private static String cut(String text, int limit, String column) {
    if (text.codePointCount(0, text.length()) <= limit) {
      return text;
    }
    int end = text.offsetByCodePoints(0, limit);
    if (text.chars().skip(end).anyMatch(character -> character != ' ')) {
      throw new LaraException(
          ErrorKind.BAD_VALUE,
          "a value is too long for column \""
              + column
              + "\", which holds "
              + limit
              + " characters");
    }
    return text.substring(0, end);
  }
}
