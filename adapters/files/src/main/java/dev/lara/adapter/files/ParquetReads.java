package dev.lara.adapter.files;

import dev.lara.adapter.DirectRead;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.plan.Plan;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Lets a cluster read a Parquet file where it lies. Other formats mean what only Lara's readers
 * make of them.
 */
final class ParquetReads {
  /** The types, as DuckDB names them, that every reader of Parquet takes in the same way. */
  private static final Pattern PORTABLE =
      Pattern.compile(
          "BOOLEAN|SMALLINT|INTEGER|BIGINT|FLOAT|DOUBLE|DECIMAL\\(\\d+,\\d+\\)|VARCHAR|BLOB|DATE|TIMESTAMP( WITH TIME ZONE)?");

  private ParquetReads() {}

  /** Only a bare scan has a read, since the cluster itself does all else. */
  static Optional<DirectRead> of(Plan plan, Folder folder) {
    if (!(plan instanceof Plan.Scan scan)) {
      return Optional.empty();
    }
    FileHandle file = FileHandle.of(scan.table());
    return file.parquet()
        .map(table -> SqlTable.of(table).columns())
        .filter(columns -> columns.stream().allMatch(ParquetReads::isPortable))
        .map(
            columns ->
                new DirectRead.Parquet(
                    folder.file(file.fileName()),
                    scan.columns().stream().map(i -> columns.get(i).name()).toList()));
  }

  private static boolean isPortable(StoredColumn column) {
    return PORTABLE.matcher(column.declaredType()).matches()
        && column.reading().equals(StoredColumn.AS_STORED)
        && column.identifier().equals(Quoting.name(column.name()));
  }
}
