package dev.lara.adapter.array.tiledb;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Gathers cells of one field, one at a time. */
final class CellsBuilder {
  private final Field field;
  private final ByteArrayOutputStream data = new ByteArrayOutputStream();
  private final int[] offsets;
  private final boolean[] nulls;
  private int count;

  CellsBuilder(Field field, int size) {
    this.field = field;
    offsets = new int[size + 1];
    nulls = new boolean[size];
  }

  static Cells pick(Cells source, int[] cells) {
    CellsBuilder picked = new CellsBuilder(source.field(), cells.length);
    Arrays.stream(cells).forEach(cell -> picked.add(source, cell));
    return picked.build();
  }

  static Cells join(List<Cells> parts) {
    CellsBuilder joined =
        new CellsBuilder(parts.get(0).field(), parts.stream().mapToInt(Cells::count).sum());
    parts.forEach(part -> IntStream.range(0, part.count()).forEach(cell -> joined.add(part, cell)));
    return joined.build();
  }

  void add(Cells source, int cell) {
    data.write(source.data(), source.start(cell), source.start(cell + 1) - source.start(cell));
    nulls[count] = source.isNull(cell);
    offsets[++count] = data.size();
  }

  Cells build() {
    return new Cells(field, count, data.toByteArray(), offsets, nulls);
  }
}
