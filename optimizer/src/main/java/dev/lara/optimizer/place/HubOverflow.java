package dev.lara.optimizer.place;

import dev.lara.algebra.scalar.Facts;
import dev.lara.optimizer.site.Sites;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;

/** Hands the nodes that the hub declines, such as calls of Java functions, to a compute site. */
final class HubOverflow {
  private final Drafts drafts;
  private final Sites sites;

  HubOverflow(Drafts drafts) {
    this.drafts = drafts;
    this.sites = drafts.sites();
  }

  void apply() {
    for (int id : drafts.live()) {
      Drafts.Draft draft = drafts.get(id);
      if (sites.isHub(draft.site())
          && !(draft.plan() instanceof Plan.Input)
          && !Sites.accepts(sites.hub(), draft.plan())) {
        drafts.set(id, draft.with(Plans.rewrite(draft.plan(), this::relieve)));
      }
    }
  }

  private Plan relieve(Plan node) {
    if (Facts.isCorrelated(node) || Sites.accepts(sites.hub(), node)) {
      return node;
    }
    Plan alone = Plans.mapChildren(node, drafts::cut);
    return sites.compute().stream()
        .filter(site -> Sites.accepts(site, alone))
        .findFirst()
        .<Plan>map(site -> drafts.add(site, alone))
        .orElse(node);
  }
}
