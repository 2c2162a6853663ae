package dev.lara.server.postgres;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Cuts the bytes of a COPY FROM into rows of fields. A field that is NULL is null. */
final class CopyFields {
  private static final int UNKNOWN_FLAGS = 0xffff0000;

  private final CopyInput in;
  private final CopyOptions options;
  private final int columns;
  private final byte[] nullText;
  private final boolean[] neverNull;
  private final boolean[] nullInQuotes;
  private final Bytes field = new Bytes();
  private final List<byte @Nullable []> fields = new ArrayList<>();
  private boolean started;

  /** Whether the last field had quotes. */
  private boolean quoted;

  CopyFields(CopyInput in, CopyOptions options, List<String> names) {
    this.in = in;
    this.options = options;
    this.columns = names.size();
    this.nullText = options.nullText().getBytes(UTF_8);
    this.neverNull = CopyOptions.listed(options.forceNotNull(), names);
    this.nullInQuotes = CopyOptions.listed(options.forceNull(), names);
  }

  /** The next row, which is overwritten by the one after it. There are no fields at the end. */
  List<byte @Nullable []> next() {
    fields.clear();
    in.startRow();
    if (options.layout() == CopyOptions.Layout.BINARY) {
      tuple();
    } else if (in.peek() != CopyInput.END) {
      line();
    }
    if (fields.isEmpty()) {
      in.skipRest();
    }
    return fields;
  }

  private void line() {
    boolean csv = options.layout() == CopyOptions.Layout.CSV;
    int last;
    do {
      field.truncate(0);
      quoted = false;
      last = csv ? csvField() : textField();
      int column = fields.size();
      if (column == 0
          && last != options.delimiter()
          && !quoted
          && fieldIs(new byte[] {'\\', '.'})) {
        return;
      } else if (column == columns) {
        throw CopyInput.malformed("the line has more than " + columns + " fields");
      }
      boolean isNull = fieldIs(nullText) && (quoted ? nullInQuotes[column] : !neverNull[column]);
      fields.add(isNull ? null : csv ? Arrays.copyOf(field.array(), field.size()) : unescaped());
    } while (last == options.delimiter());
    if (last == '\r') {
      in.take('\n');
    }
  }

  private boolean fieldIs(byte[] text) {
    return Arrays.equals(field.array(), 0, field.size(), text, 0, text.length);
  }

  private boolean endsField(int b) {
    return b == options.delimiter() || b == '\n' || b == '\r' || b == CopyInput.END;
  }

  /** Reads a field with its escapes still in it, and returns what ended it. */
  private int textField() {
    int b = in.read();
    for (; !endsField(b); b = in.read()) {
      field.int8(b);
      if (b == '\\' && in.peek() != CopyInput.END) {
        field.int8(in.read());
      }
    }
    return b;
  }

  private byte[] unescaped() {
    byte[] bytes = field.array();
    int length = 0;
    for (int i = 0; i < field.size(); ) {
      int b = bytes[i++];
      if (b == '\\' && i < field.size()) {
        int radix = bytes[i] == 'x' ? 16 : 8;
        int first = radix == 16 ? i + 1 : i;
        int end = first;
        int code = 0;
        while (end < Math.min(field.size(), i + 3) && Character.digit(bytes[end], radix) >= 0) {
          code = code * radix + Character.digit(bytes[end++], radix);
        }
        b = end > first ? code : Lexer.escaped(bytes[i]);
        i = end > first ? end : i + 1;
      }
      bytes[length++] = (byte) b;
    }
    return Arrays.copyOf(bytes, length);
  }

  private int csvField() {
    int b = in.read();
    for (; !endsField(b); b = in.read()) {
      if (b == options.quote()) {
        quoted = true;
        betweenQuotes();
      } else {
        field.int8(b);
      }
    }
    return b;
  }

  private void betweenQuotes() {
    while (true) {
      int b = in.read();
      if (b == CopyInput.END) {
        throw CopyInput.malformed("a quote is never closed");
      } else if (b == options.escape()
          && (in.peek() == options.quote() || in.peek() == options.escape())) {
        field.int8(in.read());
      } else if (b == options.quote()) {
        return;
      } else {
        field.int8(b);
      }
    }
  }

  private void tuple() {
    if (!started) {
      started = true;
      if (!new String(bytes(Copy.SIGNATURE.length()), ISO_8859_1).equals(Copy.SIGNATURE)
          || (int32() & UNKNOWN_FLAGS) != 0) {
        throw CopyInput.malformed("the data does not start as that of a binary COPY does");
      }
      bytes(int32());
    }
    int count = in.peek() == CopyInput.END ? -1 : ByteBuffer.wrap(bytes(Short.BYTES)).getShort();
    if (count == -1 && in.peek() != CopyInput.END) {
      throw CopyInput.malformed("there is data after the end of the COPY");
    } else if (count != -1 && count != columns) {
      throw CopyInput.malformed(
          "the row has " + count + " fields, but there are " + columns + " columns");
    }
    for (int i = 0; i < count; i++) {
      int length = int32();
      fields.add(length == -1 ? null : bytes(length));
    }
  }

  private int int32() {
    return ByteBuffer.wrap(bytes(Integer.BYTES)).getInt();
  }

  private byte[] bytes(int length) {
    if (length < 0) {
      throw CopyInput.malformed("a field cannot have a length of " + length);
    }
    field.truncate(0);
    for (int i = 0; i < length; i++) {
      if (in.peek() == CopyInput.END) {
        throw CopyInput.malformed("the data ends inside a row");
      }
      field.int8(in.read());
    }
    return Arrays.copyOf(field.array(), length);
  }
}
