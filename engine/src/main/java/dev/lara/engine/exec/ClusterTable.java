package dev.lara.engine.exec;

import dev.lara.adapter.Execution;
import dev.lara.adapter.KeptTable;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.hub.HeldTable;
import dev.lara.hub.Hub;
import dev.lara.plan.Plan;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Rows that lie on a cluster. They come through Lara only if another site reads them, and then
 * once.
 */
public final class ClusterTable implements HeldTable {
  private final String site;
  private final KeptTable rows;

  /** Rows that have crossed, and that no fragment has counted yet. */
  private final AtomicLong uncounted = new AtomicLong();

  private @Nullable HeldTable copyInHub;

  private ClusterTable(String site, KeptTable rows) {
    this.site = site;
    this.rows = rows;
  }

  /** Runs a site's query into a table there, if it keeps tables and the rows need no order. */
  static Optional<ClusterTable> keep(
      Site site,
      Plan plan,
      NativeQuery query,
      Header header,
      Map<Integer, Shipment> inputs,
      Execution execution) {
    return site.kind() != SiteKind.CLUSTER || isSorted(plan)
        ? Optional.empty()
        : query.keep(header, execution, inputs).map(rows -> new ClusterTable(site.name(), rows));
  }

  /** Copies a table to a cluster, if that keeps tables. */
  public static Optional<ClusterTable> upload(Site cluster, Shipment table, Execution execution) {
    Plan plan = new Plan.Input(0, table.header().types());
    Optional<ClusterTable> copy =
        cluster.translate(plan) instanceof NativeQuery query
            ? keep(cluster, plan, query, table.header(), Map.of(0, table), execution)
            : Optional.empty();
    copy.ifPresent(made -> made.uncounted.set(table.rowCount().orElse(0)));
    return copy;
  }

  private static boolean isSorted(Plan plan) {
    return plan instanceof Plan.Project project
        ? isSorted(project.input())
        : plan instanceof Plan.Sort sort && !sort.keys().isEmpty();
  }

  /** The name of the cluster. */
  public String site() {
    return site;
  }

  /** The rows in the form that a site reads. */
  synchronized Shipment at(Site reader, Hub hub, Execution execution) {
    if (reader.name().equals(site)) {
      return rows;
    } else if (copyInHub == null) {
      copyInHub = hub.hold(rows, execution);
      uncounted.addAndGet(rowCount().orElse(0));
    }
    return copyInHub;
  }

  /**
   * The rows that were moved to or from clusters for a fragment with these inputs, and were not
   * counted yet.
   */
  static long shipped(Site reader, Collection<Shipment> inputs) {
    long count = 0;
    for (Shipment input : inputs) {
      boolean isHome = input instanceof ClusterTable table && table.site.equals(reader.name());
      count += input instanceof ClusterTable table ? table.uncounted.getAndSet(0) : 0;
      count += reader.kind() == SiteKind.CLUSTER && !isHome ? input.rowCount().orElse(0) : 0;
    }
    return count;
  }

  @Override
  public Header header() {
    return rows.header();
  }

  @Override
  public OptionalLong rowCount() {
    return rows.rowCount();
  }

  @Override
  public BatchStream open() {
    return rows.open();
  }

  @Override
  public synchronized void close() {
    try (rows) {
      if (copyInHub != null) {
        copyInHub.close();
      }
    }
  }
}
