package dev.lara.sql;

import dev.lara.algebra.DerivedTable;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.catalog.Relation;
import dev.lara.error.Position;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import dev.lara.sql.named.NamedPlans;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** The WITH queries and views of one query. Each is bound once, however often it is used. */
final class NamedQueries {
  /** A query is computed at once if writing its names out makes it this many times as long. */
  private static final int MOST_EXPANSION = 6;

  /** With fewer nodes than this it is still quick to plan, and each use keeps its own filters. */
  private static final int MOST_NODES_WRITTEN_OUT = 250;

  private static final class Entry {
    final BoundQuery query;
    final boolean held;
    int uses;

    Entry(BoundQuery query, boolean held) {
      this.query = query;
      this.held = held;
    }
  }

  private final Environment environment;
  private final Map<Object, Entry> entries = new HashMap<>();

  NamedQueries(Environment environment) {
    this.environment = environment;
  }

  /** A view. Each use draws its own random numbers. */
  BoundQuery view(Relation.View view, Supplier<BoundQuery> binding) {
    return use(
        List.of(view.name(), view.text(), view.authority()),
        new Sharing.Name(view.name(), Position.START, false),
        binding,
        false);
  }

  /** A WITH query. All its uses see the same random numbers. */
  BoundQuery with(Scope.With with) {
    return use(with.identity(), with.name(), with::query, true);
  }

  private BoundQuery use(
      Object definition, Sharing.Name name, Supplier<BoundQuery> binding, boolean drawsOnce) {
    Entry entry = entries.get(definition);
    if (entry == null) {
      entry = define(name, binding.get());
      entries.put(definition, entry);
    }
    if (++entry.uses == 2) {
      noteRepeat(name, entry, drawsOnce);
    }
    return entry.query;
  }

  private Entry define(Sharing.Name name, BoundQuery query) {
    Sharing sharing = environment.sharing();
    boolean overgrown = isOvergrown(query.plan());
    if ((!overgrown && !sharing.isComputedOnce(name)) || Facts.isCorrelated(query.plan())) {
      return new Entry(query, false);
    } else if (overgrown) {
      sharing.noteOvergrowth();
    }
    BoundQuery held =
        environment.hold(
            name.text(), new BoundQuery(NamedPlans.carried(query.plan()), query.names()));
    return new Entry(
        new BoundQuery(NamedPlans.castTo(held.plan(), query.plan().types()), held.names()), true);
  }

  private void noteRepeat(Sharing.Name name, Entry entry, boolean drawsOnce) {
    Plan plan = entry.query.plan();
    boolean random = Plans.containsExpr(plan, expr -> Exprs.is(expr, ScalarFunction.RANDOM));
    boolean correlated = Facts.isCorrelated(plan);
    if (random && drawsOnce && correlated) {
      throw Syntax.unsupported("using a correlated WITH query that calls random() twice");
    } else if (random && drawsOnce) {
      environment.sharing().require(name);
    } else if (!random && !correlated && (entry.held || computes(plan))) {
      // Held whole, it would be computed for rows and columns that no use reads, and might fail
      // there.
      environment.sharing().noteRepeat(name, Hazard.of(NamedPlans.plain(plan)) == Hazard.NONE);
    }
  }

  /** Reading a table twice is left to the optimizer, which can filter each read. */
  private static boolean computes(Plan plan) {
    boolean onlyPicks =
        (plan instanceof Plan.Project project && !Nodes.hasWindow(project))
            || plan instanceof Plan.Filter;
    return onlyPicks
        ? Plans.children(plan).stream().anyMatch(NamedQueries::computes)
        : !plan.inputs().isEmpty() || DerivedTable.handle(plan, LaraRel.class).isPresent();
  }

  private static boolean isOvergrown(Plan plan) {
    IdentityHashMap<Plan, Double> sizes = new IdentityHashMap<>();
    return writtenOut(plan, sizes)
        > Math.max(MOST_NODES_WRITTEN_OUT, MOST_EXPANSION * sizes.size());
  }

  private static double writtenOut(Plan plan, IdentityHashMap<Plan, Double> sizes) {
    Double size = sizes.get(plan);
    if (size == null) {
      size = 1 + Plans.children(plan).stream().mapToDouble(child -> writtenOut(child, sizes)).sum();
      sizes.put(plan, size);
    }
    return size;
  }
}
