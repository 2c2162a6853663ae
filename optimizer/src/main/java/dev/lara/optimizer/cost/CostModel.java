package dev.lara.optimizer.cost;

import dev.lara.adapter.SiteKind;
import dev.lara.adapter.scan.Restriction;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.List;

/** What things cost, in nanoseconds. Every constant that the optimizer weighs plans by is here. */
public final class CostModel {
  /**
   * Charged for each row that crosses between sites, beyond the time measured on loopback. It
   * stands for a real network and for the load on a shared store, and makes fewer rows win a close
   * call.
   */
  private static final double MOVEMENT_PER_ROW = 1000;

  /**
   * The most rows that are sent into a store as a table, or as keys. They pass through the heap.
   */
  public static final long MAX_ROWS_SENT = 500_000;

  /** An early sum that keeps more of its rows than this is not worth taking twice. */
  public static final double MOST_ROWS_KEPT = 0.8;

  /**
   * A join inside a store goes first unless it gives more than this many times its inputs' rows.
   */
  public static final double MOST_GROWTH_JOINED_FIRST = 1.5;

  /**
   * A join that gives more than this many times its inputs' rows may be cheaper to ship as those.
   */
  public static final double MOST_GROWTH_SHIPPED = 4;

  /** In nanoseconds. A statement that is expected to take less is not planned in other ways. */
  public static final double WORTH_PLANNING_AGAIN = 3e6;

  /** A named result is treated against its language's default only for this share of the cost. */
  public static final double SHARE_TO_CHANGE_SHARING = 0.8;

  /**
   * The share of the cost below which tables are sent into a store. A store plans worse over sent
   * rows than over its own, so a near tie stays on the hub.
   */
  public static final double SHARE_TO_SEND_TABLES = 0.93;

  /** In nanoseconds. A scan that takes less is not merged with others of its table. */
  public static final double SCAN_WORTH_SHARING = 10e6;

  /** Every row of a merged scan meets the condition of each, and may carry a column for each. */
  public static final int MOST_SCANS_MERGED = 32;

  /**
   * The share of a scan's cost that a query is charged for filling the cache with a table. Later
   * queries gain by it, so only one that merely looks up a few rows leaves the table where it is.
   */
  public static final double SHARE_CHARGED_FOR_FILLING = 0.1;

  /** In nanoseconds. A table that is scanned faster than this is always worth caching whole. */
  public static final double ALWAYS_WORTH_FILLING = 10e6;

  /**
   * The cost of a look-up covers so many rows. Each further one costs twice as much as in a scan.
   */
  private static final double ROWS_IN_A_LOOK_UP = 8;

  /** A query that is expected to give at most so many rows need not be streamed. */
  public static final double ROWS_OF_A_SMALL_QUERY = 100;

  /** In nanoseconds. Below this, a query gains more by fewer round trips than by any tuning. */
  public static final double COST_OF_A_SMALL_QUERY = 5e6;

  /** So many keys are sent at run time, however few were expected. */
  public static final long FEWEST_KEYS_ALLOWED = 1000;

  /** A share added to the kernels' cost, since the hub can spill and so should win a near tie. */
  public static final double KERNEL_SURCHARGE = 0.25;

  /** A smaller product is over before the kernels would have its inputs. */
  public static final double FEWEST_KERNEL_MULTIPLICATIONS = 20_000;

  /**
   * The share of the cost below which a cluster is used. Others share it, and its cost is the least
   * certain, so it must win clearly.
   */
  public static final double SHARE_TO_USE_CLUSTER = 0.5;

  /** In nanoseconds: starting a cluster's jobs and stages, beyond a fragment's round trip. */
  public static final double CLUSTER_PER_JOB = 1.5e9;

  /** In nanoseconds: the connections and the planning of one of a cluster's own reads. */
  public static final double CLUSTER_PER_READ = 0.3e9;

  /** A store is one machine, so more readers than about this many do not make it faster. */
  public static final int USEFUL_READERS = 8;

