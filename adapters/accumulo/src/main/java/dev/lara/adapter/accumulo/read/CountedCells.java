package dev.lara.adapter.accumulo.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lara.adapter.Table;
import dev.lara.adapter.accumulo.layout.Cell;
import dev.lara.adapter.accumulo.layout.Filters;
import dev.lara.adapter.accumulo.layout.Layout;
import dev.lara.adapter.accumulo.layout.Part;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.List;
import java.util.Optional;
import org.apache.accumulo.core.client.AccumuloClient;
import org.apache.accumulo.core.client.IteratorSetting;
import org.apache.accumulo.core.client.TableNotFoundException;
import org.apache.accumulo.core.data.Key;
import org.apache.accumulo.core.data.PartialKey;
import org.apache.accumulo.core.iterators.ColumnFamilyCounter;
import org.jspecify.annotations.Nullable;

/**
 * Reads a tablet as one count for each row and family, with the counter that Accumulo ships. That
 * stands for the cells themselves if their qualifiers do not matter, and if their values do not
 * either or are all the same, as in the matrix of a graph without weights.
 */
final class CountedCells {
  /** A longer value would make a slow pattern, and is seldom that of every cell. */
  private static final int LONGEST_VALUE = 64;

  /** Takes a cell that stands for several. */
  interface Reader {
    void read(Key key, byte[] value, int times);
  }

  private final AccumuloClient client;
  private final Table table;
  private final Tablet tablet;
  private final Cells cells;
  private byte[] value = {};
  private @Nullable Key previous;

  CountedCells(AccumuloClient client, Table table, Tablet tablet, Cells cells) {
    this.client = client;
    this.table = table;
    this.tablet = tablet;
    this.cells = cells;
  }

  /** Whether counts can stand for the cells of which these columns are read. */
  static boolean canServe(Layout layout, List<Integer> columns) {
    return layout.hasWideRows()
        && columns.stream()
            .map(layout::partOf)
            .noneMatch(part -> part == Part.QUALIFIER || part == Part.VISIBILITY);
  }

  /** Returns false, and gives nothing, if the values matter and differ, or a key may repeat. */
  boolean read(boolean valuesMatter, Reader reader) throws TableNotFoundException {
    if (mayRepeatKey() || (valuesMatter && !findOnlyValue())) {
      return false;
    }
    // A scan that is resumed counts its last group again. The second iterator drops what lies
    // before the start of a range.
    Cells counts =
        cells.through(
            List.of(new IteratorSetting(1, ColumnFamilyCounter.class), Cells.newestVersions()));
    tablet.read(
        client,
        counts,
        Tablet.Order.ROWS_TOGETHER,
        cell -> {
          // The repeat does get through if the group's first cell has changed meanwhile.
          if (previous == null || !previous.equals(cell.key(), PartialKey.ROW_COLFAM)) {
            reader.read(cell.key(), value, count(cell));
          }
          previous = cell.key();
          return true;
        });
    if (mayRepeatKey() || (valuesMatter && !hasOnlyValue())) {
      throw Writes.changed(table);
    }
    return true;
  }

  private int count(Cell cell) {
    int count = Integer.parseInt(new String(cell.value(), UTF_8));
    if (count <= 0) {
      throw new LaraException(
          ErrorKind.LIMIT_EXCEEDED,
          "a row of table " + table + " has more cells than Accumulo can count");
    }
    return count;
  }

  /** Cells that differ only in their visibilities are an error, which a count would hide. */
  private boolean mayRepeatKey() throws TableNotFoundException {
    return cells.mayRepeatKeys() && tablet.first(client, cells.labelled()).isPresent();
  }

  private boolean findOnlyValue() throws TableNotFoundException {
    Optional<Cell> first = tablet.first(client, cells);
    first.ifPresent(cell -> value = cell.value());
    return first.isPresent() && value.length <= LONGEST_VALUE && hasOnlyValue();
  }

  private boolean hasOnlyValue() throws TableNotFoundException {
    return tablet
        .first(
            client,
            cells.through(
                List.of(Filters.not(Filters.matching(Part.VALUE, Filters.literal(value))))))
        .isEmpty();
  }
}
