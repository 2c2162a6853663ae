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
import dev.lara.engine.exec.ClusterTable;
import dev.lara.engine.exec.Profile;
import dev.lara.engine.query.QueryContext;
import dev.lara.hub.HeldTable;
import dev.lara.language.bind.Evaluation;
import dev.lara.language.bind.Formula;
import dev.lara.language.bind.Machine;
import dev.lara.language.bind.Stage;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.optimizer.place.Fragment;
import dev.lara.plan.Expr;
import java.time.Instant;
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
  private final Instant now;
  private final Set<Kept> kept = ConcurrentHashMap.newKeySet();

  /** A table in the hub, or on the site that made it. */
  private final class Kept implements PlanCache.Sized {
    final HeldTable rows;
    private final Map<String, Optional<ClusterTable>> copies = new HashMap<>();

    Kept(HeldTable rows) {
      this.rows = rows;
    }

    @Override
    public Estimate estimate() {
      return Estimate.of(
          (double) rows.rowCount().orElse(0), rows.header().types(), rows.header().keys().size());
    }

    @Override
    public Optional<String> cluster() {
      return rows instanceof ClusterTable table ? Optional.of(table.site()) : Optional.empty();
    }

    /** The rows as a table of a cluster, to which they are sent once. */
    synchronized Shipment on(Site cluster) {
      return cluster().isPresent()
          ? rows
          : copies
              .computeIfAbsent(
                  cluster.name(), unused -> ClusterTable.upload(cluster, rows, execution))
              .<Shipment>map(copy -> copy)
              .orElse(rows);
    }

    @Override
    public synchronized void close() {
      kept.remove(this);
      copies.values().forEach(copy -> copy.ifPresent(ClusterTable::close));
      rows.close();
    }
  }

  ProgramRun(
      QueryContext context,
      PlanCache plans,
      Calculator calculator,
      Execution execution,
      Profile profile,
      Instant now) {
    this.context = context;
    this.plans = plans;
    this.calculator = calculator;
    this.execution = execution;
    this.profile = profile;
    this.now = now;
    execution.share(
        this, Execution.Resource.class, () -> () -> List.copyOf(kept).forEach(Kept::close));
  }

  @Override
  public Held hold(Stage stage) {
    PlanCache.Planned planned = plan(stage, true);
    Kept table =
        new Kept(
            context
                .executor()
                .hold(
                    planned.plan(), stage.header(), bindings(stage, planned), execution, profile));
    kept.add(table);
    return table;
  }

  @Override
  public Optional<List<List<@Nullable Object>>> fetch(Stage stage) {
    return Optional.of(rows(stage).open().toRows());
  }

  /** An output's rows. A fault in computing them points at its statement. */
  Shipment output(Evaluation.Output output) {
    Shipment rows = rows(output.stage());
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
    PlanCache.Planned planned = plan(stage, false);
    return new Shipment.Streamed(
        stage.header(),
        () ->
            context.executor().stream(
                planned.plan(), bindings(stage, planned), execution, profile));
  }

  private PlanCache.Planned plan(Stage stage, boolean held) {
    PlanCache.Planned planned = plans.plan(stage, held, execution);
    profile.add(stage.purpose(), planned.plan());
    return planned;
  }

  private Bindings bindings(Stage stage, PlanCache.Planned planned) {
    Map<Integer, Shipment> tables = new HashMap<>();
    planned
        .slots()
        .forEach(
            (number, slot) -> {
              if (stage.tables().get(slot) instanceof Kept table) {
                Optional<Site> cluster =
                    stage.repeating().contains(slot)
                        ? onlyClusterReading(number, planned)
                        : Optional.empty();
                tables.put(number, cluster.map(table::on).orElse(table.rows));
              }
            });
    return new Bindings(
        number -> requireNonNull(stage.scalars().get(planned.slots().get(number))).orElseThrow(),
        tables,
        context.scalars().coercions(),
        now);
  }

  private static Optional<Site> onlyClusterReading(int input, PlanCache.Planned planned) {
    List<Site> readers =
        planned.plan().placement().fragments().stream()
            .filter(fragment -> fragment.inputs().contains(input))
            .map(Fragment::site)
            .toList();
    return readers.stream()
        .findFirst()
        .filter(
            first ->
                first.kind() == SiteKind.CLUSTER
                    && readers.stream().allMatch(site -> site.name().equals(first.name())));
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
  public RuleLog newRuleLog() {
    return context.newRuleLog(execution);
  }

  @Override
  public void checkCancelled() {
    execution.checkCancelled();
  }
}
