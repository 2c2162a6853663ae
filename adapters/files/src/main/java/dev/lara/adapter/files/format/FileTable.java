package dev.lara.adapter.files.format;

import dev.lara.adapter.ColumnStatistics;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A file as it was when it was opened.
 *
 * @param rows how many rows it has, or is thought to have
 * @param inferences by position, for the columns whose types were guessed
 * @param queryable how the store's DuckDB can read it, if it can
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

    /** By position, what is known of the columns without reading them. */
    default Map<Integer, ColumnStatistics> statistics() {
      return Map.of();
    }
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

  /** A file as DuckDB reads it. */
  public sealed interface Queryable {}

  /** DuckDB reads all of it, once the columns in use are verified. */
  public record Whole(Table table, Verifier verifier) implements Queryable {}

  /** Tells whether DuckDB would read some columns of a text file as the scanner does. */
  public interface Plainness {
    /** This may take a pass over the file. */
    boolean isPlain(List<Integer> columns, Runnable checkpoint) throws IOException;

    /** Whether an earlier pass has shown it. */
    boolean isKnownPlain(List<Integer> columns);
  }

  /** A text file for DuckDB, and the columns that are worth checking for it. */
  public record Tentative(Table table, Set<Integer> columns) {}

  /** DuckDB reads it if the columns in use turn out to be plain. */
  public record Text(Tentative tentative, Plainness plainness) implements Queryable {}

  public FileTable with(long estimate, Queryable other) {
    return new FileTable(header, estimate, scanner, appender, inferences, Optional.of(other));
  }

  public Inference inference(int column) {
    return inferences.getOrDefault(column, Inference.STATED);
  }
}
