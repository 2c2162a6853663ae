package dev.lara.adapter.files.cells;

import dev.lara.adapter.files.format.Batches;
import dev.lara.adapter.files.format.Selection;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.scan.Domain;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One pass over a body of cells. A fault in a row that the statement rules out is no fault. */
final class CellScan implements Batches.RowSource {
  private final Source source;
  private final CellRows cells;
  private final Asides asides;
  private final BitSet places;
  private final List<ColumnReader> readers = new ArrayList<>();
  private final List<@Nullable Domain> domains = new ArrayList<>();

  /** The columns of which the statement lists the values that it wants. */
  private final List<ColumnReader> picked = new ArrayList<>();

  private final BatchBuilder batch;
  private final Runnable checkpoint;
  private final @Nullable Object[] values;
  private long position;

  /**
   * @param columns those of the whole table
   */
  CellScan(
      Source source,
      CellRows cells,
      Asides asides,
      List<ColumnReader> columns,
      Selection selection) {
    this.source = source;
    this.cells = cells;
    this.asides = asides;
    this.places = new BitSet();
    columns.forEach(reader -> places.set(reader.place()));
    BitSet unused = (BitSet) places.clone();
    for (int column : selection.columns()) {
      readers.add(columns.get(column).as(selection.types().get(readers.size())));
      domains.add(selection.domains().get(column));
      if (selection.domains().getOrDefault(column, Domain.ALL).isPoints()) {
        picked.add(columns.get(column));
      }
      unused.clear(columns.get(column).place());
    }
    this.batch = new BatchBuilder(selection.types());
    this.checkpoint = selection.checkpoint();
    this.values = new Object[readers.size()];
    cells.skip(Totals.keepingLabels(unused::get));
  }

  BatchStream open() {
    return Batches.filling(batch, cells, this);
  }

  @Override
  public boolean advance() throws IOException {
    checkpoint.run();
    CellRow row = cells.next();
    if (row == null) {
      return false;
    } else if (asides.isSkipped(row, ++position, checkpoint)) {
      return true;
    }
    checkNothingIsLost(row);
    LaraException fault =
        isNamedTotal(row) ? null : asides.doubt(row, position, checkpoint).orElse(null);
    for (int i = 0; i < values.length; i++) {
      try {
        values[i] = readers.get(i).read(source, row);
        Domain domain = domains.get(i);
        if (domain != null && !domain.contains(values[i])) {
          return true;
        }
      } catch (LaraException e) {
        fault = fault == null ? e : fault;
      }
    }
    if (fault != null) {
      throw fault;
    }
    for (int i = 0; i < values.length; i++) {
      batch.column(i).append(values[i]);
    }
    batch.endRow();
    return true;
  }

  /** A statement with {@code WHERE item = 'Total'} knows what that row is. */
  private boolean isNamedTotal(CellRow row) {
    for (ColumnReader reader : picked) {
      if (Totals.isLabel(row.cell(reader.place()).trimmed())) {
        return true;
      }
    }
    return false;
  }

  private void checkNothingIsLost(CellRow row) {
    for (int place = places.nextClearBit(0);
        place < row.cells().size();
        place = places.nextClearBit(place + 1)) {
      if (!row.cell(place).isBlank()) {
        throw source
            .fault(
                row.line(),
                Source.quote(row.cell(place).text())
                    + " stands in a column that has no name and was empty in the rows sampled")
            .withHint(source.set(Setting.SAMPLE) + " to all");
      }
    }
  }
}
