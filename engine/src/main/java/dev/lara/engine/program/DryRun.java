package dev.lara.engine.program;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.engine.exec.Profile;
import dev.lara.engine.query.QueryContext;
import dev.lara.engine.query.RealSums;
import dev.lara.language.bind.Formula;
import dev.lara.language.bind.Machine;
import dev.lara.language.bind.Stage;
import dev.lara.optimizer.PlacedPlan;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A machine that reads no data. */
final class DryRun implements Machine {
  private record Imagined(
      Estimate estimate, Optional<String> cluster, boolean isResident, boolean isDense)
      implements PlanCache.Sized {
    @Override
    public long rowCount() {
      return (long) estimate.rows();
    }

    @Override
    public void close() {}
  }

  private final QueryContext context;
  private final Calculator calculator;
  private final Execution execution;
  private final Optional<PlanCache> plans;
  private final Profile profile;
  private final ResidentPlans residents;
  private final LoopNotes loops;
  private double cost;

  /** With {@code plans}, the stages are planned, costed and noted in the profile. */
  DryRun(
      QueryContext context,
      Calculator calculator,
      Execution execution,
      Optional<PlanCache> plans,
      Profile profile) {
    this.context = context;
    this.calculator = calculator;
    this.execution = execution;
    this.plans = plans;
    this.profile = profile;
    this.residents =
        new ResidentPlans(context, plans.orElseGet(() -> new PlanCache(context)), execution);
    this.loops = new LoopNotes(profile);
  }

  boolean hasMetLoop() {
    return !loops.isEmpty();
  }

  /** Of the stages so far, in nanoseconds. */
  double cost() {
    return cost;
  }

  @Override
  public Held hold(Stage stage) {
    boolean resident = isResident(stage);
    Optional<PlacedPlan> placed = resident ? Optional.empty() : plan(stage, true);
    Estimate estimate =
        plans
            .map(cache -> cache.estimate(stage))
            .orElseGet(() -> Estimate.of(0, stage.header().types(), 0));
    cost += CostModel.pass(SiteKind.COLUMNAR, estimate.rows(), estimate.rows());
    return new Imagined(
        estimate,
        placed
            .map(plan -> plan.placement().root().site())
            .filter(site -> site.kind() == SiteKind.CLUSTER)
            .map(Site::name),
        resident,
        placed.flatMap(plan -> DenseStages.keeperOf(stage, plan, estimate, context)).isPresent());
  }

  @Override
  public Optional<List<List<@Nullable Object>>> fetch(Stage stage) {
    note(stage);
    return Optional.empty();
  }

  void note(Stage stage) {
    if (!isResident(stage)) {
      plan(stage, false);
    }
  }

  /** Notes a stage that would run on resident tables, for which the optimizer is not asked. */
  private boolean isResident(Stage stage) {
    Optional<ResidentStep> step =
        plans.flatMap(cache -> residents.choose(stage)).map(ResidentPlans.Compiled::step);
    step.ifPresent(
        it -> {
          it.expect(plans.orElseThrow().estimate(stage).rows());
          profile.add(it);
        });
    return step.isPresent();
  }

  @Override
  public void noteLoop(String name, long rounds, long bindings) {
    loops.note(name, rounds, bindings);
  }

  private Optional<PlacedPlan> plan(Stage stage, boolean held) {
    Optional<PlacedPlan> placed = plans.map(cache -> cache.plan(stage, held, execution).plan());
    if (placed.isPresent()) {
      if (Recursion.in(stage.expression(), context, newRuleLog()).isPresent()) {
        profile.add(
            (analyzed, start) ->
                LoopNotes.remark(
                    RecursionRun.NAME,
                    List.of(QueryContext.KEEP_RESIDENT),
                    List.of(RecursionRun.OUTLINE)));
      }
      if (LimitedRecursion.in(stage.expression()).isPresent()) {
        profile.add(
            (analyzed, start) ->
                LoopNotes.remark(RecursionRun.NAME, List.of(), List.of(LimitedRecursion.OUTLINE)));
      }
      profile.add(stage.title(), placed.get());
      cost += placed.get().placement().cost();
    }
    return placed;
  }

  @Override
  public Formula compile(Expr expr) {
    return calculator.compile(expr);
  }

  @Override
  public boolean isDryRun() {
    return true;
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
