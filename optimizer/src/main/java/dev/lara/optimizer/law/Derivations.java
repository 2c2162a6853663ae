package dev.lara.optimizer.law;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.rows.Nodes;
import dev.lara.optimizer.region.JoinGraph;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Which laws made each node of a search, and where the node lies in its region of joins. */
public final class Derivations {
  /** A budget in steps and not in time, so that a query always gets the same plan. */
  private static final int MOST_REWRITES = 300;

  private record Derivation(List<String> laws, boolean insideRegion, boolean underSum) {}

  private static final Derivation WRITTEN = new Derivation(List.of(), false, false);

  private final IdentityHashMap<LaraRel, Derivation> nodes = new IdentityHashMap<>();
  private final Set<String> applied = new LinkedHashSet<>();
  private int rewrites;

  /** Takes note of the expression that a search starts from. */
  public void start(LaraRel expression) {
    add(expression, WRITTEN);
  }

  void derive(LaraRel result, LaraRel source, String law) {
    Derivation before = of(source);
    rewrites++;
    applied.add(law);
    add(result, new Derivation(Nodes.concat(before.laws, List.of(law)), false, before.underSum));
  }

  /** Takes note of another form of a node, in which the laws have nothing new to look at. */
  public void restate(LaraRel form, LaraRel node) {
    add(form, new Derivation(laws(node), true, true));
  }

  private void add(LaraRel node, Derivation derivation) {
    if (nodes.putIfAbsent(node, derivation) == null) {
      boolean region = JoinGraph.isRegion(node);
      boolean underSum = Law.asSum(node).isPresent() || (region && derivation.underSum);
      node.operands()
          .forEach(operand -> add(operand, new Derivation(derivation.laws, region, underSum)));
    }
  }

  private Derivation of(LaraRel node) {
    return nodes.getOrDefault(node, WRITTEN);
  }

  /** When this is false the search ends, and the best plan so far is used. */
  boolean hasBudget() {
    return rewrites < MOST_REWRITES;
  }

  /** The laws that led to a node, in their order. */
  public List<String> laws(LaraRel node) {
    return of(node).laws;
  }

  /** Every law that has given a result. */
  public Set<String> applied() {
    return applied;
  }

  /** A law looks at a region of joins as a whole, and not again at its parts. */
  boolean isInsideRegion(LaraRel node) {
    return of(node).insideRegion;
  }

  /** Whether the node's region lies directly under a union that laws can move. */
  boolean isUnderSum(LaraRel node) {
    return of(node).underSum;
  }
}
