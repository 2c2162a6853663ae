package dev.lara.adapter.relational.mysql;

import dev.lara.adapter.relational.jdbc.RowReader;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Unholdable;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.StoredColumn.Fidelity;
import dev.lara.builtin.Casts;
import dev.lara.data.BytesVector;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.data.VectorBuilder;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.List;
import java.util.Set;

/** Streams a query's rows from MySQL. */
final class MysqlReader extends RowReader {
  /** A function's result exceeded max_allowed_packet, and became NULL. */
  static final int RESULT_TOO_LARGE = 1301;

  /** A view's group_concat was cut short. */
  static final int LIST_CUT = 1260;

  /** A limit on rows examined or on recursion ended the query early. */
  static final int RESULT_INCOMPLETE = 1931;

  private static final Set<Integer> WRONG_RESULT =
      Set.of(RESULT_TOO_LARGE, LIST_CUT, RESULT_INCOMPLETE);

  private final ServerSession session;

  MysqlReader(ServerSession session, String sql, List<Sql> columns, String store) {
    super(session, sql, columns, store);
    this.session = session;
  }

  /** Moments come as text, which the driver cannot move into the JVM's zone. */
  static Sql output(Sql value) {
    // A time outside the day is better refused by the reader, which can name its column.
    Sql column =
        value.kind() == TypeKind.TIME ? value.bare(Fidelity.LOOSE_EQUALITY).orElse(value) : value;
    return isParsed(column) && column.kind() != TypeKind.BINARY
        ? Sql.atom(column.type(), "CAST($0 AS CHAR)", column)
        : column;
  }

  private static boolean isParsed(Sql column) {
    return switch (column.kind()) {
      case BOOLEAN, SMALLINT, INTEGER, BIGINT, REAL, DOUBLE, DECIMAL ->
          column
              .stored()
              .filter(stored -> stored.column().fidelity() == Fidelity.OPAQUE)
              .isPresent();
      case VARCHAR, BINARY -> false;
      default -> true;
    };
  }

  @Override
  protected void append(ResultSet row, int position, Sql column, VectorBuilder out)
      throws SQLException {
    DataType type = column.type();
    if (BytesVector.holds(type)) {
      byte[] bytes = row.getBytes(position);
      if (bytes == null) {
        out.appendNull();
      } else {
        out.appendBytes(bytes, 0, bytes.length);
      }
    } else if (isParsed(column)) {
      String text = row.getString(position);
      out.append(text == null ? null : parse(text, type));
    } else if (type.kind().isFloating()) {
      double value = row.getDouble(position);
      out.append(row.wasNull() ? null : value);
    } else {
      BigDecimal value = row.getBigDecimal(position);
      out.append(value == null ? null : exact(value, column));
    }
  }

  private static Object exact(BigDecimal value, Sql column) {
    DataType type = column.type();
    if (type.kind() == TypeKind.BOOLEAN) {
      return value.signum() != 0;
    } else if (type.kind() == TypeKind.DECIMAL && column.stored().isPresent()) {
      return Unholdable.fit(value, type);
    }
    return Casts.cast(value, DataType.NUMERIC, type);
  }

  private static Object parse(String text, DataType type) {
    try {
      return ValueText.parse(text, type);
    } catch (LaraException e) {
      throw new Unholdable('"' + text + '"');
    }
  }

  /** Of some wrong results the server only warns. */
  @Override
  protected void checkEnd(Statement finished) throws SQLException {
    checkWarnings(finished);
  }

  /** Runs a statement that computes rows and writes them, and counts those. */
  static long execute(Session session, String sql) throws SQLException {
    try (Statement statement = session.jdbc().createStatement()) {
      long count = statement.executeLargeUpdate(sql);
      checkWarnings(statement);
      return count;
    }
  }

  private static void checkWarnings(Statement finished) throws SQLException {
    for (SQLWarning warning = finished.getWarnings();
        warning != null;
        warning = warning.getNextWarning()) {
      if (WRONG_RESULT.contains(warning.getErrorCode())) {
        throw warning;
      }
    }
  }

  /** The driver would read a result to its end before closing it. */
  @Override
  public void close() {
    session.tidy(
        () -> {
          if (isRunning()) {
            session.interrupt();
          }
          try {
            super.close();
          } catch (SQLException e) {
            if (e.getErrorCode() != MysqlProtocol.QUERY_INTERRUPTED) {
              throw e;
            }
          }
        });
  }
}
