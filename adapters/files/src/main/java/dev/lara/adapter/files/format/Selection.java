package dev.lara.adapter.files.format;

import dev.lara.adapter.Execution;
import dev.lara.adapter.scan.Domain;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * What a scan wants of a file.
 *
 * @param columns positions in the file's header, none of them twice
 * @param types the type that each of them is read as: its own, a wider one, or text
 * @param domains by position in the header, the values that a row must have to matter. The caller
 *     filters the rows, so a format may give others too
 * @param checkpoint throws once the statement is cancelled, for work that gives no rows for long
 */
public record Selection(
    List<Integer> columns,
    List<DataType> types,
    Map<Integer, Domain> domains,
    Runnable checkpoint) {
  /** These columns of every row, in the types of a header. */
  public static Selection of(Header header, List<Integer> columns) {
    return new Selection(
        columns, columns.stream().map(header.types()::get).toList(), Map.of(), () -> {});
  }

  public static Selection all(Header header) {
    return of(header, IntStream.range(0, header.columns().size()).boxed().toList());
  }

  public Selection within(Map<Integer, Domain> allowed) {
    return new Selection(columns, types, allowed, checkpoint);
  }

  public Selection stoppedBy(Execution execution) {
    return new Selection(columns, types, domains, execution::checkCancelled);
  }
}
