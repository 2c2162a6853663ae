package dev.lara.adapter.gremlin.read;

import dev.lara.adapter.gremlin.read.Term.Cell;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;

/**
 * A plan in the terms of a graph: the matches of a pattern, perhaps counted by group.
 *
 * @param groups the keys of the groups, if the rows are aggregated
 */
record Selection(
    GraphPattern pattern,
    List<KeySet> keySets,
    List<Term> outputs,
    Optional<List<Term>> groups,
    long limit) {

  /** Keeps the matches whose cells equal some row of an input. */
  record KeySet(List<Cell> cells, int input) {}

  Selection(GraphPattern pattern, List<KeySet> keySets, List<Term> outputs) {
    this(pattern, keySets, outputs, Optional.empty(), Plan.Sort.NO_LIMIT);
  }

  Selection withOutputs(List<Term> others) {
    return new Selection(pattern, keySets, others, groups, limit);
  }
}
