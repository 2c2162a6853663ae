package dev.lara.optimizer.place;

import dev.lara.adapter.DenseTable;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Site;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Facts;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.cost.CyclicJoins;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.site.Sites;
import dev.lara.plan.ConjunctiveQuery;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Finds the part of a fragment's plan that a compute site should take, and cuts it out. */
final class KernelRegion {
  private final Drafts drafts;
  private final Site home;
  private final Site kernels;
  private final boolean forced;
  private final Map<Plan, Plan> leaves = new HashMap<>();

  /**
   * For a plan that so far runs at {@code home}.
   *
   * @param forced whether to take all that the site can run, and not only what surrounds a product
   */
  KernelRegion(Drafts drafts, Site home, Site kernels, boolean forced) {
    this.drafts = drafts;
    this.home = home;
    this.kernels = kernels;
    this.forced = forced;
  }

  /** The nodes at which a region can end, the highest first. */
  Stream<Plan> tops(Plan plan) {
    boolean isTop = isWork(plan) && !Facts.isCorrelated(plan);
    return Stream.concat(
        isTop ? Stream.of(plan) : Stream.empty(), plan.inputs().stream().flatMap(this::tops));
  }

  private boolean isWork(Plan node) {
    if (forced) {
      // Rows lose their order between sites.
      return !(below(node) instanceof Plan.Sort) && !isRead(node) && accepts(node);
    }
    boolean isProduct =
        node instanceof Plan.Aggregate sum && (multiplies(sum.input()) || isCyclic(sum));
    return (isProduct || joinsArrays(node) || node.inputs().stream().anyMatch(this::isWork))
        && accepts(node);
  }

  /** A join or a union of large arrays is element-wise work or a broadcast, which runs fused. */
  private boolean joinsArrays(Plan node) {
    Plan joined = node instanceof Plan.Aggregate ? below(node.inputs().get(0)) : node;
    boolean combines =
        joined instanceof Plan.Join || (node instanceof Plan.Aggregate && Nodes.isUnionAll(joined));
    return combines && joined.inputs().stream().anyMatch(this::isArray);
  }

  /** Rows of a stored table of numbers that has most combinations of two or more keys. */
  private boolean isArray(Plan side) {
    if (!(below(side) instanceof Plan.Scan || below(side) instanceof Plan.Input)) {
      return false;
    }
    Estimate table = drafts.estimator().of(below(side));
    List<Estimate.ColumnEstimate> keys =
        table.columns().stream()
            .filter(
                column ->
                    column
                        .origin()
                        .filter(it -> it.table().header().keys().contains(it.column()))
                        .isPresent())
            .toList();
    return table.rows() > CostModel.FEWEST_KERNEL_MULTIPLICATIONS
        && keys.size() > 1
        && Estimate.keyedRows(keys).isPresent()
        && DenseTable.isDense(
            table.rows(),
            keys.stream()
                .mapToDouble(Estimate.ColumnEstimate::distinct)
                .reduce(1, (a, b) -> a * b));
  }

  /** A cycle of joins that only follow keys, as between dimensions, gains nothing here. */
  private boolean isCyclic(Plan.Aggregate sum) {
    return CyclicJoins.hiddenPairs(sum, drafts.estimator()) > 0;
  }

  /** A join that gives more rows than it reads, or that reads a table which the site can keep. */
  private boolean multiplies(Plan node) {
    if (!(below(node) instanceof Plan.Join join)) {
      return Nodes.isUnionAll(below(node))
          && below(node).inputs().stream().anyMatch(this::multiplies);
    }
    Estimator estimator = drafts.estimator();
    double pairs = estimator.rows(join);
    return pairs
            > Math.max(
                CostModel.FEWEST_KERNEL_MULTIPLICATIONS,
                estimator.rows(join.left()) + estimator.rows(join.right()))
        || join.inputs().stream().anyMatch(side -> isResident(side) || multiplies(side));
  }

  private boolean isResident(Plan side) {
    return below(side) instanceof Plan.Input input
        && drafts.estimator().repeats(input.id())
        && drafts.estimator().rows(input) > CostModel.FEWEST_KERNEL_MULTIPLICATIONS;
  }

  /** What lies under any projections and filters. */
  private static Plan below(Plan node) {
    return node instanceof Plan.Project || node instanceof Plan.Filter
        ? below(node.inputs().get(0))
        : node;
  }

  /** Picking rows and columns, which a store does best. */
  private static boolean isRead(Plan node) {
    if (node instanceof Plan.Project project) {
      return project.exprs().stream().allMatch(Expr.Ref.class::isInstance)
          && isRead(project.input());
    }
    return node instanceof Plan.Filter filter
        ? isRead(filter.input()) && below(node) instanceof Plan.Scan
        : node.inputs().isEmpty();
  }

  /** Whether the site can run this one node. */
  private boolean accepts(Plan node) {
    return kernels.translate(
            node.withInputs(
                node.inputs().stream()
                    .<Plan>map(input -> new Plan.Input(0, input.types()))
                    .toList()))
        instanceof NativeQuery;
  }

  /** The region under a top, over inputs that new fragments give. */
  Plan cut(Plan top) {
    return cut(top, false);
  }

  private Plan cut(Plan node, boolean summed) {
    if (node instanceof Plan.Aggregate sum && isCyclic(sum) && accepts(sum)) {
      return sum.withInput(cutWholeJoin(sum.input()));
    }
    if (isWork(node)
        || (((summed
                    && (multiplies(node)
                        || (Nodes.isUnionAll(node)
                            && node.inputs().stream().anyMatch(this::isArray))))
                || isCheapView(node))
            && accepts(node))) {
      return node.withInputs(
          node.inputs().stream()
              .map(input -> cut(input, summed || node instanceof Plan.Aggregate))
              .toList());
    }
    return OrderedRead.of(node)
        .filter(read -> Sites.accepts(home, read.plan()))
        .<Plan>map(read -> new Plan.Project(leaf(read.plan()), read.columns()))
        .orElseGet(() -> leaf(node));
  }

  /** A multiway join needs all of its tables, however small a join of two of them may look. */
  private Plan cutWholeJoin(Plan node) {
    return ConjunctiveQuery.of(node).atoms().size() > 1 && accepts(node)
        ? node.withInputs(node.inputs().stream().map(this::cutWholeJoin).toList())
        : cut(node, true);
  }

  private Plan leaf(Plan plan) {
    return leaves.computeIfAbsent(plan, unused -> drafts.cut(remainder(plan)));
  }

  /** Taking these too spares a pass through the hub, and lets one read serve a table's two uses. */
  private static boolean isCheapView(Plan node) {
    return below(node) instanceof Plan.Input
        || node instanceof Plan.Values
        || (node instanceof Plan.Project project
            && Nodes.width(project) >= Nodes.width(project.input()));
  }

  /** A plan for the hub, in which all that can still run at home is a fragment there. */
  Plan remainder(Plan plan) {
    if (drafts.sites().isHub(home)) {
      return plan;
    }
    return drafts.sites().homeOf(plan).isPresent()
        ? drafts.add(home, plan)
        : Plans.mapChildren(plan, this::remainder);
  }
}
