package dev.lara.adapter.files;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Translation;
import dev.lara.adapter.files.format.Batches;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.parquet.ParquetFormat;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Name;
import dev.lara.data.Shipment;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A plan over one large text file, which the store's DuckDB runs. DuckDB reads the file itself if
 * it is plain, and is otherwise given the rows of Lara's own reader.
 *
 * @param plan a chain of steps above the scan, without a join
 * @param direct the plan as DuckDB runs it on the file
 */
record TextQuery(
    Folder folder,
    FileTables tables,
    ParquetFormat engine,
    Plan plan,
    Plan.Scan scan,
    NativeQuery direct)
    implements NativeQuery {

  /** A scan gives this many rows before it stops to check the whole file. */
  private static final int FIRST_ROWS = 2 * BatchBuilder.FULL_ROWS;

  /** Gives nothing for other plans, and for a first few rows, which a scan gives sooner. */
  static Optional<Translation> translate(
      Plan plan, Folder folder, FileTables tables, ParquetFormat engine) {
    Plan leaf = plan;
    while (isStep(leaf)) {
      leaf = leaf.inputs().get(0);
    }
    if (!(leaf instanceof Plan.Scan scan && scan.table().handle() instanceof FileHandle file)
        || !scan.table().store().equals(folder.store())
        || file.tentative().filter(text -> text.columns().containsAll(scan.columns())).isEmpty()
        || Plans.find(plan, Plan.Sort.class).stream()
            .anyMatch(sort -> ScanRequest.of(sort).isPresent())) {
      return Optional.empty();
    }
    Plan read = new Plan.Scan(file.tentative().orElseThrow().table(), scan.columns());
    return engine.translate(Plans.rewrite(plan, node -> node instanceof Plan.Scan ? read : node))
            instanceof NativeQuery direct
        ? Optional.of(new TextQuery(folder, tables, engine, plan, scan, direct))
        : Optional.empty();
  }

  /**
   * Such a step gives the same rows in the same order twice, or none before it has read them all.
   */
  private static boolean isStep(Plan node) {
    return (node instanceof Plan.Filter
            || node instanceof Plan.Project
            || node instanceof Plan.Aggregate
            || node instanceof Plan.Sort)
        && node.exprs().stream()
            .noneMatch(
                expr ->
                    Exprs.contains(
                        expr,
                        part ->
                            part instanceof Expr.Subquery
                                || part instanceof Expr.Over
                                || Exprs.is(part, ScalarFunction.RANDOM)));
  }

  @Override
  public String text() {
    FileHandle file = FileHandle.of(scan.table());
    return direct
        .text()
        .replace(
            SqlTable.of(file.tentative().orElseThrow().table()).identifier(),
            Name.quote(file.fileName()));
  }

  @Override
  public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
    OpenFile file = folder.attempt(() -> tables.reopen(scan.table()));
    return file.watched(new Rows(file, execution));
  }

  /** The plan, with as much of it as a scan can do done by one. */
  private BatchStream openExactly(Execution execution) {
    Plan lower = plan;
    while (ScanRequest.of(lower).isEmpty()) {
      lower = lower.inputs().get(0);
    }
    FileScan reading = new FileScan(folder, tables, ScanRequest.of(lower).orElseThrow());
    if (lower.equals(plan)) {
      return reading.open(execution, Map.of());
    }
    List<DataType> types = lower.types();
    Header header =
        Header.of(
            IntStream.range(0, types.size())
                .mapToObj(i -> new Column("c" + i, types.get(i)))
                .toList());
    NativeQuery upper = (NativeQuery) engine.translate(above(lower, plan));
    return upper.open(
        execution,
        Map.of(0, new Shipment.Streamed(header, () -> reading.open(execution, Map.of()))));
  }

  private static Plan above(Plan lower, Plan node) {
    return node.equals(lower)
        ? new Plan.Input(0, lower.types())
        : node.withInputs(List.of(above(lower, node.inputs().get(0))));
  }

  /** Takes its rows from one reader and then from the other, passing over those already given. */
  private final class Rows implements BatchStream {
    private final OpenFile file;
    private final Execution execution;
    private final Optional<FileTable.Plainness> plainness;
    private final boolean isScan = ScanRequest.of(plan).isPresent();
    private @Nullable BatchStream rows;
    private boolean fromDuckDb;
    private boolean decided;
    private long given;
    private long toPass;

    Rows(OpenFile file, Execution execution) {
      this.file = file;
      this.execution = execution;
      this.plainness =
          file.queryable(FileTable.Text.class)
              .map(FileTable.Text::plainness)
              .filter(unused -> file.handle().equals(scan.table().handle()));
    }

    @Override
    public @Nullable Batch next() {
      if (!decided
          && (!isScan
              || given >= FIRST_ROWS
              || isSelective()
              || plainness.filter(known -> known.isKnownPlain(scan.columns())).isPresent())) {
        decided = true;
        if (plainness.isPresent()
            && folder.attempt(
                () -> plainness.get().isPlain(scan.columns(), execution::checkCancelled))) {
          switchTo(true);
        }
      }
      try {
        return read();
      } catch (LaraException e) {
        execution.checkCancelled();
        // DuckDB also refuses what the check lets pass, such as mixed line ends and bad UTF-8.
        if (!fromDuckDb || (given > 0 && !keepsOrder())) {
          throw e;
        }
        switchTo(false);
        return read();
      }
    }

    /** A scan with a condition may read the whole file for its first rows. */
    private boolean isSelective() {
      return !Plans.find(plan, Plan.Filter.class).isEmpty();
    }

    private boolean keepsOrder() {
      return Plans.find(plan, Plan.Aggregate.class).isEmpty()
          && Plans.find(plan, Plan.Sort.class).stream().allMatch(sort -> sort.keys().isEmpty());
    }

    private void switchTo(boolean duckDb) {
      close();
      rows = null;
      fromDuckDb = duckDb;
      toPass = given;
    }

    private @Nullable Batch read() {
      boolean opens = rows == null;
      if (rows == null) {
        rows =
            Batches.apart(
                execution, own -> fromDuckDb ? direct.open(own, Map.of()) : openExactly(own));
      }
      Batch batch = rows.next();
      // What was learnt of the file, and the rows given, hold only for the file that was opened
      // first.
      if (opens && (fromDuckDb || given > 0) && !folder.attempt(file::isCurrent)) {
        throw FileTables.changed(scan.table());
      } else if (batch == null) {
        return null;
      }
      int passed = (int) Math.min(toPass, batch.rows());
      toPass -= passed;
      given += batch.rows() - passed;
      return passed == 0
          ? batch
          : Batch.of(
              plan.types(), IntStream.range(passed, batch.rows()).mapToObj(batch::row).toList());
    }

    @Override
    public void close() {
      if (rows != null) {
        rows.close();
      }
    }
  }
}
