package dev.lara.engine.program;

import com.google.common.base.Suppliers;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Facts;
import dev.lara.engine.query.QueryContext;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.bind.Machine;
import dev.lara.language.bind.Stage;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.resident.Residence;
import dev.lara.resident.ResidentQuery;
import dev.lara.resident.ResidentRows;
import dev.lara.resident.ResidentTable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Recursion} a round at a time. At first each round is a query, which sends the keys
 * found last to the graph's store. Once those queries have cost as much as reading the graph would,
 * it is read and indexed, so the whole never costs much more than twice the better of the two ways.
 * For a graph whose index would be kept, the queries of earlier statements count too.
 */
final class RecursionRun {
  static final String NAME = "recursion";

  /** What EXPLAIN says of a recursion that it does not run. */
  static final String OUTLINE =
      "runs as a loop that sends each round's keys to the graph's store, and indexes the graph once that"
          + " is cheaper; the plan below is used if that does not fit";

  /** What a round's queries cost besides the work that the optimizer counts, in nanoseconds. */
  private static final double NANOS_PER_ROUND = 5e6;

  /**
   * A plan serves frontiers of many sizes, so its own cost says little of the edges that it meets.
   */
  private static final double NANOS_PER_MATCH = 500;

  private static final double NANOS_PER_ROW_INDEXED = 100;

  /**
   * A store that could run the whole recursion lies in this process, and gives all its rows at once
   * many times as quickly as a query's matches. A large frontier also leads to a larger one.
   */
  private static final double NANOS_PER_LOCAL_ROW = 40;

  private static final double NANOS_PER_LOCAL_MATCH = 3000;

  /** One that goes on for longer may have no end, and a reader who stops early. */
  private static final int MOST_ROUNDS = 1_000_000;

  private final Recursion recursion;
  private final Stage whole;
  private final ProgramRun run;
  private final QueryContext context;
  private final Map<Integer, Machine.Held> tables;
  private final List<Stage> graph = new ArrayList<>();
  private final int previous;
  private final boolean local;
  private final Stage matches;
  private final Stage sendingKeys;
  private final Stage onIndexes;
  private final Optional<ResidentPlans.Compiled> compiled;
  private final Supplier<Double> price = Suppliers.memoize(this::priceOfGraph);
  private double spent;
  private boolean indexed;

  RecursionRun(Recursion recursion, Stage whole, ProgramRun run, QueryContext context) {
    this.recursion = recursion;
    this.whole = whole;
    this.run = run;
    this.context = context;
    this.tables = new HashMap<>(whole.tables());
    this.previous = Substages.freeSlot(whole);
    this.local = recursion.fitsItsStore(context.namespace());
    Plan next = recursion.nextOver(previous);
    Plan inner = withGraphHeld(next);
    this.matches = stage("rows found next", next, true);
    this.sendingKeys = stage("rows found next", withoutRepeats(next), true);
    this.onIndexes = stage("rows found next", withoutRepeats(inner), true);
    this.compiled = run.residents().compiled(onIndexes, ResidentQuery.Mode.RECURSION);
  }

  private Plan withoutRepeats(Plan rows) {
    return recursion.all() ? rows : Nodes.distinct(rows, Exprs.refs(rows.types()));
  }

  /** The plan with a slot for each part that is the same in all rounds. */
  private Plan withGraphHeld(Plan plan) {
    boolean steady =
        Plans.find(plan, Plan.Input.class).stream().noneMatch(input -> input.id() == previous);
    if (!steady || startsWithJoin(plan)) {
      return plan.withInputs(plan.inputs().stream().map(this::withGraphHeld).toList());
    } else if (Plans.find(plan, Plan.Scan.class).isEmpty() || Facts.isCorrelated(plan)) {
      return plan;
    }
    graph.add(stage("graph of the " + NAME, plan, false));
    return new Plan.Input(previous + graph.size(), plan.types());
  }

  /** Tables that are joined with each other are indexed apart, as their join may be far larger. */
  private static boolean startsWithJoin(Plan plan) {
    return plan instanceof Plan.Join
        || ((plan instanceof Plan.Project || plan instanceof Plan.Filter)
            && startsWithJoin(plan.inputs().get(0)));
  }

  private Stage stage(String purpose, Plan plan, boolean inRound) {
    return Substages.of(purpose, plan, whole, Optional.of(NAME).filter(it -> inRound));
  }

  private Stage current(Stage stage) {
    return Substages.over(stage, tables);
  }

  /** All its rows, or nothing if it is better left to the hub, which spills and can stop early. */
  Optional<Kept> run() {
    if (compiled.isEmpty() && local) {
      return Optional.empty();
    }
    Stage first = stage("rows found first", recursion.first(), false);
    Residence residence = run.residents().residence().orElseThrow();
    long rounds = 0;
    run.noteLoop(NAME, 0, 1);
    try (ResidentRows found = residence.collect(first.header(), !recursion.all())) {
      for (Kept rows = run.hold(current(first)); rows != null && rounds < MOST_ROUNDS; rounds++) {
        Optional<ResidentTable> fresh = run.resident(rows).flatMap(found::add);
        rows.close();
        if (fresh.isEmpty()) {
          break;
        }
        try (Kept frontier = run.keep(fresh.get())) {
          if (frontier.rowCount() == 0) {
            return found.toTable().map(run::keep);
          }
          tables.put(previous, frontier);
          rows = round();
        }
      }
      return Optional.empty();
    } finally {
      run.noteLoop(NAME, rounds, 0);
      for (int i = 1; i <= graph.size(); i++) {
        Optional.ofNullable(tables.get(previous + i)).ifPresent(Machine.Held::close);
      }
    }
  }

  /** Null if no way is left. */
  private @Nullable Kept round() {
    if (!indexed) {
      Stage asking = current(sendingKeys);
      double cost =
          run.cost(asking)
              + NANOS_PER_ROUND
              + run.estimate(current(matches)).rows()
                  * (local ? NANOS_PER_LOCAL_MATCH : NANOS_PER_MATCH);
      spent += cost;
      for (Stage part : graph) {
        spent = Math.max(spent, run.reuse().spendWithout(current(part), cost));
      }
      if (spent < price.get()) {
        return run.holdPlaced(asking);
      } else if (compiled.isEmpty() || !readGraph()) {
        return null;
      }
      indexed = true;
    }
    return run.holdResident(compiled.orElseThrow(), current(onIndexes)).orElse(null);
  }

  private double priceOfGraph() {
    double nanos = 0;
    for (Stage part : graph) {
      Stage stage = current(part);
      if (!run.reuse().isRemembered(stage)) {
        double rows = run.estimate(stage).rows();
        nanos +=
            (local ? rows * NANOS_PER_LOCAL_ROW : run.cost(stage)) + rows * NANOS_PER_ROW_INDEXED;
      }
    }
    return nanos;
  }

  /** Whole, the graph may not fit, or hold a value that is an error where no round reaches it. */
  private boolean readGraph() {
    try {
      for (int i = 0; i < graph.size(); i++) {
        Stage stage = current(graph.get(i));
        if (!run.reuse().isRemembered(stage) && !ResidentPlans.fits(run.estimate(stage), context)) {
          return false;
        }
        tables.put(previous + i + 1, run.hold(stage));
      }
      return true;
    } catch (LaraException e) {
      if (e.kind() != ErrorKind.BAD_VALUE) {
        throw e;
      }
      return false;
    }
  }
}
