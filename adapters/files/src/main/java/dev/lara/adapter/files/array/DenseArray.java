package dev.lara.adapter.files.array;

import dev.lara.adapter.ColumnStatistics;
import dev.lara.adapter.files.format.ExpansionLimit;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Selection;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.scan.Domain;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.Header;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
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
        new FileTable.Scanner() {
          @Override
          public BatchStream scan(Selection selection) throws IOException {
            return DenseArray.this.scan(source, selection);
          }

          @Override
          public Map<Integer, ColumnStatistics> statistics() {
            return axisStatistics(ArrayHeader.base(source));
          }
        },
        FileTable.Appender.refusing(source, "a dense array already has all its cells"));
  }

  /** Without these, the optimizer would take a dense product for a far larger sparse one. */
  private Map<Integer, ColumnStatistics> axisStatistics(long base) {
    Map<Integer, ColumnStatistics> axes = new HashMap<>();
    for (long length : grid.shape()) {
      List<Object> ends = length > 1 ? List.of(base, base + length - 1) : List.of();
      axes.put(
          axes.size(),
          new ColumnStatistics(
              OptionalDouble.of((double) Math.max(1, length)),
              0,
              OptionalDouble.empty(),
              Map.of(),
              ends));
    }
    return axes;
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
    Optional<Slabs> slabs = cells < Long.MAX_VALUE ? Slabs.of(this, wanted) : Optional.empty();
    return slabs.isPresent()
        ? new BoxScan(this, selection, wanted, slabs.get(), base)
        : new DenseScan(source, this, selection, wanted).open();
  }
}
