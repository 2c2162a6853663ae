package dev.lara.server.postgres;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lara.data.Batch;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** Sends the rows of a COPY TO, one in each message. */
final class CopyWriter {
  private final Header header;
  private final CopyOptions options;
  private final ZoneId zone;
  private final Outbox out;
  private final boolean[] alwaysQuoted;
  private final byte[] nullText;
  private final Bytes value = new Bytes();

  CopyWriter(Header header, CopyOptions options, ZoneId zone, Outbox out) {
    this.header = header;
    this.options = options;
    this.zone = zone;
    this.out = out;
    this.alwaysQuoted = CopyOptions.listed(options.forceQuote(), header.names());
    this.nullText = options.nullText().getBytes(UTF_8);
  }

  /** Returns the number of rows. */
  long send(Shipment rows) {
    long count = options.layout() == CopyOptions.Layout.BINARY ? binary(rows) : lines(rows);
    out.send('c');
    return count;
  }

  /** Clients expect the file's header in one message with the first row, or with the trailer. */
  private long binary(Shipment rows) {
    RowWriter writer = new RowWriter(header, List.of(Format.BINARY), zone);
    value.add(Copy.SIGNATURE.getBytes(ISO_8859_1));
    value.int32(0);
    value.int32(0);
    long count =
        Slicer.forEachRow(
            rows,
            (batch, row) -> {
              writer.write(batch, row, beginBinary());
              out.end();
            });
    beginBinary().int16(-1);
    out.end();
    return count;
  }

  private Bytes beginBinary() {
    Bytes body = out.begin('d');
    body.add(value.array(), 0, value.size());
    value.truncate(0);
    return body;
  }

  private long lines(Shipment rows) {
    TextWriter text = new TextWriter(zone);
    if (options.heading() != CopyOptions.Heading.NONE) {
      List<DataType> texts = Collections.nCopies(alwaysQuoted.length, DataType.VARCHAR);
      line(Batch.of(texts, List.of(header.names())), 0, text, new boolean[texts.size()]);
    }
    return Slicer.forEachRow(rows, (batch, row) -> line(batch, row, text, alwaysQuoted));
  }

  private void line(Batch batch, int row, TextWriter text, boolean[] quoted) {
    Bytes line = out.begin('d');
    for (int i = 0; i < quoted.length; i++) {
      if (i > 0) {
        line.int8(options.delimiter());
      }
      if (batch.vector(i).isNull(row)) {
        line.add(nullText);
        continue;
      }
      value.truncate(0);
      text.write(batch.vector(i), row, value);
      if (options.layout() == CopyOptions.Layout.TEXT) {
        escaped(line);
      } else if (quoted[i] || needsQuotes()) {
        quoted(line);
      } else {
        line.add(value.array(), 0, value.size());
      }
    }
    line.int8('\n');
    out.end();
  }

  private void escaped(Bytes line) {
    byte[] bytes = value.array();
    int copied = 0;
    for (int i = 0; i < value.size(); i++) {
      byte b = bytes[i];
      boolean control = b >= '\b' && b <= '\r';
      if (control || b == '\\' || b == options.delimiter()) {
        line.add(bytes, copied, i - copied);
        line.int8('\\');
        line.int8(control ? "btnvfr".charAt(b - '\b') : b);
        copied = i + 1;
      }
    }
    line.add(bytes, copied, value.size() - copied);
  }

  private boolean needsQuotes() {
    byte[] bytes = value.array();
    for (int i = 0; i < value.size(); i++) {
      if (bytes[i] == options.delimiter()
          || bytes[i] == options.quote()
          || bytes[i] == '\n'
          || bytes[i] == '\r') {
        return true;
      }
    }
    boolean endsData =
        alwaysQuoted.length == 1 && value.size() == 2 && bytes[0] == '\\' && bytes[1] == '.';
    return endsData || Arrays.equals(bytes, 0, value.size(), nullText, 0, nullText.length);
  }

  private void quoted(Bytes line) {
    line.int8(options.quote());
    for (int i = 0; i < value.size(); i++) {
      byte b = value.array()[i];
      if (b == options.quote() || b == options.escape()) {
        line.int8(options.escape());
      }
      line.int8(b);
    }
    line.int8(options.quote());
  }
}
