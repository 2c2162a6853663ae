package dev.lara.engine.program;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.engine.exec.Profile;
import dev.lara.language.bind.Formula;
import dev.lara.language.bind.Machine;
import dev.lara.language.bind.Stage;
import dev.lara.optimizer.PlacedPlan;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.plan.Expr;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A machine that reads no data.
 *
 * @param plans present if the stages are to be planned and noted in the profile, for EXPLAIN
 */
record DryRun(
    Calculator calculator, Execution execution, Optional<PlanCache> plans, Profile profile)
    implements Machine {
  private record Imagined(Estimate estimate, Optional<String> cluster) implements PlanCache.Sized {
    @Override
    public void close() {}
  }

  @Override
  public Held hold(Stage stage) {
    Optional<PlacedPlan> placed = plans.map(cache -> cache.plan(stage, true).plan());
    placed.ifPresent(plan -> profile.add(stage.purpose(), plan));
    return new Imagined(
        plans
            .map(cache -> cache.estimate(stage))
            .orElseGet(() -> Estimate.of(0, stage.header().types(), 0)),
        placed
            .map(plan -> plan.placement().root().site())
            .filter(site -> site.kind() == SiteKind.CLUSTER)
            .map(Site::name));
  }

  @Override
  public Optional<List<List<@Nullable Object>>> fetch(Stage stage) {
    note(stage);
    return Optional.empty();
  }

  void note(Stage stage) {
    plans.ifPresent(cache -> profile.add(stage.purpose(), cache.plan(stage, false).plan()));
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
  public void checkCancelled() {
    execution.checkCancelled();
  }
}
