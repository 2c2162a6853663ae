package dev.lara.adapter.files;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.files.format.Selection;
import dev.lara.adapter.scan.RowFilter;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One pass over a file, which converts only the columns that are needed and stops at the limit. */
record FileScan(Folder folder, FileTables tables, ScanRequest request) implements NativeQuery {
  private static final int ATTEMPTS = 20;

  @Override
  public String text() {
    List<String> names = request.table().header().names();
    StringBuilder text = new StringBuilder("READ " + FileHandle.of(request.table()).fileName());
    text.append(request.columns().stream().map(names::get).collect(joining(", ", " (", ")")));
    List<String> conditions = new ArrayList<>();
    request
        .domains()
        .forEach((column, domain) -> conditions.add(names.get(column) + " IN " + domain));
    for (ScanRequest.KeySet keys : request.keySets()) {
      conditions.add(
          keys.columns().stream().map(names::get).collect(joining(", ", "(", ") IN keys")));
    }
    if (!conditions.isEmpty()) {
      text.append(" WHERE ").append(String.join(" AND ", conditions));
    }
    return text + (request.limit() == Plan.Sort.NO_LIMIT ? "" : " LIMIT " + request.limit());
  }

  @Override
  public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
    RowFilter filter = new RowFilter(request, inputs);
    Selection selection =
        Selection.of(request.table().header(), filter.columns()).within(filter.domains());
    return folder.attempt(
        () -> {
          for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            Optional<BatchStream> rows =
                tables.reopen(request.table()).scan(selection.stoppedBy(execution));
            if (rows.isPresent()) {
              return new Rows(rows.get(), filter, execution);
            }
          }
          throw FileTables.changed(request.table());
        });
  }

  private final class Rows implements BatchStream {

    private final BatchStream rows;
    private final RowFilter filter;
    private final Execution execution;
    private long remaining = request.limit();

    Rows(BatchStream rows, RowFilter filter, Execution execution) {

      this.rows = rows;
      this.filter = filter;
      this.execution = execution;
    }

    @Override
    public @Nullable Batch next() {
      execution.checkCancelled();
      Batch batch =
          remaining == 0
              ? null
              : folder.attempt(() -> Optional.ofNullable(rows.next())).orElse(null);
      if (batch == null) {
        return null;
      }
      Batch kept = filter.apply(batch, remaining);
      remaining -= kept.rows();
      return kept;
    }

    @Override
    public void close() {
      rows.close();
    }
  }
}
