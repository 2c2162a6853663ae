package dev.lara.engine.query;

import dev.lara.adapter.Site;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.catalog.Namespace;
import dev.lara.engine.exec.Executor;
import dev.lara.optimizer.Planner;
import dev.lara.optimizer.Settings;
import java.util.List;

/** What a query is planned and run with. */
public record QueryContext(
    Namespace namespace,
    Settings settings,
    Scalars scalars,
    Site hub,
    List<Site> computeSites,
    Executor executor) {
  /** A planner is for one thread and one statement. */
  public Planner newPlanner() {
    return new Planner(namespace, hub, computeSites, settings);
  }
}