  /**
   * The costs of one kind of site.
   *
   * @param perFragment a round trip, and a table in the hub for the result
   * @param scan for each row that it reads in sequence
   * @param lookUp for each key that it finds by an index
   * @param compute for each row that enters or leaves a join, an aggregate or a sort
   * @param outPerRow with {@code outPerByte}, for bringing its result into the hub
   * @param inPerValue for each value that is sent to it
   */
  public record SiteCosts(
      double perFragment,
      double scan,
      double lookUp,
      double compute,
      double outPerRow,
      double outPerByte,
      double inPerValue) {}

  private static final SiteCosts SQL_SERVER = new SiteCosts(400_000, 70, 2500, 100, 200, 10, 300);
  private static final SiteCosts SQL_EMBEDDED =
      new SiteCosts(500_000, 150, 4500, 500, 400, 38, 500);
  private static final SiteCosts COLUMNAR = new SiteCosts(300_000, 2, 750, 15, 200, 20, 50);
  private static final SiteCosts KEY_VALUE_SERVER =
      new SiteCosts(200_000, 4000, 4500, 50, 200, 25, 50);
  private static final SiteCosts KEY_VALUE_EMBEDDED =
      new SiteCosts(150_000, 260, 3400, 50, 200, 15, 50);
  private static final SiteCosts ARRAY = new SiteCosts(4_000_000, 115, 10_000, 50, 200, 15, 50);
  private static final SiteCosts FILES = new SiteCosts(400_000, 500, 500, 50, 200, 15, 50);
  private static final SiteCosts COMPUTE = new SiteCosts(300_000, 2, 10, 4, 20, 2, 20);

  /** For one of its cores, except that results and uploads pass through a single driver. */
  private static final SiteCosts CLUSTER = new SiteCosts(500_000_000, 30, 1e9, 200, 300, 10, 1500);

  private CostModel() {}

  public static SiteCosts of(SiteKind kind) {
    return switch (kind) {
      case SQL_SERVER -> SQL_SERVER;
      case SQL_EMBEDDED -> SQL_EMBEDDED;
      case COLUMNAR -> COLUMNAR;
      case KEY_VALUE_SERVER -> KEY_VALUE_SERVER;
      case KEY_VALUE_EMBEDDED -> KEY_VALUE_EMBEDDED;
      case ARRAY -> ARRAY;
      case FILES -> FILES;
      case CLUSTER -> CLUSTER;
      case COMPUTE -> COMPUTE;
    };
  }

  /** Whether sites of this kind are worth offering joins to. */
  public static boolean speaksSql(SiteKind kind) {
    return kind == SiteKind.SQL_SERVER
        || kind == SiteKind.SQL_EMBEDDED
        || kind == SiteKind.COLUMNAR
        || kind == SiteKind.CLUSTER;
  }

  /** Bringing rows out of a site. */
  public static double fetch(SiteKind from, Estimate rows) {
    SiteCosts costs = of(from);
    return rows.rows() * (movement(from) + costs.outPerRow + rows.rowBytes() * costs.outPerByte);
  }

  /** Sending rows into a site. */
  public static double send(SiteKind to, Estimate rows) {
    return rows.rows() * (movement(to) + rows.columns().size() * of(to).inPerValue);
  }

  /** A compute site shares the hub's memory, so no network lies between them. */
  private static double movement(SiteKind kind) {
    return kind == SiteKind.COMPUTE ? 0 : MOVEMENT_PER_ROW;
  }

