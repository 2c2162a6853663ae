package dev.lara.adapter.files.array;

import dev.lara.adapter.files.format.ExpansionLimit;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Selection;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.scan.Domain;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.Header;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * An array as a table, with a row for each cell that is not marked as missing.
 *
 * @param axisNames those that the file gives, which may be none
 * @param storedBytes how much the file holds of it
 */
public record DenseArray(
    ChunkGrid grid,
    Encoding encoding,
    List<String> axisNames,
    Chunks.Opener chunks,
    ExpansionLimit.Consumed storedBytes) {
  /** A scan of no more cells than this ends soon, however few of them were written. */
  private static final long FREE_CELLS = 1L << 28;

  public FileTable toFileTable(Source source) {
    Header shape = ArrayHeader.of(source, grid.shape().size(), axisNames, encoding.type());
    Column value = shape.columns().get(grid.shape().size());
    Header header =
        new Header(
            shape.columns(),
            shape.keys(),
            encoding
                .defaultValue(value.type())
                .map(absent -> Map.of(value.name(), absent))
                .orElse(Map.of()));
    return new FileTable(
        header,
        (long) ChunkGrid.product(grid.shape()),
        selection -> scan(source, selection),
        FileTable.Appender.refusing(source, "a dense array already has all its cells"));
  }

  private BatchStream scan(Source source, Selection selection) throws IOException {
    long base = ArrayHeader.base(source);
    List<Spans> wanted =
        IntStream.range(0, grid.shape().size())
            .mapToObj(
                axis ->
                    Spans.of(
                        selection.domains().getOrDefault(axis, Domain.ALL),
                        base,
                        grid.shape().get(axis)))
            .toList();
    double cells = ChunkGrid.product(wanted.stream().map(Spans::count).toList());
    if (cells > FREE_CELLS
        && cells * encoding.element().bytes() / ExpansionLimit.ratio(source)
            > storedBytes.bytes()) {
      throw ExpansionLimit.exceeded(source)
          .withDetail(
              "Its shape is "
                  + grid.shape()
                  + ", and little of that is stored. A range on its axes reads a part.");
    }
    return new DenseScan(source, this, selection, wanted).open();
  }
}
