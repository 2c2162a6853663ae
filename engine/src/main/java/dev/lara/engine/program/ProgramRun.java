package dev.lara.engine.program;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.engine.exec.Bindings;
import dev.lara.engine.exec.Profile;
import dev.lara.engine.query.QueryContext;
import dev.lara.engine.query.RealSums;
import dev.lara.hub.HeldTable;
import dev.lara.hub.Hub;
import dev.lara.language.bind.Evaluation;
import dev.lara.language.bind.Formula;
import dev.lara.language.bind.Machine;
import dev.lara.language.bind.Stage;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.optimizer.place.Fragment;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.resident.ResidentTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The machine of one run. What it still holds when the execution ends is dropped then. */
final class ProgramRun implements Machine {
  private final QueryContext context;
  private final PlanCache plans;
  private final Calculator calculator;
  private final Execution execution;
  private final Profile profile;
  private final RuleLog rules;
  private final ResidentPlans residents;
  private final LoopNotes loops;
  private final Reuse reuse;
  private final Set<Kept> kept = ConcurrentHashMap.newKeySet();

  /** Whether a loop has begun, or is known to come. */
  private boolean looping;

  ProgramRun(
      QueryContext context,
      PlanCache plans,
      Calculator calculator,
      Execution execution,
      Profile profile,
      boolean hasLoop) {
    this.looping = hasLoop;
    this.context = context;
    this.plans = plans;
    this.calculator = calculator;
    this.execution = execution;
    this.profile = profile;
    this.rules = context.newRuleLog(execution);
    this.residents = new ResidentPlans(context, plans, execution);
    this.loops = new LoopNotes(profile);
    this.reuse =
        new Reuse(
            residents.residence().filter(it -> rules.allows(QueryContext.REUSE_INDEX)),
            context.namespace(),
            execution,
            profile);
    execution.share(
        this, Execution.Resource.class, () -> () -> List.copyOf(kept).forEach(Kept::close));
  }

  @Override
  public Kept hold(Stage given) {
    Stage stage = withRecursionsRun(given);
    Optional<Lineage> lineage = reuse.lineage(stage);
    Optional<ResidentTable> known = lineage.flatMap(it -> reuse.recall(stage, it));
    Optional<HeldTable> arrays = lineage.flatMap(it -> reuse.recallArrays(stage, it));
    if (known.isPresent() || arrays.isPresent()) {
      Kept table = keep(arrays.orElseGet(known::orElseThrow), lineage);
      known.ifPresent(table::adopt);
      return table;
    }
    return lineage.isPresent() && reuse.mayWait(stage, lineage.get())
        ? keep(new Deferred(stage.header(), () -> compute(stage, lineage)), lineage)
        : compute(stage, lineage);
  }

  private Kept compute(Stage stage, Optional<Lineage> lineage) {
    HeldTable rows = runResident(stage).<HeldTable>map(it -> it).orElseGet(() -> runPlaced(stage));
    if (rows instanceof ResidentTable table) {
      lineage.ifPresent(it -> reuse.remember(it, table));
    }
    return keep(rows, lineage);
  }

  /** Holds a stage's rows by a plan of the optimizer's. */
  Kept holdPlaced(Stage stage) {
    return keep(runPlaced(stage));
  }

  Optional<Kept> holdResident(ResidentPlans.Compiled compiled, Stage stage) {
    return runResident(compiled, stage).map(this::keep);
  }

  private HeldTable runPlaced(Stage stage) {
    PlanCache.Planned planned = plan(stage, true);
    if (DenseStages.readsStore(planned.plan())) {
      Estimate expected = estimate(stage);
      Shipment rows = rows(stage, planned);
      Optional<Site> keeper = DenseStages.keeperOf(stage, planned.plan(), expected, context);
      if (keeper.isPresent()) {
        return context
            .executor()
            .holdAsArrays(rows.open(), stage.header(), keeper.get(), execution);
      }
      // What a loop reads from a store is nearly always for the kernels, so it goes straight there.
      Optional<ResidentTable> loaded =
          residents
              .residence()
              .filter(it -> looping && ResidentPlans.fits(expected, context))
              .flatMap(it -> it.load(rows, execution));
      if (loaded.isPresent()) {
        return loaded.get();
      }
    }
    return context
        .executor()
        .hold(planned.plan(), stage.header(), bindings(stage, planned), execution, profile);
  }

  private Optional<ResidentTable> runResident(Stage stage) {
    return residents.choose(stage).flatMap(compiled -> runResident(compiled, stage));
  }

  private Optional<ResidentTable> runResident(ResidentPlans.Compiled compiled, Stage stage) {
    Optional<ResidentTable> rows = residents.run(compiled, stage, execution);
    rows.ifPresent(unused -> profile.add(compiled.step()));
    return rows;
  }

  Kept keep(HeldTable rows) {
    return keep(rows, Optional.empty());
  }

  private Kept keep(HeldTable rows, Optional<Lineage> lineage) {
    Kept table = new Kept(rows, lineage, kept::remove);
    kept.add(table);
    return table;
  }

  Reuse reuse() {
    return reuse;
  }

  ResidentPlans residents() {
    return residents;
  }

  Optional<ResidentTable> resident(Kept table) {
    return residents.residence().flatMap(residence -> table.resident(residence, execution));
  }

