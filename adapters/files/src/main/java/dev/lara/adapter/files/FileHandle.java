package dev.lara.adapter.files;

import dev.lara.adapter.Table;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Inference;
import dev.lara.adapter.scan.InferredColumns;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.error.LaraException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a plan's table says of its file.
 *
 * @param header the file's own, from which the table's differs where a column is read as written
 * @param parquet the same table for the store's DuckDB, if it is a Parquet file
 * @param tentative likewise, if it is text that DuckDB may be able to read
 */
record FileHandle(
    String fileName,
    Header header,
    Map<Integer, Inference> inferences,
    Optional<Table> parquet,
    Optional<FileTable.Tentative> tentative)
    implements InferredColumns {
  static FileHandle of(Table table) {
    return (FileHandle) table.handle();
  }

  @Override
  public Set<Integer> interpreted() {
    return inferences.keySet().stream()
        .filter(column -> inference(column).interpreted())
        .collect(Collectors.toCollection(TreeSet::new));
  }

  @Override
  public Table asWritten(Table table, Set<Integer> columns) {
    List<Column> retyped = new ArrayList<>(table.header().columns());
    Map<Integer, Inference> doubts = new HashMap<>(inferences);
    for (int position : columns) {
      Column column = retyped.get(position);
      retyped.set(position, new Column(column.name(), DataType.VARCHAR, column.nullable()));
      Inference.OrderDoubt doubt =
          new Inference.OrderDoubt(
              "column \"%s\" of %s is read as text, because the statement uses it so, and would be sorted as text too"
                  .formatted(column.name(), table),
              "by itself it is a %s, in which missing values are NULL: test it with IS NULL"
                  .formatted(column.type()));
      doubts.put(position, new Inference(false, false, "", Optional.of(doubt)));
    }
    return new Table(
        table.store(),
        table.name(),
        new Header(retyped, table.header().keys(), Map.of()),
        new FileHandle(fileName, header, doubts, Optional.empty(), Optional.empty()));
  }

  @Override
  public Optional<LaraException> orderDoubt(int column) {
    return inference(column).orderDoubt().map(Inference.OrderDoubt::error);
  }

  private Inference inference(int column) {
    return inferences.getOrDefault(column, Inference.STATED);
  }

  /** Whether a file still has the columns and keys that plans over this table rely on. */
  boolean fits(Header other) {
    return header.columns().equals(other.columns()) && header.keys().equals(other.keys());
  }

  /** A default may be an array of bytes, which equals only itself. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FileHandle that
        && fileName.equals(that.fileName)
        && fits(that.header)
        && inferences.equals(that.inferences)
        && parquet.equals(that.parquet)
        && tentative.equals(that.tentative);
  }

  @Override
  public int hashCode() {
    return fileName.hashCode();
  }
}
