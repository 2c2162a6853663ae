package dev.lara.optimizer.place;

import dev.lara.adapter.Cluster;
import dev.lara.adapter.DirectRead;
import dev.lara.adapter.Effort;
import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.adapter.Translation;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.site.Sites;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.PartialSums;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * A cluster that is offered plans over the tables of other stores too. Each such table becomes a
 * read that the cluster's machines make by themselves, with as many of the steps above it as its
 * store takes.
 *
 * <pre>Sum(Filter(a: A))  →  Sum(a, for each part of A: Sum(Filter(part)))</pre>
 */
record ClusterSite(Cluster cluster, Function<String, Site> stores) implements Site {
  /** A piece of a plan that a store runs for the cluster. */
  private record Read(Store store, Plan plan, DirectRead how) {}

  static ClusterSite of(Site site, Sites sites) {
    return site instanceof ClusterSite own ? own : new ClusterSite((Cluster) site, sites.stores());
  }

  @Override
  public String name() {
    return cluster.name();
  }

  @Override
  public SiteKind kind() {
    return SiteKind.CLUSTER;
  }

  @Override
  public Translation translate(Plan plan) {
    List<Read> reads = new ArrayList<>();
    Plan rest = withReads(plan, reads);
    Map<Integer, DirectRead> byId = new HashMap<>();
    for (int i = 0; i < reads.size(); i++) {
      byId.put(idOf(i), reads.get(i).how);
    }
    return cluster.translate(rest, byId);
  }

  Effort effort(Plan plan, Estimator estimator) {
    List<Read> reads = new ArrayList<>();
    withReads(plan, reads);
    double nanos =
        CostModel.CLUSTER_PER_JOB + CostModel.work(kind(), plan, estimator) / cluster.cores();
    for (Read read : reads) {
      SiteKind kind = read.store.kind();
      // Executors read a file in place, which the work above has counted.
      double reading =
          read.how instanceof DirectRead.Parquet
              ? 0
              : CostModel.work(kind, read.plan, estimator)
                  + CostModel.fetch(kind, estimator.of(read.plan));
      nanos +=
          CostModel.CLUSTER_PER_READ
              + reading / Math.min(cluster.cores(), CostModel.USEFUL_READERS);
    }
    return new Effort(nanos, true);
  }

  /** Fragments have positive ids. */
  private static int idOf(int read) {
    return -1 - read;
  }

  private Plan withReads(Plan node, List<Read> reads) {
    Optional<Plan> read =
        node instanceof Plan.Aggregate aggregate
            ? PartialSums.of(aggregate)
                .filter(sums -> isRowByRow(aggregate.exprs()))
                .flatMap(sums -> read(sums.partial(), aggregate.input(), reads).map(sums::merge))
            : read(node, node, reads);
    return read.orElseGet(() -> Plans.mapChildren(node, child -> withReads(child, reads)));
  }

  /**
   * The input that stands for a plan, if the {@code rows} that it starts from come from one table.
   */
  private Optional<Plan> read(Plan plan, Plan rows, List<Read> reads) {
    if (rows instanceof Plan.Filter || rows instanceof Plan.Project) {
      return isRowByRow(rows.exprs()) ? read(plan, rows.inputs().get(0), reads) : Optional.empty();
    }
    if (!(rows instanceof Plan.Scan scan
        && stores.apply(scan.table().store()) instanceof Store store)) {
      return Optional.empty();
    }
    int known = reads.stream().map(Read::plan).toList().indexOf(plan);
    if (known >= 0) {
      return Optional.of(new Plan.Input(idOf(known), plan.types()));
    }
    return store
        .directRead(plan)
        .filter(how -> cluster.reaches(store.name(), how))
        .map(
            how -> {
              reads.add(new Read(store, plan, how));
              return new Plan.Input(idOf(reads.size() - 1), plan.types());
            });
  }

  /**
   * Whether the values are the same however the table is divided, and however often a part is read.
   */
  private static boolean isRowByRow(List<Expr> exprs) {
    return exprs.stream()
        .noneMatch(
            expr ->
                Exprs.contains(
                    expr,
                    part ->
                        part instanceof Expr.Subquery
                            || part instanceof Expr.Over
                            || Exprs.is(part, ScalarFunction.RANDOM)));
  }
}