  double cost(Stage stage) {
    return plans.plan(stage, true, execution).plan().placement().cost();
  }

  Estimate estimate(Stage stage) {
    return plans.estimate(stage);
  }

  /** Computes the recursions of a stage that run as loops, and goes on with one that reads them. */
  private Stage withRecursionsRun(Stage stage) {
    if (stage.loop().isPresent()) {
      return stage;
    }
    LimitedRecursion limited = LimitedRecursion.in(stage.expression()).orElse(null);
    if (limited != null) {
      return withRecursionsRun(Substages.replace(stage, limited.node(), limited.run(stage, this)));
    }
    return Recursion.in(stage.expression(), context, rules)
        .flatMap(
            recursion ->
                new RecursionRun(recursion, stage, this, context)
                    .run()
                    .map(
                        rows ->
                            withRecursionsRun(Substages.replace(stage, recursion.node(), rows))))
        .orElse(stage);
  }

  @Override
  public boolean bindsLoopsOnce() {
    return rules.allows(QueryContext.BIND_LOOP_ONCE);
  }

  @Override
  public void noteLoop(String name, long rounds, long bindings) {
    loops.note(name, rounds, bindings);
    reuse.noteLoop();
    looping = true;
    for (Kept table : kept) {
      if (table.isDense()) {
        table.lineage().ifPresent(it -> reuse.rememberArrays(it, table.rows()));
      }
    }
  }

  @Override
  public Optional<List<List<@Nullable Object>>> fetch(Stage stage) {
    Optional<Lineage> lineage = reuse.lineage(stage);
    Optional<ResidentTable> resident =
        lineage.flatMap(it -> reuse.recall(stage, it)).or(() -> runResident(stage));
    try {
      List<List<@Nullable Object>> rows =
          resident.<Shipment>map(it -> it).orElseGet(() -> rows(stage)).open().toRows();
      lineage.ifPresent(it -> reuse.noteFetched(it, stage.header(), rows));
      return Optional.of(rows);
    } finally {
      resident.ifPresent(ResidentTable::close);
    }
  }

  /** An output's rows. A fault in computing them points at its statement. */
  Shipment output(Evaluation.Output output) {
    Stage stage = withRecursionsRun(output.stage());
    Shipment rows =
        runResident(stage)
            .<Shipment>map(it -> new Shipment.Streamed(stage.header(), keep(it).rows()::open))
            .orElseGet(() -> rows(stage));
    return output
        .position()
        .<Shipment>map(
            position ->
                new Shipment.Streamed(
                    rows.header(),
                    () ->
                        new BatchStream() {
                          private final BatchStream source = position.around(rows::open);

                          @Override
                          public @Nullable Batch next() {
                            return position
                                .around(() -> Optional.ofNullable(source.next()))
                                .orElse(null);
                          }

                          @Override
                          public void close() {
                            source.close();
                          }
                        }))
        .orElseGet(
            () ->
                output.header().equals(output.stage().header())
                    ? rows
                    : new Shipment.Streamed(output.header(), rows::open));
  }

  /** A stage's rows, which are computed when they are read. */
  private Shipment rows(Stage stage) {
    return rows(stage, plan(stage, false));
  }

  private Shipment rows(Stage stage, PlanCache.Planned planned) {
    return new Shipment.Streamed(
        stage.header(),
        () ->
            context.executor().stream(
                planned.plan(), bindings(stage, planned), execution, profile));
  }

  private PlanCache.Planned plan(Stage stage, boolean held) {
    PlanCache.Planned planned = plans.plan(stage, held, execution);
    profile.add(stage.title(), planned.plan());
    return planned;
  }

  private Bindings bindings(Stage stage, PlanCache.Planned planned) {
    Map<Integer, Shipment> tables = new HashMap<>();
    planned
        .slots()
        .forEach(
            (number, slot) -> {
              if (stage.tables().get(slot) instanceof Kept table) {
                tables.put(
                    number,
                    stage.repeating().contains(slot)
                        ? whereItIsRead(table, number, planned)
                        : table.rows());
              }
            });
    return new Bindings(
        number -> requireNonNull(stage.scalars().get(planned.slots().get(number))).orElseThrow(),
        tables,
        context.scalars().coercions(),
        execution);
  }

  /** A table that every round reads is sent only once to the one site that reads it. */
  private Shipment whereItIsRead(Kept table, int input, PlanCache.Planned planned) {
    List<Site> readers =
        planned.plan().placement().fragments().stream()
            .filter(fragment -> fragment.inputs().contains(input))
            .map(Fragment::site)
            .toList();
    if (readers.stream().map(Site::name).distinct().count() != 1) {
      return table.rows();
    }
    Site reader = readers.get(0);
    return reader.kind() == SiteKind.CLUSTER
        ? table.on(reader, execution)
        : reader instanceof Hub hub ? table.in(hub, execution) : table.rows();
  }

  @Override
  public Formula compile(Expr expr) {
    return calculator.compile(expr);
  }

  @Override
  public boolean isDryRun() {
    return false;
  }

  @Override
  public Plan sized(Plan query) {
    return RealSums.spellOut(query, context.namespace()::statistics);
  }

  @Override
  public RuleLog newRuleLog() {
    return context.newRuleLog(execution);
  }

  @Override
  public void checkCancelled() {
    execution.checkCancelled();
  }
}
