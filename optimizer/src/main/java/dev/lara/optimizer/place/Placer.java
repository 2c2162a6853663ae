package dev.lara.optimizer.place;

import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Translation;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.rows.Tidying;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.site.Shipped;
import dev.lara.optimizer.site.Sites;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * Turns a plan from the search into fragments. It settles what the search cannot, because it makes
 * one fragment's cost depend on another's: keys and small tables that are sent between stores, and
 * work that moves to the kernels or a cluster.
 */
public final class Placer {
  static final String BIND_SCALAR = "BindScalar";
  static final String SEND_KEYS = "SendKeys";
  static final String SHIP_TABLE = "ShipTable";
  static final String MERGE_SCANS = "MergeScans";
  static final String USE_KERNELS = "UseKernels";
  static final String USE_CLUSTER = "UseCluster";
  public static final String SHARE = "ShareSubexpression";

  public static final List<String> RULE_NAMES =
      List.of(BIND_SCALAR, SEND_KEYS, SHIP_TABLE, USE_KERNELS, USE_CLUSTER, SHARE, MERGE_SCANS);

  private final Sites sites;
  private final Estimator estimator;
  private final Optional<String> forced;
  private final RuleLog log;

  /** {@code forced} names the site that gets whatever it can run. */
  public Placer(Sites sites, Estimator estimator, Optional<String> forced, RuleLog log) {
    this.sites = sites;
    this.estimator = estimator;
    this.forced = forced;
    this.log = log;
  }

  /** Reads whole tables, and leaves everything else to the hub. */
  public Placement wholeTables(Plan plan) {
    Drafts drafts = new Drafts(plan, sites, estimator);
    readTables(drafts, Placer::wholeTable);
    new HubOverflow(drafts).apply();
    new HubStages(drafts).apply();
    return new Placement(fragments(drafts), List.of());
  }

  /** Places a plan for the hub, which reads what the stores compute as {@link Shipped} tables. */
  public Placement place(Plan plan) {
    boolean allOnHub = forced.filter(sites.hub().name()::equals).isPresent();
    Tidying tidying = new Tidying(log);
    Drafts drafts =
        new Drafts(
            tidying.prune(tidying.tidy(allOnHub ? Shipped.inline(plan) : plan)), sites, estimator);
    List<String> notes = List.of();
    if (allOnHub) {
      readTables(drafts, (scan, read) -> read.apply(scan));
    } else {
      notes = new Splitter(drafts, log, forced.isEmpty()).split();
      if (log.allows(SHARE)) {
        OrderedRead.alignTwins(drafts);
      }
      UseCluster clusters = new UseCluster(forced, log);
      Optional<Drafts> remote =
          clusters.apply(
              drafts, trial -> locally(trial, new UseKernels(forced, log.fork()), log.fork()));
      UseKernels kernels = new UseKernels(forced, log);
      drafts = remote.isPresent() ? remote.get() : locally(drafts, kernels, log);
      if (remote.isEmpty() && forced.isEmpty()) {
        new MergeScans(drafts, log).apply();
      }
      // What kept a step out of the stores no longer says where it runs.
      notes =
          Nodes.concat(
              remote.isPresent() ? List.of() : notes,
              Nodes.concat(clusters.notes(), kernels.notes()));
    }
    new HubOverflow(drafts).apply();
    new ShareSubexpression(drafts, log).apply();
    new HubStages(drafts).apply();
    return new Placement(fragments(drafts), notes);
  }

  private Drafts locally(Drafts drafts, UseKernels kernels, RuleLog into) {
    return send(kernels.apply(drafts, trial -> send(trial, into.fork())), into);
  }

  private Drafts send(Drafts drafts, RuleLog into) {
    Drafts shipped = new ShipTable(forced, into).apply(drafts);
    new SendKeys(shipped, into).apply();
    return shipped;
  }

  /** Leaves everything but the scans on the hub. */
  private void readTables(
      Drafts drafts, BiFunction<Plan.Scan, Function<Plan.Scan, Plan>, Plan> reader) {
    Map<Plan.Scan, Plan> read = new HashMap<>();
    Function<Plan.Scan, Plan> once =
        scan ->
            read.computeIfAbsent(
                scan, unused -> drafts.add(sites.stores().apply(scan.table().store()), scan));
    Drafts.Draft root = drafts.get(drafts.root());
    drafts.set(
        drafts.root(),
        root.with(
            Plans.rewrite(
                root.plan(),
                node -> node instanceof Plan.Scan scan ? reader.apply(scan, once) : node)));
  }

  private static Plan wholeTable(Plan.Scan scan, Function<Plan.Scan, Plan> read) {
    Plan whole = read.apply(Plan.Scan.of(scan.table()));
    return Nodes.project(
        whole, scan.columns().stream().map(Exprs.refs(whole.types())::get).toList());
  }

  private List<Fragment> fragments(Drafts drafts) {
    List<Integer> ids = new ArrayList<>(drafts.live());
    // A root that only hands on one fragment's rows would copy them through the hub for nothing.
    while (drafts.get(ids.get(ids.size() - 1)).plan() instanceof Plan.Input only
        && drafts.has(only.id())) {
      ids.remove(ids.size() - 1);
    }
    return ids.stream().map(id -> fragment(id, drafts)).toList();
  }

  private static Fragment fragment(int id, Drafts drafts) {
    Drafts.Draft draft = drafts.get(id);
    Translation translation = draft.site().translate(draft.plan());
    if (translation instanceof Translation.Declined declined) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED, draft.site().name() + " cannot run this: " + declined.reason());
    }
    return new Fragment(
        id,
        draft.site(),
        draft.plan(),
        ((NativeQuery) translation).text(),
        drafts.estimator().input(id).rows(),
        drafts.cost(draft.site(), draft.plan()),
        draft.keyLimits(),
        Fragment.inputsOf(draft.plan()),
        drafts.estimator().fingerprint(id));
  }
}
