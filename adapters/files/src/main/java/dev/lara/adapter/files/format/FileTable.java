package dev.lara.adapter.files.format;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A file as it was when it was opened.
 *
 * @param rows how many rows it has, or is thought to have
 * @param inferences by position, for the columns whose types were guessed
 * @param queryable the table under which the store's DuckDB can read it, if there is one
 */
public record FileTable(
    Header header,
    long rows,
    Scanner scanner,
    Appender appender,
    Map<Integer, Inference> inferences,
    Optional<Queryable> queryable) {
  public FileTable(Header header, long rows, Scanner scanner, Appender appender) {
    this(header, rows, scanner, appender, Map.of(), Optional.empty());
  }

  /** Reads the file. */
  public interface Scanner {
    BatchStream scan(Selection selection) throws IOException;
  }

  /** Makes a longer copy of the file. */
  public interface Appender {
    /** Writes the file's rows, and then rows with all its columns, to a new file. */
    void append(Path copy, BatchStream added, Execution execution) throws IOException;

    static Appender refusing(Source source, String reason) {
      return (copy, added, execution) -> {
        throw source.unchangeable(reason);
      };
    }
  }

  /** Looks for damage that DuckDB would not notice. */
  public interface Verifier {
    void verify(List<Integer> columns, Runnable checkpoint) throws IOException;
  }

  /**
   * A file as DuckDB reads it.
   *
   * @param tentative whether DuckDB gives up at a row that only the scanner can judge
   */
  public record Queryable(Table table, boolean tentative, Verifier verifier) {}

  public FileTable with(Optional<Queryable> other) {
    return new FileTable(header, rows, scanner, appender, inferences, other);
  }

  public Inference inference(int column) {
    return inferences.getOrDefault(column, Inference.STATED);
  }
}
