package dev.lara.engine.program;

import dev.lara.adapter.DenseTable;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Site;
import dev.lara.data.Shipment;
import dev.lara.engine.exec.ClusterTable;
import dev.lara.hub.HeldTable;
import dev.lara.hub.Hub;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.resident.Residence;
import dev.lara.resident.ResidentTable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table that a stage has computed: in the hub, or on the site that made it. */
final class Kept implements PlanCache.Sized {
  private final HeldTable rows;
  private final Optional<Lineage> lineage;
  private final Consumer<Kept> onClose;
  private final Map<String, Optional<ClusterTable>> onClusters = new HashMap<>();
  private @Nullable ResidentTable resident;
  private @Nullable HeldTable inHub;

  Kept(HeldTable rows, Optional<Lineage> lineage, Consumer<Kept> onClose) {
    this.rows = rows;
    this.lineage = lineage;
    this.onClose = onClose;
    this.resident = rows instanceof ResidentTable table ? table : null;
  }

  /** The same rows are already at hand as a resident table, which this takes over. */
  synchronized void adopt(ResidentTable table) {
    resident = table;
  }

  HeldTable rows() {
    return rows;
  }

  Optional<Lineage> lineage() {
    return lineage;
  }

  @Override
  public long rowCount() {
    return rows.rowCount().orElse(0);
  }

  @Override
  public Estimate estimate() {
    Estimate guessed =
        Estimate.of((double) rowCount(), rows.header().types(), rows.header().keys().size());
    if (!(rows instanceof DenseTable arrays)) {
      return guessed;
    }
    List<Estimate.ColumnEstimate> columns = new ArrayList<>();
    for (Estimate.ColumnEstimate column : guessed.columns()) {
      OptionalLong distinct = arrays.distinct(columns.size());
      columns.add(
          distinct.isEmpty()
              ? column
              : new Estimate.ColumnEstimate(
                  (double) distinct.getAsLong(), column.bytes(), column.origin()));
    }
    return new Estimate(guessed.rows(), columns);
  }

  @Override
  public boolean isDense() {
    return rows instanceof DenseTable;
  }

  @Override
  public Optional<String> cluster() {
    return rows instanceof ClusterTable table ? Optional.of(table.site()) : Optional.empty();
  }

  @Override
  public synchronized boolean isResident() {
    return resident != null || (rows instanceof Deferred later && later.table().isResident());
  }

  /** The rows in the kernels' form, into which they are read once, if there is memory for that. */
  synchronized Optional<ResidentTable> resident(Residence residence, Execution execution) {
    if (rows instanceof Deferred later) {
      return later.table().resident(residence, execution);
    } else if (resident == null) {
      resident = residence.load(rows, execution).orElse(null);
      if (resident != null && lineage.isPresent()) {
        residence.remember(lineage.get(), resident, lineage.get().changes());
      }
    }
    return Optional.ofNullable(resident);
  }

  /** The rows as a table of a cluster, to which they are sent once. */
  synchronized Shipment on(Site cluster, Execution execution) {
    return cluster().isPresent()
        ? rows
        : onClusters
            .computeIfAbsent(
                cluster.name(), unused -> ClusterTable.upload(cluster, rows, execution))
            .<Shipment>map(copy -> copy)
            .orElse(rows);
  }

  /** The rows for a hub that reads them again and again. */
  synchronized Shipment in(Hub hub, Execution execution) {
    if (inHub == null && (rows instanceof ResidentTable || isDense())) {
      inHub = hub.hold(rows, execution);
    }
    return inHub == null ? rows : inHub;
  }

  @Override
  public synchronized void close() {
    onClose.accept(this);
    onClusters.values().forEach(copy -> copy.ifPresent(ClusterTable::close));
    Stream.of(resident, inHub, rows).filter(Objects::nonNull).distinct().forEach(HeldTable::close);
  }
}
