package dev.lara.adapter.files.numpy;

import dev.lara.adapter.files.array.ArrayHeader;
import dev.lara.adapter.files.format.Batches;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Selection;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.files.format.UniqueKeys;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.util.List;

/** A SciPy matrix as a table, with a row for each stored entry. */
final class SparseMatrix {
  private final Source source;
  private final Header header;
  private final long stored;
  private volatile boolean provedUnique;

  SparseMatrix(Source source, Archive archive) throws IOException {
    SparseEntries entries = new SparseEntries(source, archive);
    this.source = source;
    this.header = ArrayHeader.of(source, 2, List.of(), entries.valueType());
    this.stored = entries.stored();
  }

  static boolean isIn(Archive archive) {
    return archive.names().containsAll(List.of("format", "shape", "data"));
  }

  FileTable toFileTable() {
    return new FileTable(
        header,
        stored,
        selection -> scan(selection, true),
        FileTable.Appender.refusing(source, "an npz file is written whole"));
  }

  /** Plans rely on the keys, so a scan that checks them fails at its end if one was repeated. */
  private BatchStream scan(Selection selection, boolean checksKeys) throws IOException {
    Archive archive = new Archive(source);
    try {
      Rows rows = new Rows(new SparseEntries(source, archive), selection, checksKeys);
      return Batches.filling(rows.batch, archive, rows);
    } catch (IOException | RuntimeException e) {
      archive.close();
      throw e;
    }
  }

  private final class Rows implements Batches.RowSource {
    private final SparseEntries entries;
    private final List<Integer> columns;
    private final BatchBuilder batch;
    private final boolean checksKeys;
    private final long base = ArrayHeader.base(source);
    private boolean byRow = true;
    private boolean byColumn = true;
    private long row = -1;
    private long column = -1;

    Rows(SparseEntries entries, Selection selection, boolean checksKeys) {
      this.entries = entries;
      this.columns = selection.columns();
      this.batch = new BatchBuilder(selection.types());
      this.checksKeys = checksKeys;
    }

    @Override
    public boolean advance() throws IOException {
      if (!entries.advance()) {
        if (checksKeys && !provedUnique && !byRow && !byColumn) {
          checkKeys();
        }
        return false;
      }
      byRow &= entries.row() > row || (entries.row() == row && entries.column() > column);
      byColumn &= entries.column() > column || (entries.column() == column && entries.row() > row);
      row = entries.row();
      column = entries.column();
      for (int i = 0; i < columns.size(); i++) {
        switch (columns.get(i)) {
          case 0 -> batch.column(i).appendLong(base + row);
          case 1 -> batch.column(i).appendLong(base + column);
          default -> entries.appendValue(batch.column(i));
        }
      }
      batch.endRow();
      return true;
    }
  }

  private void checkKeys() throws IOException {
    try {
      UniqueKeys.check(
          source, header.keys(), stored, () -> scan(Selection.of(header, List.of(0, 1)), false));
    } catch (LaraException e) {
      throw e.kind() == ErrorKind.DUPLICATE_KEY
          ? e.withHint("SciPy adds such entries up; save the matrix after .sum_duplicates()")
          : e;
    }
    provedUnique = true;
  }
}
