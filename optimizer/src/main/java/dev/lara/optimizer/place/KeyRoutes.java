package dev.lara.optimizer.place;

import dev.lara.adapter.SiteKind;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Expr;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds where the keys of one piece of a plan could filter a fragment at its store. */
final class KeyRoutes {
  /**
   * A column of a plan that the hub can compute before the join. Equal plans at two places differ.
   */
  record Source(int piece, int column) {}

  /** An output column of a store's fragment. */
  record Target(int fragment, int column) {}

  /** The target needs only the rows whose value occurs in the source. */
  record Route(Source source, Target target) {}

  /**
   * Where a column's values come from.
   *
   * @param sources each holds every value of the column
   * @param targets dropping their rows with some value drops only rows with that value here
   */
  private record Lineage(List<Source> sources, List<Target> targets) {
    static final Lineage NONE = new Lineage(List.of(), List.of());

    Lineage and(Lineage other) {
      return new Lineage(
          Nodes.concat(sources, other.sources).stream().distinct().toList(),
          Nodes.concat(targets, other.targets).stream().distinct().toList());
    }

    Lineage onlyTargets() {
      return new Lineage(List.of(), targets);
    }

    Lineage onlySources() {
      return new Lineage(sources, List.of());
    }
  }

  private final Drafts drafts;
  private final List<Plan> pieces = new ArrayList<>();
  private final Set<Route> routes = new LinkedHashSet<>();
  private final IdentityHashMap<Plan, Boolean> steady = new IdentityHashMap<>();
  private final Set<Integer> traced = new HashSet<>();

  KeyRoutes(Drafts drafts) {
    this.drafts = drafts;
    trace(drafts.get(drafts.root()).plan());
  }

  Plan piece(int index) {
    return pieces.get(index);
  }

  /** By the piece that gives the keys, then by the fragment that takes them. */
  Map<Integer, Map<Integer, List<Route>>> routes() {
    return routes.stream()
        .collect(
            Collectors.groupingBy(
                route -> route.source.piece,
                TreeMap::new,
                Collectors.groupingBy(
                    route -> route.target.fragment, TreeMap::new, Collectors.toList())));
  }

  private List<Lineage> trace(Plan plan) {
    Plans.children(plan).stream().skip(plan.inputs().size()).forEach(this::trace);
    List<Lineage> columns =
        plan instanceof Plan.Join join
            ? trace(join)
            : plan instanceof Plan.Input input ? trace(input) : traceOther(plan);
    if (passesSourcesOn(plan) || !isRepeatable(plan)) {
      return columns;
    }
    // This node knows more than those below it, so it replaces them as the source.
    pieces.add(plan);
    return IntStream.range(0, columns.size())
        .mapToObj(
            i -> new Lineage(List.of(new Source(pieces.size() - 1, i)), columns.get(i).targets))
        .toList();
  }

  private static boolean passesSourcesOn(Plan plan) {
    return plan instanceof Plan.Join
        || ((plan instanceof Plan.Project || plan instanceof Plan.Filter)
            && passesSourcesOn(plan.inputs().get(0)));
  }

  /** Whether the hub can compute the plan by itself, and gets the same keys each time. */
  private boolean isRepeatable(Plan plan) {
    return isSteady(plan) && !Facts.isCorrelated(plan);
  }

  /** This is asked of every node above it too, so the answers are kept. */
  private boolean isSteady(Plan plan) {
    Boolean known = steady.get(plan);
    if (known == null) {
      known = isSteadyStep(plan) && Plans.children(plan).stream().allMatch(this::isSteady);
      steady.put(plan, known);
    }
    return known;
  }

  private static boolean isSteadyStep(Plan step) {
    if (step instanceof Plan.Scan
        || step instanceof Plan.Sort
        || !Hazard.of(step.exprs()).isMovable()) {
      return false;
    }
    return !(step instanceof Plan.Aggregate aggregate)
        || aggregate.calls().stream()
            .allMatch(
                call ->
                    call.type().kind().isExact() && call.function() != AggregateFunction.ANY_VALUE);
  }

