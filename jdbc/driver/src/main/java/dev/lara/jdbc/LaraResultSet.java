package dev.lara.jdbc;

import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.Header;
import dev.lara.data.LongVector;
import dev.lara.data.Shipment;
import dev.lara.data.Vector;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.session.Result;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Calendar;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A cursor over a stream of batches. It holds one batch at a time. */
final class LaraResultSet extends ConvertingResultSet {
  private final @Nullable LaraStatement statement;
  private final Run run;
  private final Header header;
  private final BatchStream stream;
  private final boolean endsRun;
  private final long maxRows;
  private final Map<String, Integer> positions = new HashMap<>();

  /** Null once the rows are used up. */
  private @Nullable Batch batch;

  private int rowInBatch = -1;
  private long rowsRead;
  private boolean wasNull;
  private int fetchSize;
  private volatile boolean closed;

  /**
   * Reads the first batch, so that a query that fails at once fails in {@code execute}.
   *
   * @param endsRun whether this is the last result, after which the run has nothing more to hold
   */
  LaraResultSet(@Nullable LaraStatement statement, Run run, Shipment rows, boolean endsRun)
      throws SQLException {
    long limit = statement == null ? 0 : statement.maxRows();
    this.statement = statement;
    this.run = run;
    this.header = rows.header();
    this.endsRun = endsRun;
    this.maxRows = limit == 0 ? Long.MAX_VALUE : limit;
    this.fetchSize = statement == null ? 0 : statement.fetchSize();
    try {
      this.stream = run.open(rows);
      this.batch = stream.next();
    } catch (LaraException e) {
      throw run.toSqlException(e);
    }
    if (batch == null) {
      endStream();
    }
  }

  /** A result that no statement made, such as one of the metadata. */
  static LaraResultSet of(Result.Rows rows) throws SQLException {
    return new LaraResultSet(null, new Run(Duration.ZERO), rows.shipment(), true);
  }

  @Override
  public boolean next() throws SQLException {
    checkOpen();
    if (batch == null) {
      return false;
    }
    try {
      run.checkCancelled();
      if (rowsRead == maxRows) {
        batch = null;
      } else if (rowInBatch + 1 < batch.rows()) {
        rowInBatch++;
      } else {
        batch = stream.next();
        rowInBatch = 0;
      }
    } catch (LaraException e) {
      // The batch stays, so that asking again fails again instead of looking like the end.
      run.close();
      throw run.toSqlException(e);
    }
    if (batch == null) {
      endStream();
      return false;
    }
    rowsRead++;
    return true;
  }

  private void endStream() {
    stream.close();
    if (endsRun) {
      run.close();
    }
  }

  private Vector vector(int column) throws SQLException {
    checkOpen();
    if (batch == null || rowInBatch < 0) {
      throw SqlErrors.wrongState("the result is not on a row; call next first");
    }
    Vector vector = SqlErrors.item(batch.vectors(), column, "column");
    wasNull = vector.isNull(rowInBatch);
    return vector;
  }

  @Override
  <T> @Nullable T get(int column, Class<T> type, @Nullable Calendar calendar) throws SQLException {
    Vector vector = vector(column);
    Object value = vector.get(rowInBatch);
    DataType declared = header.columns().get(column - 1).type();
    DataType shown = declared.isNamed() ? declared : vector.type();
    ZoneId zone = calendar == null ? null : calendar.getTimeZone().toZoneId();
    try {
      return value == null ? null : type.cast(JdbcValues.as(type, value, shown, zone));
    } catch (LaraException e) {
      throw SqlErrors.of(e.withDetail("In the column " + header.names().get(column - 1)));
    }
  }

  @Override
  public long getLong(int column) throws SQLException {
    return vector(column) instanceof LongVector longs && !wasNull && longs.type().kind().isWhole()
        ? longs.values()[rowInBatch]
        : super.getLong(column);
  }

  @Override
  public int getInt(int column) throws SQLException {
    if (vector(column) instanceof LongVector longs && !wasNull && longs.type().kind().isWhole()) {
      long value = longs.values()[rowInBatch];
      if (value == (int) value) {
        return (int) value;
      }
    }
    return super.getInt(column);
  }

  @Override
  public double getDouble(int column) throws SQLException {
    return vector(column) instanceof DoubleVector doubles && !wasNull
        ? doubles.values()[rowInBatch]
        : super.getDouble(column);
  }

  @Override
  public boolean wasNull() throws SQLException {
    checkOpen();
    return wasNull;
  }

  /** The first column with exactly this label, or failing that with it in any case. */
  @Override
  public int findColumn(String label) throws SQLException {
    checkOpen();
    Integer known = positions.get(label);
    if (known != null) {
      return known;
    }
    List<String> names = header.names();
    String name =
        names.contains(label)
            ? label
            : names.stream()
                .filter(label::equalsIgnoreCase)
                .findFirst()
                .orElseThrow(
                    () ->
                        SqlErrors.of(
                            ErrorKind.UNKNOWN_NAME,
                            "no column \""
                                + label
                                + "\" in the result"
                                + Suggestions.didYouMean(label, names)));
    int position = names.indexOf(name) + 1;
    positions.put(label, position);
    return position;
  }

  @Override
  public ResultSetMetaData getMetaData() throws SQLException {
    checkOpen();
    return new LaraResultSetMetaData(header);
  }

  @Override
  public boolean isBeforeFirst() throws SQLException {
    checkOpen();
    return batch != null && rowsRead == 0;
  }

  @Override
  public boolean isAfterLast() throws SQLException {
    checkOpen();
    return batch == null && rowsRead > 0;
  }

  @Override
  public boolean isFirst() throws SQLException {
    return getRow() == 1;
  }

  @Override
  public int getRow() throws SQLException {
    checkOpen();
    return batch == null ? 0 : StatementOptions.saturated(rowsRead);
  }

  @Override
  public void setFetchSize(int rows) throws SQLException {
    checkOpen();
    SqlErrors.checkNotNegative(rows, "the fetch size");
    fetchSize = rows;
  }

  @Override
  public int getFetchSize() throws SQLException {
    checkOpen();
    return fetchSize;
  }

  @Override
  public @Nullable Statement getStatement() throws SQLException {
    checkOpen();
    return statement;
  }

  @Override
  public @Nullable SQLWarning getWarnings() throws SQLException {
    checkOpen();
    return null;
  }

  @Override
  public void clearWarnings() throws SQLException {
    checkOpen();
  }

  private void checkOpen() throws SQLException {
    if (closed) {
      throw SqlErrors.wrongState("the result is closed");
    }
  }

  void release() {
    closed = true;
    endStream();
  }

  @Override
  public void close() {
    if (!closed) {
      release();
      if (statement != null) {
        statement.onResultSetClosed();
      }
    }
  }

  @Override
  public boolean isClosed() {
    return closed;
  }
}
