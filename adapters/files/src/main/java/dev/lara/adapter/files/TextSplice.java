package dev.lara.adapter.files;

import dev.lara.adapter.Execution;
import dev.lara.adapter.files.cells.CellRow;
import dev.lara.adapter.files.cells.CellRows;
import dev.lara.adapter.files.format.Batches;
import dev.lara.adapter.files.format.TextRecords;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.PushbackReader;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.stream.Stream;

/**
 * Changes another program's text file, and copies whatever the statement does not assign: the
 * header, comments, the other rows and the other fields. The format's appender first spells the
 * updated and the new rows in the file's dialect, at the end of a copy. Their values are then moved
 * into place.
 */
record TextSplice(OpenFile file, TextRecords records, RowPatch patch, Execution execution) {
  private static final String BYTE_ORDER_MARK = "\uFEFF";

  void write(Path scratch, Path draft) throws IOException {
    try (BatchStream added = Batches.concat(updatedRows(), patch.inserts())) {
      file.table().appender().append(scratch, added, execution);
    }
    Path original = file.source().path();
    boolean endsLine =
        records.encoding().endsWith(original, "\n") || records.encoding().endsWith(original, "\r");
    try (Lines old = new Lines(original, 0);
        Lines appended = new Lines(scratch, Files.size(original));
        Writer out = Files.newBufferedWriter(draft, charset())) {
      if (!endsLine) {
        appended.next();
      }
      String last = splice(old, appended, out);
      if (!appended.isAtEnd() && !last.isEmpty() && lineEnd(last).isEmpty()) {
        out.write('\n');
      }
      appended.text.transferTo(out);
    }
  }

  /**
   * A file whose charset is still open is UTF-8 or has one byte a character, so its bytes can be
   * split.
   */
  private Charset charset() {
    return records.encoding().provisional()
        ? StandardCharsets.ISO_8859_1
        : records.encoding().charset();
  }

  /**
   * The appender may refuse text that the file already has, so text that is not assigned is left
   * out.
   */
  private BatchStream updatedRows() {
    Iterator<RowPatch.Update> updates = patch.updates();
    BatchBuilder rows = new BatchBuilder(file.table().header().types());
    return Batches.filling(
        rows,
        () -> {},
        () -> {
          if (!updates.hasNext()) {
            return false;
          }
          RowPatch.Update update = updates.next();
          for (int column = 0; column < update.values().size(); column++) {
            Object value = update.values().get(column);
            rows.column(column)
                .append(
                    value instanceof String && !update.assigned().contains(column)
                        ? "kept"
                        : value);
          }
          rows.endRow();
          return true;
        });
  }

  /** Returns the last piece of text that it wrote. */
  private String splice(Lines old, Lines appended, Writer out) throws IOException {
    Iterator<RowPatch.Update> updates = patch.updates();
    String last = "";
    if (old.skip(BYTE_ORDER_MARK)) {
      out.write(BYTE_ORDER_MARK);
    }
    try (CellRows rows = records.rows()) {
      int position = 0;
      for (CellRow row = rows.next(); row != null; row = rows.next(), position++) {
        execution.checkCancelled();
        if (row.line() <= old.count) {
          throw file.source().unchangeable("line " + row.line() + " holds more than one row");
        }
        while (old.count < row.line() - 1) {
          last = old.next();
          out.write(last);
        }
        String record = old.nextRecord();
        if (!patch.deletes(position)) {
          last =
              patch.updates(position)
                  ? patched(record, appended.nextRecord(), updates.next())
                  : record;
          out.write(last);
        }
      }
    }
    while (!old.isAtEnd()) {
      last = old.next();
      out.write(last);
    }
    return last;
  }

  private String patched(String record, String fresh, RowPatch.Update update) {
    return records.patch(withoutLineEnd(record), withoutLineEnd(fresh), update.assigned())
        + lineEnd(record);
  }

  private static String lineEnd(String text) {
    return Stream.of("\r\n", "\n", "\r").filter(text::endsWith).findFirst().orElse("");
  }

  private static String withoutLineEnd(String text) {
    return text.substring(0, text.length() - lineEnd(text).length());
  }

  /** The lines of a file from some byte on, each with its line end. */
  private final class Lines implements Closeable {
    private final PushbackReader text;
    private long count;

    Lines(Path path, long start) throws IOException {
      SeekableByteChannel bytes = Files.newByteChannel(path).position(start);
      text = new PushbackReader(new BufferedReader(Channels.newReader(bytes, charset())));
    }

    /** Passes over a character if it comes next. */
    boolean skip(String character) throws IOException {
      return peek() == character.charAt(0) && text.read() >= 0;
    }

    boolean isAtEnd() throws IOException {
      return peek() < 0;
    }

    private int peek() throws IOException {
      int next = text.read();
      if (next >= 0) {
        text.unread(next);
      }
      return next;
    }

    String next() throws IOException {
      StringBuilder line = new StringBuilder();
      for (int c = text.read(); c >= 0; c = text.read()) {
        line.append((char) c);
        if (c == '\n' || (c == '\r' && peek() != '\n')) {
          break;
        }
      }
      count++;
      return line.toString();
    }

    String nextRecord() throws IOException {
      String record = next();
      while (!records.isComplete(record)) {
        if (isAtEnd()) {
          throw file.source().unchangeable("it is not clear where its last row ends");
        }
        record += next();
      }
      return record;
    }

    @Override
    public void close() throws IOException {
      text.close();
    }
  }
}