  private List<Lineage> trace(Plan.Input input) {
    if (!drafts.has(input.id()) || !traced.add(input.id())) {
      return untraced(input);
    }
    Drafts.Draft draft = drafts.get(input.id());
    List<Lineage> inside =
        Fragment.inputsOf(draft.plan()).isEmpty() ? untraced(input) : trace(draft.plan());
    boolean isStore =
        !drafts.sites().isHub(draft.site()) && draft.site().kind() != SiteKind.COMPUTE;
    return IntStream.range(0, inside.size())
        .mapToObj(
            i ->
                isStore
                    ? new Lineage(List.of(), List.of(new Target(input.id(), i)))
                    : inside.get(i).onlyTargets())
        .toList();
  }

  private List<Lineage> traceOther(Plan plan) {
    List<List<Lineage>> inputs = plan.inputs().stream().map(this::trace).toList();
    if (plan instanceof Plan.Filter) {
      return inputs.get(0);
    } else if (plan instanceof Plan.Project project && !Nodes.hasWindow(project)) {
      return project.exprs().stream().map(expr -> of(expr, inputs.get(0))).toList();
    } else if (plan instanceof Plan.Aggregate aggregate && aggregate.groupingSets().isEmpty()) {
      return Nodes.concat(
          aggregate.keys().stream().map(key -> of(key, inputs.get(0))).toList(),
          Collections.nCopies(aggregate.calls().size(), Lineage.NONE));
    } else if (Nodes.isUnionAll(plan)) {
      return IntStream.range(0, Nodes.width(plan))
          .mapToObj(
              i ->
                  inputs.stream()
                      .map(branch -> branch.get(i).onlyTargets())
                      .reduce(Lineage.NONE, Lineage::and))
          .toList();
    }
    return untraced(plan);
  }

  private List<Lineage> trace(Plan.Join join) {
    List<Lineage> left = trace(join.left());
    List<Lineage> right = trace(join.right());
    if (join.kind() == JoinKind.FULL) {
      return untraced(join);
    }
    boolean dropsLeft = join.kind() == JoinKind.INNER || join.kind() == JoinKind.SEMI;
    List<Lineage> leftOut = new ArrayList<>(left);
    List<Lineage> rightOut =
        new ArrayList<>(dropsLeft ? right : right.stream().map(Lineage::onlySources).toList());
    JoinKeys keys = JoinKeys.of(join);
    for (int i = 0; i < keys.left().size(); i++) {
      Lineage a = of(keys.left().get(i), left);
      Lineage b = of(keys.right().get(i), right);
      connect(a, b);
      merge(leftOut, keys.left().get(i), dropsLeft ? b : b.onlyTargets());
      if (dropsLeft) {
        connect(b, a);
        merge(rightOut, keys.right().get(i), a);
      }
    }
    return join.kind().keepsRightColumns() ? Nodes.concat(leftOut, rightOut) : leftOut;
  }

  private void connect(Lineage from, Lineage to) {
    from.sources.forEach(
        source -> to.targets.forEach(target -> routes.add(new Route(source, target))));
  }

  private static void merge(List<Lineage> columns, Expr key, Lineage equal) {
    if (Simplifier.withoutWidening(key) instanceof Expr.Ref ref) {
      columns.set(ref.index(), columns.get(ref.index()).and(equal));
    }
  }

  private static Lineage of(Expr expr, List<Lineage> columns) {
    return Simplifier.withoutWidening(expr) instanceof Expr.Ref ref
        ? columns.get(ref.index())
        : Lineage.NONE;
  }

  private static List<Lineage> untraced(Plan plan) {
    return Collections.nCopies(Nodes.width(plan), Lineage.NONE);
  }
}
