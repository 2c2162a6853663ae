package dev.lara.adapter.files;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Table;
import dev.lara.adapter.Translation;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.parquet.ParquetFormat;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A plan that reads only Parquet files, which the store's DuckDB runs whole. */
record ParquetQuery(Folder folder, FileTables tables, List<Plan.Scan> read, NativeQuery query)
    implements NativeQuery {

  /** A file with more rows is not worth asking how many groups it has. */
  private static final long MOST_ROWS_IN_A_GROUP = 1 << 20;

  /** Gives nothing if the plan reads some other table, or none. */
  static Optional<Translation> translate(
      Plan plan, Folder folder, FileTables tables, ParquetFormat parquet) {
    List<Plan.Scan> read = Plans.find(plan, Plan.Scan.class);
    if (read.isEmpty()
        || !read.stream().map(Plan.Scan::table).allMatch(ParquetQuery::isQueryable)) {
      return Optional.empty();
    }
    Translation translation =
        parquet.translate(
            Plans.rewrite(
                plan,
                node ->
                    node instanceof Plan.Scan scan
                        ? new Plan.Scan(
                            FileHandle.of(scan.table()).parquet().orElseThrow(), scan.columns())
                        : node));
    return Optional.of(
        translation instanceof NativeQuery query
            ? new ParquetQuery(folder, tables, read, query)
            : translation);
  }

  private static boolean isQueryable(Table table) {
    return table.handle() instanceof FileHandle handle && handle.parquet().isPresent();
  }

  @Override
  public String text() {
    return query.text();
  }

  @Override
  public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
    List<OpenFile> files =
        read.stream().map(scan -> folder.attempt(() -> verified(scan, execution))).toList();
    boolean opensOnce =
        files.size() == 1
            && files.get(0).table().rows() <= MOST_ROWS_IN_A_GROUP
            && folder.attempt(() -> ParquetFormat.hasOneRowGroup(files.get(0).source()));
    BatchStream rows;
    try {
      rows = query.open(execution, inputs);
    } catch (LaraException e) {
      requireCurrent(files);
      throw e;
    }
    return new BatchStream() {
      private boolean settled;

      @Override
      public @Nullable Batch next() {
        try {
          return rows.next();
        } finally {
          if (!settled) {
            requireCurrent(files);
            settled = opensOnce;
          }
        }
      }

      @Override
      public void close() {
        rows.close();
      }
    };
  }

  /** DuckDB opens a file by its name more than once, so it could mix the old one with a new one. */
  private void requireCurrent(List<OpenFile> files) {
    for (OpenFile file : files) {
      if (!folder.attempt(file::isCurrent)) {
        throw FileTables.changed(file.source().store() + "." + file.source().table());
      }
    }
  }

  private OpenFile verified(Plan.Scan scan, Execution execution) throws IOException {
    OpenFile file = tables.reopen(scan.table());
    if (!file.handle().equals(scan.table().handle())) {
      throw FileTables.changed(scan.table());
    }
    file.queryable(FileTable.Whole.class)
        .orElseThrow()
        .verifier()
        .verify(scan.columns(), execution::checkCancelled);
    return file;
  }
}
