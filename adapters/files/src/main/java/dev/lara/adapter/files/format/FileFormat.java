package dev.lara.adapter.files.format;

import dev.lara.adapter.Execution;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** One way to keep a table in a file. */
public interface FileFormat {
  /** Finds a file's columns. The store keeps the answer until the file changes. */
  FileTable open(Source source) throws IOException;

  /** Writes a new file at the source's path. */
  default void write(Source target, Header header, BatchStream rows, Execution execution)
      throws IOException {
    throw new LaraException(ErrorKind.UNSUPPORTED, target + ": Lara only reads this format");
  }

  /** How the rows of another program's file lie in its text, if this is such a format. */
  default Optional<TextRecords> records(Source source) throws IOException {
    return Optional.empty();
  }

  /** Whether {@link #open} uses {@link Source#written}, which is then worth keeping. */
  default boolean keepsHeader() {
    return true;
  }

  /** The names of the tables in a file that holds several, such as a workbook's sheets. */
  default List<String> parts(Source source) throws IOException {
    return List.of();
  }

  /** The setting that tells {@link #open} which of the {@link #parts} to read. */
  default Setting partSetting() {
    return Setting.ARRAY;
  }
}
