package dev.lara.optimizer.law;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.reuse.MaterializedView;
import dev.lara.optimizer.site.Offers;
import java.util.List;

/** What the laws of one search know of the sites, the data, and each other's work. */
public record LawContext(
    Offers offers,
    Estimator estimator,
    RuleLog log,
    Derivations derivations,
    List<MaterializedView> views) {
  public LawContext(Offers offers, Estimator estimator, RuleLog log, Derivations derivations) {
    this(offers, estimator, log, derivations, List.of());
  }

  public double rows(LaraRel table) {
    return estimator.rows(table.plan());
  }
}
