package dev.lara.adapter.files.format;

import dev.lara.adapter.files.cells.CellRows;
import java.io.IOException;
import java.util.List;

/**
 * The rows of a text file as pieces of its text, so that some can be changed and the rest copied.
 */
public interface TextRecords {
  TextEncoding encoding();

  /** The table's rows, each of which knows the line on which it starts. */
  CellRows rows() throws IOException;

  /** Whether these lines hold a whole record, rather than end inside a value. */
  boolean isComplete(String lines);

  /**
   * A record with the values of some columns taken from another.
   *
   * @param fresh a record of every column, as the format's appender wrote it
   */
  String patch(String record, String fresh, List<Integer> columns);
}
