package dev.lara.adapter.relational.postgresql;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Execution;
import dev.lara.adapter.relational.jdbc.Shipments;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.data.Batch;
import dev.lara.data.BytesVector;
import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.Infinities;
import dev.lara.data.Interval;
import dev.lara.data.LongVector;
import dev.lara.data.Shipment;
import dev.lara.data.TypeKind;
import dev.lara.data.Vector;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.util.List;
import java.util.StringJoiner;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;

/**
 * Writes rows by COPY. The binary format needs each column's own type, so rows for any other, such
 * as {@code jsonb} or an array, go as text for the server to parse.
 */
final class CopyWriter {
  private static final int BUFFER_BYTES = 1 << 16;

  /** Room for the length and the value of any field but a text or a binary. */
  private static final int FIXED_FIELD_BYTES = 64;

  private final ServerSession session;
  private final boolean binary;
  private ByteBuffer buffer = ByteBuffer.allocate(2 * BUFFER_BYTES);

  CopyWriter(ServerSession session, boolean binary) {
    this.session = session;
    this.binary = binary;
  }

  /** Copies every batch that passes {@code check}, and returns the number of rows. */
  long copy(String table, Shipment rows, Execution execution, Shipments.Sink check)
      throws SQLException {
    String sql =
        "COPY "
            + table
            + Writes.columnList(rows.header().names(), Quoting::name)
            + " FROM STDIN"
            + (binary ? " (FORMAT binary)" : "");
    CopyIn copy = session.jdbc().unwrap(PGConnection.class).getCopyAPI().copyIn(sql);
    try {
      if (binary) {
        buffer.put(CopyDecoder.SIGNATURE).putInt(0).putInt(0);
      }
      Shipments.drain(
          rows,
          execution,
          batch -> {
            check.accept(batch);
            write(batch, copy);
          });
      if (binary) {
        buffer.putShort((short) CopyDecoder.TRAILER);
      }
      flush(copy);
      return copy.endCopy();
    } finally {
      if (copy.isActive()) {
        session.tidy(copy::cancelCopy);
      }
    }
  }

  private void write(Batch batch, CopyIn copy) throws SQLException {
    for (int row = 0; row < batch.rows(); row++) {
      if (binary) {
        buffer.putShort((short) batch.vectors().size());
        for (Vector vector : batch.vectors()) {
          writeField(vector, row);
        }
      } else {
        writeLine(batch.row(row));
      }
      if (buffer.position() >= BUFFER_BYTES) {
        flush(copy);
      }
    }
  }

  private void flush(CopyIn copy) throws SQLException {
    copy.writeToCopy(buffer.array(), 0, buffer.position());
    buffer.clear();
  }

  private void makeRoom(int bytes) {
    if (buffer.remaining() < bytes + FIXED_FIELD_BYTES) {
      buffer =
          ByteBuffer.allocate(buffer.capacity() + Math.max(buffer.capacity(), bytes))
              .put(buffer.flip());
    }
  }

  private void writeLine(List<@Nullable Object> values) {
    StringJoiner line = new StringJoiner("\t", "", "\n");
    for (Object value : values) {
      line.add(value == null ? "\\N" : escape(PostgresText.format(value)));
    }
    byte[] bytes = line.toString().getBytes(StandardCharsets.UTF_8);
    makeRoom(bytes.length);
    buffer.put(bytes);
  }

  private static String escape(String text) {
    PostgresText.checkText(text);
    return text.replace("\\", "\\\\")
        .replace("\t", "\\t")
        .replace("\n", "\\n")
        .replace("\r", "\\r");
  }

  private void writeField(Vector vector, int row) {
    if (vector.isNull(row)) {
      makeRoom(0);
      buffer.putInt(-1);
      return;
    }
    makeRoom(vector instanceof BytesVector bytes ? bytes.length(row) : 0);
    int start = buffer.putInt(0).position();
    if (vector instanceof BytesVector bytes) {
      buffer.put(bytes.data(), bytes.start(row), bytes.length(row));
    } else if (vector instanceof DoubleVector doubles && vector.type().kind() == TypeKind.REAL) {
      buffer.putFloat((float) doubles.values()[row]);
    } else if (vector instanceof DoubleVector doubles) {
      buffer.putDouble(doubles.values()[row]);
    } else if (vector instanceof LongVector longs) {
      writeLong(longs.values()[row], vector.type());
    } else {
      writeObject(requireNonNull(vector.get(row)));
    }
    buffer.putInt(start - Integer.BYTES, buffer.position() - start);
  }

  private void writeLong(long value, DataType type) {
    switch (type.kind()) {
      case BOOLEAN -> buffer.put((byte) value);
      case SMALLINT -> buffer.putShort((short) value);
      case INTEGER -> buffer.putInt((int) value);
      case DECIMAL -> Numerics.write(BigDecimal.valueOf(value, type.scale()), buffer);
      case DATE ->
          buffer.putInt(Math.toIntExact(sinceYear2000(value, type, CopyDecoder.EPOCH_DAYS)));
      case TIMESTAMP, TIMESTAMPTZ ->
          buffer.putLong(sinceYear2000(value, type, CopyDecoder.EPOCH_MICROS));
      default -> buffer.putLong(value);
    }
  }

  private void writeObject(Object value) {
    if (value instanceof Interval span) {
      buffer.putLong(span.micros()).putInt(span.days()).putInt(span.months());
    } else if (value instanceof UUID id) {
      buffer.putLong(id.getMostSignificantBits()).putLong(id.getLeastSignificantBits());
    } else {
      Numerics.write((BigDecimal) value, buffer);
    }
  }

  /** The server's infinities are the greatest and the least number of their width. */
  private static long sinceYear2000(long value, DataType type, long epoch) {
    return Math.abs(value) != Infinities.encoded(type)
        ? value - epoch
        : value > 0 ? value : value - 1;
  }
}
