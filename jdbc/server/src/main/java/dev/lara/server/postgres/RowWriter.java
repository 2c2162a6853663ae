package dev.lara.server.postgres;

import dev.lara.builtin.PgType;
import dev.lara.data.Batch;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.TypeKind;
import dev.lara.data.Vector;
import dev.lara.error.ErrorKind;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;

/** Describes a result to a client, and sends its rows. */
final class RowWriter {
  private static final int MAX_COLUMNS = Short.MAX_VALUE;

  private final PgType[] types;
  private final boolean[] binary;
  private final TextWriter text;

  RowWriter(Header header, List<Format> given, ZoneId zone) {
    this.types = header.types().stream().map(RowWriter::typeOf).toArray(PgType[]::new);
    List<Format> formats = Format.forEach(given, types.length);
    this.binary = new boolean[types.length];
    for (int i = 0; i < types.length; i++) {
      binary[i] = formats.get(i) == Format.BINARY;
    }
    this.text = new TextWriter(zone);
  }

  /** The type that a client is told for a result's column. */
  static PgType typeOf(DataType type) {
    return PgType.of(type.kind() == TypeKind.TIMESTAMPTZ ? DataType.TIMESTAMPTZ : type);
  }

  static void describe(Optional<Header> header, List<Format> given, Outbox out) {
    if (header.isEmpty()) {
      out.send('n');
      return;
    }
    List<Column> columns = header.get().columns();
    if (columns.size() > MAX_COLUMNS) {
      throw Errors.of(
          ErrorKind.LIMIT_EXCEEDED, "54011", "a result can have " + MAX_COLUMNS + " columns");
    }
    List<Format> formats = Format.forEach(given, columns.size());
    Bytes body = out.begin('T');
    body.int16(columns.size());
    for (int i = 0; i < columns.size(); i++) {
      DataType own = columns.get(i).type();
      PgType type = typeOf(own);
      body.string(columns.get(i).name());
      // A column may draw on several stores, so it names no table and no position in one.
      body.int32(0);
      body.int16(0);
      body.int32(type.oid());
      body.int16(type.length());
      body.int32(own.equals(DataType.NUMERIC) ? -1 : PgType.modifier(own));
      body.int16(formats.get(i) == Format.BINARY ? 1 : 0);
    }
    out.end();
  }

  void send(Batch batch, int row, Outbox out) {
    write(batch, row, out.begin('D'));
    out.end();
  }

  /** Writes a row as DataRow has it, which is also how a binary COPY has it. */
  void write(Batch batch, int row, Bytes body) {
    body.int16(types.length);
    for (int i = 0; i < types.length; i++) {
      Vector vector = batch.vector(i);
      if (vector.isNull(row)) {
        body.int32(-1);
        continue;
      }
      int start = body.beginLength();
      if (binary[i]) {
        BinaryWriter.write(vector, row, types[i], body);
      } else {
        text.write(vector, row, body);
      }
      body.endLength(start, 0);
    }
  }
}
