package dev.lara.adapter.array.join;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A join of tries on numbered variables, which are bound in that order. The first few are listed.
 * The others are summed away: for each binding of the listed ones, it counts the combinations of
 * rows that agree with it, and adds up their products in any number of layers.
 */
public final class TrieJoin {
  /**
   * One table of the join.
   *
   * @param variables the variable of each level, ascending
   * @param layers each row's factor in each layer, or null for 1
   */
  public record Atom(Trie trie, List<Integer> variables, List<double @Nullable []> layers) {}

  /** Which of the three orders a variable's code may have to that of an earlier variable. */
  public record Comparison(
      int variable, int earlier, boolean less, boolean equal, boolean greater) {
    boolean excludes() {
      return less && greater && !equal;
    }
  }

  /**
   * Some bindings of the listed variables. Each has at least one combination of rows.
   *
   * @param rows for each atom that has a listed variable, a row that agrees with each binding
   * @param sums the number of combinations of each binding, and then each layer's sum
   */
  public record Bindings(int count, List<int[]> rows, List<double[]> sums) {}

  final List<Atom> atoms;
  final List<Comparison> comparisons;
  final int variables;
  final int listed;

  /** For the count and then each layer, each atom's {@link Trie#totals}. */
  final List<List<double[]>> weights = new ArrayList<>();

  /** At least one variable is listed, since its values are what the cores share out. */
  public TrieJoin(List<Atom> atoms, List<Comparison> comparisons, int variables, int listed) {
    this.atoms = atoms;
    this.comparisons = comparisons;
    this.variables = variables;
    this.listed = Math.max(1, listed);
    List<double[]> counts = atoms.stream().map(atom -> atom.trie.totals(null)).toList();
    weights.add(counts);
    for (int layer = 0; layer < atoms.get(0).layers.size(); layer++) {
      List<double[]> totals = new ArrayList<>();
      for (Atom atom : atoms) {
        double[] factors = atom.layers.get(layer);
        totals.add(factors == null ? counts.get(totals.size()) : atom.trie.totals(factors));
      }
      weights.add(totals);
    }
  }

  /**
   * One thread's part of the join. The threads take the first variable's values one by one, since
   * in a skewed graph some have far more work than others.
   *
   * @param next counts the values that have been taken, for all threads
   * @param checkpoint is run often, and stops the join by throwing
   */
  public void run(AtomicInteger next, Runnable checkpoint, Consumer<Bindings> sink) {
    if (atoms.stream().noneMatch(atom -> atom.trie.isEmpty())) {
      new Search(this, checkpoint, sink).run(next);
    }
  }
}