  /** The work that a site does for a plan, without moving its inputs or its result. */
  public static double work(SiteKind kind, Plan plan, Estimator estimator) {
    SiteCosts costs = of(kind);
    if (plan instanceof Plan.Scan) {
      return estimator.rows(plan) * costs.scan;
    } else if (plan instanceof Plan.Join join) {
      return join(kind, join, estimator);
    }
    double below =
        Plans.children(plan).stream().mapToDouble(child -> work(kind, child, estimator)).sum();
    if (plan instanceof Plan.Filter filter && filter.input() instanceof Plan.Scan) {
      List<Expr> restricted =
          Exprs.conjuncts(filter.condition()).stream()
              .filter(term -> Restriction.of(term).isPresent())
              .toList();
      List<Estimate.ColumnEstimate> columns =
          Exprs.columns(restricted).stream()
              .mapToObj(estimator.of(filter.input()).columns()::get)
              .toList();
      return isIndexed(kind, columns)
          ? Math.min(below, estimator.rows(plan) * costs.lookUp)
          : below;
    } else if (plan instanceof Plan.Project project && Nodes.hasWindow(project)) {
      return below + window(kind, estimator.rows(plan));
    } else if (plan instanceof Plan.Aggregate rollup && !rollup.groupingSets().isEmpty()) {
      return below
          + pass(
              kind,
              rollup.groupingSets().size() * estimator.rows(rollup.input()),
              estimator.rows(plan));
    }
    boolean computes =
        plan instanceof Plan.Aggregate
            || plan instanceof Plan.Sort
            || (plan instanceof Plan.SetOperation && !Nodes.isUnionAll(plan));
    return below
        + (computes ? pass(kind, estimator.rows(plan.inputs().get(0)), estimator.rows(plan)) : 0);
  }

  /** A step that takes in some rows and gives others, as an aggregate or a sort does. */
  public static double pass(SiteKind kind, double read, double given) {
    return of(kind).compute * (read + given);
  }

  /** A join that hashes its smaller side if it has keys, and otherwise tries every pair. */
  public static double join(
      SiteKind kind, double left, double right, boolean byKeys, double given) {
    return pass(
        kind, byKeys ? Math.max(left, right) / 2 + Math.min(left, right) : left * right, given);
  }

  /** Sorting rows into the partitions of a window, which a store seldom does in parallel. */
  public static double window(SiteKind kind, double rows) {
    return of(kind).compute * rows * Math.log1p(rows);
  }

  /** By hashing both sides, or by looking one side's keys up in the other. */
  private static double join(SiteKind kind, Plan.Join join, Estimator estimator) {
    SiteCosts costs = of(kind);
    JoinKeys keys = JoinKeys.of(join);
    Estimate left = estimator.of(join.left());
    Estimate right = estimator.of(join.right());
    double leftWork = work(kind, join.left(), estimator);
    double rightWork = work(kind, join.right(), estimator);
    double cheapest =
        leftWork + rightWork + join(kind, left.rows(), right.rows(), !keys.left().isEmpty(), 0);
    if (reachesTable(join.right()) && isIndexed(kind, Estimator.columns(keys.right(), right))) {
      cheapest =
          Math.min(
              cheapest,
              leftWork + left.rows() * lookUp(costs, Estimator.columns(keys.right(), right)));
    }
    if (join.kind() != JoinKind.LEFT
        && join.kind() != JoinKind.ANTI
        && reachesTable(join.left())
        && isIndexed(kind, Estimator.columns(keys.left(), left))) {
      cheapest =
          Math.min(
              cheapest,
              rightWork + right.rows() * lookUp(costs, Estimator.columns(keys.left(), left)));
    }
    return cheapest + estimator.rows(join) * costs.compute;
  }

  /** A value of the start of an index may lead to many rows, which lie all over their table. */
  private static double lookUp(SiteCosts costs, List<Estimate.ColumnEstimate> columns) {
    double found =
        columns.stream()
            .flatMap(column -> column.origin().stream())
            .mapToDouble(
                origin ->
                    origin.tableRows() / origin.values().distinct().orElse(origin.tableRows()))
            .min()
            .orElse(1);
    boolean findsOne = found <= ROWS_IN_A_LOOK_UP || Estimate.keyedRows(columns).isPresent();
    return costs.lookUp + (findsOne ? 0 : (found - ROWS_IN_A_LOOK_UP) * 2 * costs.scan);
  }

  /**
   * Whether a key leads to stored rows. Rows that were sent have no index, and a store computes all
   * groups of a subquery before it joins them.
   */
  private static boolean reachesTable(Plan plan) {
    return plan instanceof Plan.Scan
        || (!(plan instanceof Plan.Aggregate)
            && plan.inputs().stream().anyMatch(CostModel::reachesTable));
  }

  private static boolean isIndexed(SiteKind kind, List<Estimate.ColumnEstimate> columns) {
    return kind != SiteKind.FILES && Estimate.isIndexed(columns, kind != SiteKind.KEY_VALUE_SERVER);
  }
}
