package dev.lara.adapter.array.tiledb;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Execution;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** Makes a dense array that just encloses some staged rows. Other cells get the fill value. */
final class DenseWriter {
  private static final long SLAB_CELLS = 1 << 19;

  private final Layout layout;
  private final List<Span> box;
  private final List<Field> attributes;

  /** How many cells apart neighbours in each dimension lie, the last dimension running fastest. */
  private final long[] strides;

  private final CellReader staged;
  private List<Cells> cells = List.of();
  private long[] places = {};
  private int next;

  private DenseWriter(Layout layout, List<Span> box, CellReader staged) {
    this.layout = layout;
    this.box = box;
    this.attributes = layout.schema().attributes().stream().map(Schema.Attribute::field).toList();
    this.staged = staged;
    this.strides =
        IntStream.range(0, box.size())
            .mapToLong(i -> (long) Span.volume(box.subList(i + 1, box.size())))
            .toArray();
  }

  static void requireSuitable(Header header) {
    if (header.keys().isEmpty()
        || header.keys().size() == header.columns().size()
        || !header.keyPositions().stream()
            .map(header.types()::get)
            .allMatch(DenseWriter::isCountable)) {
      throw new Fault(
          ErrorKind.UNSUPPORTED,
          "a dense array needs a KEY of whole numbers or dates, and at least one other column");
    }
  }

  private static boolean isCountable(DataType key) {
    return key.kind().isWhole() || key.kind() == TypeKind.DATE;
  }

  static void create(Path target, Path stagedRows, Layout sparse, Execution execution) {
    try (OpenArray source = OpenArray.forReading(stagedRows)) {
      List<Span> box = enclosingBox(source, sparse);
      Layout layout = OwnLayout.dense(sparse.header(), box);
      SchemaWriter.create(target, layout.schema());
      try (CellReader reader = CellReader.inOrder(source, layout.schema().fields());
          OpenArray array = OpenArray.forWriting(target)) {
        new DenseWriter(layout, box, reader).write(array, execution);
      }
    }
  }

  private static List<Span> enclosingBox(OpenArray source, Layout sparse) {
    List<Span> box =
        sparse
            .box(source)
            .orElseThrow(
                () ->
                    new Fault(
                        ErrorKind.UNSUPPORTED,
                        "a dense array takes its size from its rows, and there are none"));
    if (sparse.schema().dimensionFields().stream().map(Field::type).distinct().count() > 1) {
      throw new Fault(
          ErrorKind.UNSUPPORTED,
          "the keys of a dense array must be all whole numbers or all dates");
    }
    if (Span.volume(box) > Layout.MAX_DENSE_CELLS
        || !box.stream().allMatch(Coordinates::areExact)) {
      throw new Fault(
              ErrorKind.LIMIT_EXCEEDED,
              "a dense array has at most "
                  + (long) Layout.MAX_DENSE_CELLS
                  + " cells, and these keys span more")
          .withHint("leave out the option layout, to make a sparse array");
    }
    return box;
  }

  /** Each slab is a run of cells that is also a box. One without any row is not written. */
  private void write(OpenArray array, Execution execution) {
    int split = 0;
    while (strides[split] > SLAB_CELLS) {
      split++;
    }
    long stride = strides[split];
    long length = (long) box.get(split).length();
    long step = SLAB_CELLS / stride;
    while (hasRow()) {
      execution.checkCancelled();
      long along = places[next] / stride % length;
      long first = along / step * step;
      long start = (places[next] / stride - along + first) * stride;
      long end = start + Math.min(step, length - first) * stride;
      List<Span> slab = new ArrayList<>();
      for (int i = 0; i < box.size(); i++) {
        slab.add(new Span(coordinate(start, i), coordinate(end - 1, i)));
      }
      CellWriter.writeBox(array, Region.of(layout.schema(), slab), gather(start, end));
    }
  }

  private long coordinate(long place, int dimension) {
    Span span = box.get(dimension);
    return (Long) span.low() + place / strides[dimension] % (long) span.length();
  }

  private List<Cells> gather(long start, long end) {
    List<Cells> fills = layout.schema().attributes().stream().map(DenseWriter::fillOf).toList();
    List<CellsBuilder> slabs =
        attributes.stream().map(field -> new CellsBuilder(field, (int) (end - start))).toList();
    for (long place = start; place < end; place++) {
      boolean given = hasRow() && places[next] == place;
      for (int i = 0; i < slabs.size(); i++) {
        slabs.get(i).add(given ? cells.get(i) : fills.get(i), given ? next : 0);
      }
      next += given ? 1 : 0;
    }
    return slabs.stream().map(CellsBuilder::build).toList();
  }

  private boolean hasRow() {
    if (next < places.length) {
      return true;
    }
    Map<Field, Cells> read = staged.next();
    if (read == null) {
      return false;
    }
    cells = attributes.stream().map(field -> requireNonNull(read.get(field))).toList();
    places = new long[cells.get(0).count()];
    next = 0;
    for (int i = 0; i < box.size(); i++) {
      long[] coordinates =
          CellDecoder.longs(requireNonNull(read.get(layout.schema().dimensionFields().get(i))));
      long low = (Long) box.get(i).low();
      for (int row = 0; row < places.length; row++) {
        places[row] += (coordinates[row] - low) * strides[i];
      }
    }
    return true;
  }

  private static Cells fillOf(Schema.Attribute attribute) {
    Field field = attribute.field();
    byte[] blank = new byte[field.isVariable() ? 0 : field.cellBytes()];
    return Objects.requireNonNullElse(
        attribute.fill(),
        new Cells(field, 1, blank, new int[] {0, blank.length}, new boolean[] {true}));
  }
}
