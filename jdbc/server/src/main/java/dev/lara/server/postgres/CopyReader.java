package dev.lara.server.postgres;

import dev.lara.builtin.Casts;
import dev.lara.builtin.PgType;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of a COPY FROM, in the types that their table takes. */
final class CopyReader implements BatchStream {
  private final CopyFields input;
  private final CopyOptions options;
  private final List<String> names;

  /** The types that the client is told for the columns, which a binary COPY is written in. */
  private final List<PgType> sent;

  private final List<DataType> wanted;
  private final ZoneId zone;
  private final BatchBuilder batch;
  private long line;
  private String column = "";

  CopyReader(
      CopyInput input, CopyOptions options, Header shown, List<DataType> wanted, ZoneId zone) {
    this.input = new CopyFields(input, options, shown.names());
    this.options = options;
    this.names = shown.names();
    this.sent = shown.types().stream().map(RowWriter::typeOf).toList();
    this.wanted = wanted;
    this.zone = zone;
    this.batch = new BatchBuilder(wanted);
  }

  @Override
  public @Nullable Batch next() {
    try {
      if (line == 0 && options.heading() != CopyOptions.Heading.NONE) {
        checkHeading(nextRow());
      }
      while (!batch.isFull() && add(nextRow())) {
        batch.endRow();
      }
    } catch (LaraException e) {
      throw e.kind() == ErrorKind.CANCELLED
          ? e
          : e.withDetail(
              "In line " + line + " of the COPY" + (column.isEmpty() ? "" : ", column " + column));
    }
    return batch.rows() == 0 ? null : batch.build();
  }

  private List<byte @Nullable []> nextRow() {
    line++;
    column = "";
    return input.next();
  }

  private void checkHeading(List<byte @Nullable []> fields) {
    if (options.heading() == CopyOptions.Heading.MATCH
        && !fields.stream()
            .map(name -> name == null ? "" : Message.utf8(name))
            .toList()
            .equals(names)) {
      throw CopyInput.malformed(
          "the first line does not name the columns " + String.join(", ", names));
    }
  }

  /** Returns whether there was a row. */
  private boolean add(List<byte @Nullable []> fields) {
    if (!fields.isEmpty() && fields.size() < names.size()) {
      throw CopyInput.malformed(
          "the line has no field for the column \"" + names.get(fields.size()) + "\"");
    }
    for (int i = 0; i < fields.size(); i++) {
      column = names.get(i);
      byte[] field = fields.get(i);
      batch.column(i).append(field == null ? null : value(field, i));
    }
    return !fields.isEmpty();
  }

  private Object value(byte[] field, int position) {
    DataType type = wanted.get(position);
    if (options.layout() != CopyOptions.Layout.BINARY) {
      return Casts.fromText(Message.utf8(field), type, zone);
    }
    Object value = BinaryReader.read(field, sent.get(position));
    // Reading the text gives a decimal its column's scale, and checks an array's dimensions.
    return type.equals(sent.get(position).type())
            && type.kind() != TypeKind.DECIMAL
            && type.element() == null
        ? value
        : Casts.fromText(ValueText.format(value), type, zone);
  }

  @Override
  public void close() {}
}
