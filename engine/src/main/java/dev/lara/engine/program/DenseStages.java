package dev.lara.engine.program;

import dev.lara.adapter.DenseTable;
import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.engine.query.QueryContext;
import dev.lara.language.bind.Stage;
import dev.lara.optimizer.PlacedPlan;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.resident.ResidentSite;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Keeps a program's work on dense tables with the kernels. Each stage alone might be as cheap on
 * the hub, but its table would then have to become rows, and be made dense again for the next.
 */
final class DenseStages {
  /** A smaller table moves between sites in no time. */
  private static final int FEWEST_ROWS = 4096;

  private DenseStages() {}

  /** The site for a stage that reads a large table of dense arrays, and no stored one. */
  static Optional<Site> siteFor(Stage stage, QueryContext context) {
    return largeArrays(stage).findAny().isPresent()
            && Plans.find(stage.expression().plan(), Plan.Scan.class).isEmpty()
        ? kernels(context)
        : Optional.empty();
  }

  /**
   * Whether a stage reads large dense arrays of more than one key, which have no frontier to
   * follow.
   */
  static boolean readsDenseMatrix(Stage stage) {
    return largeArrays(stage)
        .anyMatch(table -> table.estimate().columns().get(0).distinct() < table.rowCount());
  }

  private static Stream<PlanCache.Sized> largeArrays(Stage stage) {
    return stage.tables().values().stream()
        .map(PlanCache.Sized.class::cast)
        .filter(table -> table.isDense() && table.rowCount() >= FEWEST_ROWS);
  }

  /** Whether a plan's rows come straight from a store. */
  static boolean readsStore(PlacedPlan plan) {
    return plan.placement().root().site() instanceof Store store
        && store.kind() != SiteKind.CLUSTER;
  }

  /** The site that is to keep a stage's rows as arrays, if they are expected to be dense. */
  static Optional<Site> keeperOf(
      Stage stage, PlacedPlan plan, Estimate rows, QueryContext context) {
    int keys = stage.header().keys().size();
    boolean suits =
        readsStore(plan) ? keys > 1 : plan.placement().root().site().kind() == SiteKind.COMPUTE;
    double cells =
        rows.columns().stream()
            .limit(keys)
            .mapToDouble(Estimate.ColumnEstimate::distinct)
            .reduce(1, (a, b) -> a * b);
    return suits && rows.rows() >= FEWEST_ROWS && DenseTable.isDense(rows.rows(), cells)
        ? kernels(context)
        : Optional.empty();
  }

  private static Optional<Site> kernels(QueryContext context) {
    return context.computeSites().stream()
        .filter(ResidentSite.class::isInstance)
        .filter(site -> !context.settings().disabledRules().contains("UseKernels"))
        .filter(site -> context.settings().place().orElse(site.name()).equals(site.name()))
        .findFirst();
  }
}
