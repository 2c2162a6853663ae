package dev.lara.adapter.relational.sqlite;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigInteger;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sqlite.Function;
import org.sqlite.core.Codes;

/** Registers {@link SqliteFunctions} with a connection. */
final class SqliteCallbacks {
  private SqliteCallbacks() {}

  /** The driver passes on only a failure's message, so {@code onFailure} is given the failure. */
  static void register(Connection connection, String store, Consumer<LaraException> onFailure)
      throws SQLException {
    for (Map.Entry<String, SqliteFunctions.Body> function : SqliteFunctions.all(store).entrySet()) {
      Function.create(
          connection,
          function.getKey(),
          new Scalar(function.getValue(), onFailure),
          -1,
          Function.FLAG_DETERMINISTIC);
    }
    Function.create(connection, SqliteFunctions.EXACT_SUM, new ExactSum(), 1, 0);
    Function.create(connection, SqliteFunctions.FLOAT_SUM, new FloatSum(), 1, 0);
  }

  private static final class Scalar extends Function {
    private final SqliteFunctions.Body body;
    private final Consumer<LaraException> onFailure;

    Scalar(SqliteFunctions.Body body, Consumer<LaraException> onFailure) {
      this.body = body;
      this.onFailure = onFailure;
    }

    @Override
    protected void xFunc() throws SQLException {
      int[] classes = new int[args()];
      for (int i = 0; i < classes.length; i++) {
        classes[i] = value_type(i);
        if (classes[i] == Codes.SQLITE_NULL) {
          result();
          return;
        }
      }
      try {
        give(body.apply(index -> fetch(index, classes[index])));
      } catch (LaraException e) {
        onFailure.accept(e);
        error(e.reason());
      }
    }

    private Object fetch(int index, int storageClass) {
      try {
        return switch (storageClass) {
          case Codes.SQLITE_INTEGER -> value_long(index);
          case Codes.SQLITE_FLOAT -> value_double(index);
          case Codes.SQLITE_BLOB -> Objects.requireNonNullElse(value_blob(index), new byte[0]);
          default -> value_text(index);
        };
      } catch (SQLException e) {
        throw new LaraException(ErrorKind.STORE_ERROR, "SQLite withheld an argument", e);
      }
    }

    private void give(@Nullable Object value) throws SQLException {
      if (value == null) {
        result();
      } else if (value instanceof Long whole) {
        result(whole.longValue());
      } else if (value instanceof Double real) {
        result(real.doubleValue());
      } else if (value instanceof byte[] bytes) {
        result(bytes);
      } else {
        result((String) value);
      }
    }
  }

  /** SQLite's own sum fails past 64 bits. The driver clones an aggregate for each group. */
  private static final class ExactSum extends Function.Aggregate {
    private @Nullable BigInteger total;

    @Override
    protected void xStep() throws SQLException {
      int storageClass = value_type(0);
      if (storageClass != Codes.SQLITE_NULL) {
        BigInteger term =
            storageClass == Codes.SQLITE_INTEGER
                ? BigInteger.valueOf(value_long(0))
                : new BigInteger(value_text(0));
        total = total == null ? term : total.add(term);
      }
    }

    @Override
    protected void xFinal() throws SQLException {
      if (total == null) {
        result();
      } else if (SqliteValues.working(total) instanceof Long whole) {
        result(whole.longValue());
      } else {
        result(total.toString());
      }
    }
  }

  /** SQLite's own sum takes the text that stands for NaN as zero. */
  private static final class FloatSum extends Function.Aggregate {
    private boolean any;
    private double total;

    @Override
    protected void xStep() throws SQLException {
      int storageClass = value_type(0);
      if (storageClass != Codes.SQLITE_NULL) {
        any = true;
        total += storageClass == Codes.SQLITE_TEXT ? Double.NaN : value_double(0);
      }
    }

    @Override
    protected void xFinal() throws SQLException {
      if (!any) {
        result();
      } else if (Double.isNaN(total)) {
        result(SqliteValues.NAN);
      } else {
        result(total);
      }
    }
  }
}
