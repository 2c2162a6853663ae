package dev.lara.adapter.relational.duckdb;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.relational.jdbc.Cursor;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.builtin.Casts;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.Infinities;
import dev.lara.data.LongVector;
import dev.lara.data.TypeKind;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import dev.lara.plan.Plan;
import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.duckdb.DuckDBChunkedResult;
import org.duckdb.DuckDBDataChunkReader;
import org.duckdb.DuckDBPreparedStatement;
import org.duckdb.DuckDBReadableVector;
import org.jspecify.annotations.Nullable;

/** Streams a query's result out of DuckDB, a chunk to a batch unless its rows are wide. */
public final class ChunkReader implements Cursor.Reader {
  /** DuckDB spells infinite dates and timestamps as Lara does, by the ends of their range. */
  private static final long INFINITE_SECONDS = Long.MAX_VALUE / 1_000_000;

  private final DuckDbSession session;
  private final String sql;
  private final List<DataType> types;
  private @Nullable PreparedStatement statement;
  private @Nullable DuckDBChunkedResult result;
  private List<DuckDBReadableVector> chunk = List.of();
  private int chunkRows;
  private int position;

  public ChunkReader(
      DuckDbSession session, SqlStatement query, Function<Plan.Input, String> inputs) {
    this.session = session;
    this.sql =
        query.bind(inputs, column -> needsWire(column.type()) ? Wire.encode(column) : column);
    this.types = query.types();
  }

  private static boolean needsWire(DataType type) {
    return switch (type.kind()) {
      case BINARY, TIME, INTERVAL, UUID, ARRAY -> true;
      default -> false;
    };
  }

  @Override
  public void start() throws SQLException {
    result =
        DeepStack.call(
            sql,
            () -> {
              statement = session.jdbc().prepareStatement(sql);
              return ((DuckDBPreparedStatement) statement).query();
            });
  }

  @Override
  public @Nullable Batch read() throws SQLException {
    // The chunk lies in DuckDB's memory, which is freed with the connection.
    if (session.jdbc().isClosed()) {
      throw new SQLException("the database was closed");
    } else if (position == chunkRows && !nextChunk()) {
      return null;
    }
    int from = position;
    int[] boxed = IntStream.range(0, types.size()).filter(i -> isBoxed(types.get(i))).toArray();
    VectorBuilder[] builders =
        Arrays.stream(boxed)
            .mapToObj(i -> new VectorBuilder(types.get(i)))
            .toArray(VectorBuilder[]::new);
    for (long length = 0; position < chunkRows && length < BatchBuilder.FULL_BYTES; position++) {
      for (int i = 0; i < boxed.length; i++) {
        length += append(chunk.get(boxed[i]), position, builders[i]);
      }
    }
    List<Vector> vectors = new ArrayList<>(types.size());
    for (int i = 0, built = 0; i < types.size(); i++) {
      vectors.add(
          isBoxed(types.get(i))
              ? builders[built++].build()
              : vector(chunk.get(i), from, position - from, types.get(i)));
    }
    return new Batch(position - from, vectors);
  }

  private boolean nextChunk() throws SQLException {
    DuckDBChunkedResult chunks = requireNonNull(result);
    try {
      if (!chunks.nextChunk()) {
        DriverInternals.checkError(chunks);
        return false;
      }
    } catch (IllegalStateException e) {
      throw new SQLException("the database was closed", e);
    }
    DuckDBDataChunkReader reader = chunks.chunk();
    chunk = IntStream.range(0, types.size()).mapToObj(reader::vector).toList();
    chunkRows = (int) reader.rowCount();
    position = 0;
    return true;
  }

  private static boolean isBoxed(DataType type) {
    return needsWire(type)
        || type.kind() == TypeKind.VARCHAR
        || type.precision() > LongVector.MAX_DECIMAL_PRECISION;
  }

  /** Returns the length of the value, if that varies. */
  private static int append(DuckDBReadableVector source, int row, VectorBuilder out) {
    if (source.isNull(row)) {
      out.appendNull();
      return 0;
    } else if (out.type().kind() == TypeKind.DECIMAL) {
      // A sum may pass 38 digits before DuckDB's 128 bits overflow.
      BigDecimal value = source.getBigDecimal(row);
      Casts.checkRange(value, out.type());
      out.append(value);
      return 0;
    }
    String text = source.getString(row);
    out.append(Wire.decode(text, out.type()));
    return text.length();
  }

  private static Vector vector(DuckDBReadableVector source, int from, int rows, DataType type) {
    boolean floating = type.kind().isFloating();
    long[] longs = new long[floating ? 0 : rows];
    double[] doubles = new double[floating ? rows : 0];
    boolean[] nulls = null;
    for (int row = 0; row < rows; row++) {
      if (source.isNull(from + row)) {
        nulls = nulls == null ? new boolean[rows] : nulls;
        nulls[row] = true;
      } else if (floating) {
        doubles[row] =
            type.kind() == TypeKind.REAL
                ? source.getFloat(from + row)
                : source.getDouble(from + row);
      } else {
        longs[row] = longAt(source, from + row, type);
      }
    }
    return floating ? new DoubleVector(type, doubles, nulls) : new LongVector(type, longs, nulls);
  }

  private static long longAt(DuckDBReadableVector source, int row, DataType type) {
    return switch (type.kind()) {
      case BOOLEAN -> source.getBoolean(row) ? 1 : 0;
      case SMALLINT -> source.getShort(row);
      case INTEGER -> source.getInt(row);
      case DECIMAL -> source.getBigDecimal(row).scaleByPowerOfTen(type.scale()).longValueExact();
      case DATE -> source.getLocalDate(row).toEpochDay();
      case TIMESTAMP -> micros(source.getLocalDateTime(row).toInstant(ZoneOffset.UTC));
      case TIMESTAMPTZ -> micros(source.getOffsetDateTime(row).toInstant());
      default -> source.getLong(row);
    };
  }

  private static long micros(Instant instant) {
    return Math.abs(instant.getEpochSecond()) >= INFINITE_SECONDS
        ? Long.signum(instant.getEpochSecond()) * Infinities.encoded(DataType.TIMESTAMPTZ)
        : LongVector.encode(instant, DataType.TIMESTAMPTZ);
  }

  @Override
  public void close() throws SQLException {
    if (statement != null) {
      DeepStack.call(
          sql,
          () -> {
            if (result != null) {
              result.close();
            }
            requireNonNull(statement).close();
            return true;
          });
    }
  }
}
