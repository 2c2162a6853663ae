package dev.lara.adapter.accumulo;

import dev.lara.adapter.Table;
import dev.lara.adapter.Translation;
import dev.lara.adapter.accumulo.client.Link;
import dev.lara.adapter.accumulo.layout.StoredTable;
import dev.lara.adapter.accumulo.read.TableScan;
import dev.lara.adapter.keyvalue.scan.Fold;
import dev.lara.adapter.keyvalue.scan.KeyValueQuery;
import dev.lara.adapter.keyvalue.scan.SortedReads;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;

/** The queries that an Accumulo store makes of plans. */
record AccumuloReads(Link link) implements SortedReads {
  @Override
  public String product() {
    return "Accumulo";
  }

  @Override
  public List<Integer> order(Table table) {
    return table.handle() instanceof StoredTable stored ? stored.layout().order() : List.of();
  }

  @Override
  public List<Integer> grouping(Table table) {
    return table.header().keyPositions();
  }

  @Override
  public Translation scan(ScanRequest request) {
    return query(request, Optional.empty(), false);
  }

  /** Such a scan reads one range after another, so it pays only if it can stop early. */
  @Override
  public Translation scanInOrder(ScanRequest request) {
    return request.limit() == Plan.Sort.NO_LIMIT || !request.keySets().isEmpty()
        ? new Translation.Declined("Accumulo is read in order only for the first rows of a range")
        : query(request, Optional.empty(), true);
  }

  @Override
  public Translation fold(ScanRequest request, Fold aggregate) {
    return query(request, Optional.of(aggregate), false);
  }

  private Translation query(ScanRequest request, Optional<Fold> aggregate, boolean sorted) {
    Table table = request.table();
    if (!table.store().equals(link.settings().store())) {
      return KeyValueQuery.NOT_A_SCAN;
    }
    return TableScan.query(
        link,
        KeyValueQuery.describeSorted(request, table.header().keyPositions()),
        request,
        aggregate,
        sorted);
  }
}
