package dev.lara.adapter.files.parquet;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.Translation;
import dev.lara.adapter.files.format.Batches;
import dev.lara.adapter.files.format.FileFormat;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Selection;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.relational.duckdb.DuckDbParquet;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;

/** A Parquet file. DuckDB starts when the first one is opened. */
public final class ParquetFormat implements FileFormat, AutoCloseable {
  private final DuckDbParquet engine;

  public ParquetFormat(String store, Path folder) {
    this.engine = new DuckDbParquet(store, folder);
  }

  /** DuckDB opens a file again for each thread that takes one of its row groups. */
  public static boolean hasOneRowGroup(Source source) throws IOException {
    return Footer.read(source).metadata().getRow_groupsSize() <= 1;
  }

  @Override
  public FileTable open(Source source) throws IOException {
    List<DuckDbParquet.Field> fields = fields(source);
    Header stored =
        Header.of(fields.stream().map(field -> new Column(field.name(), field.type())).toList());
    Header header = source.retyped(source.intact().map(Source.Written::header).orElse(stored));
    Table table = engine.table(TableName.of(source.table()), source.path(), fields, header);
    PageChecksums checksums = new PageChecksums(source);
    return new FileTable(
        header,
        Footer.rows(source),
        selection -> {
          checksums.verify(selection.columns(), selection.checkpoint());
          return scan(source, fields, header, selection);
        },
        (copy, added, execution) -> {
          checksums.verify(Selection.all(header).columns(), execution::checkCancelled);
          engine.write(
              copy, fields, Optional.of(source.path()), shipment(header, added), execution);
          KeptMetadata.copy(source, copy);
        },
        Map.of(),
        Optional.of(new FileTable.Whole(table, checksums)));
  }

  private List<DuckDbParquet.Field> fields(Source source) {
    try {
      return engine.fields(source.path());
    } catch (LaraException e) {
      if (e.kind() == ErrorKind.DENIED || e.kind() == ErrorKind.STORE_UNAVAILABLE) {
        throw e;
      }
      throw source.fault("it is not a readable Parquet file").withDetail(e.reason());
    }
  }

  /** Takes any plan over the tables that {@link #open} gives as {@link FileTable#queryable}. */
  public Translation translate(Plan plan) {
    return engine.translate(plan);
  }

  private BatchStream scan(
      Source source, List<DuckDbParquet.Field> fields, Header header, Selection selection) {
    List<Column> columns = new ArrayList<>(header.columns());
    for (int i = 0; i < selection.columns().size(); i++) {
      int column = selection.columns().get(i);
      columns.set(column, new Column(columns.get(column).name(), selection.types().get(i)));
    }
    Table table =
        engine.table(TableName.of(source.table()), source.path(), fields, Header.of(columns));
    Plan plan = new Plan.Scan(table, selection.columns());
    return Batches.apart(
        new Execution(), own -> ((NativeQuery) translate(plan)).open(own, Map.of()));
  }

  @Override
  public void write(Source target, Header header, BatchStream rows, Execution execution) {
    engine.write(
        target.path(),
        DuckDbParquet.fieldsFor(header),
        Optional.empty(),
        shipment(header, rows),
        execution);
  }

  /** Writes these rows to a new file with the types and the metadata of another program's. */
  public void rewrite(
      Source source, Path copy, Header header, BatchStream rows, Execution execution)
      throws IOException {
    // DuckDB drops digits of these as it reads them, so no comparison of the two files would show
    // it.
    for (SchemaElement column : Footer.read(source).metadata().getSchema()) {
      if (column.getType() == Type.INT96 || column.getPrecision() > DataType.MAX_PRECISION) {
        throw source.unchangeable("its column \"" + column.getName() + "\" could lose digits");
      }
    }
    engine.write(copy, fields(source), Optional.empty(), shipment(header, rows), execution);
    KeptMetadata.copy(source, copy);
  }

  private static Shipment shipment(Header header, BatchStream rows) {
    return new Shipment.Streamed(header, () -> rows);
  }

  @Override
  public void close() {
    engine.close();
  }
}
