package dev.lara.adapter.array.join;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One thread's depth-first walk through the bindings of a {@link TrieJoin}. */
final class Search {
  private static final int BINDINGS_PER_BLOCK = 1 << 13;

  /** The weights of an atom in one layer, which count once its last variable is bound. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Factor(Cursor cursor, double[] weights) {}

  private final TrieJoin join;
  private final Runnable checkpoint;
  private final Consumer<TrieJoin.Bindings> sink;
  private final Intersection[] variables;
  private final int layers;

  /** By variable and layer. Atoms whose weights are all alike are in {@link #constants} instead. */
  private final Factor[][][] factors;

  private final double[] constants;

  /** For each atom, its cursor on the last of its variables that is listed. */
  private final @Nullable Cursor[] listedCursors;

  /** By variable and layer, the sum over that variable and all later ones. */
  private final double[][] sums;

  private double[] products = {};
  private int[][] foundRows = {};
  private double[][] foundSums = {};
  private int found;

  Search(TrieJoin join, Runnable checkpoint, Consumer<TrieJoin.Bindings> sink) {
    this.join = join;
    this.checkpoint = checkpoint;
    this.sink = sink;
    layers = join.weights.size();
    variables = new Intersection[join.variables];
    factors = new Factor[join.variables][layers][0];
    listedCursors = new Cursor[join.atoms.size()];
    sums = new double[join.variables + 1][layers];
    Arrays.fill(sums[join.variables], 1);
    constants = sums[join.variables].clone();
    List<List<Cursor>> cursors =
        Stream.<List<Cursor>>generate(ArrayList::new).limit(join.variables).toList();
    for (int atom = 0; atom < join.atoms.size(); atom++) {
      addAtom(atom, cursors);
    }
    Arrays.setAll(
        variables,
        variable ->
            new Intersection(
                cursors.get(variable),
                join.comparisons.stream().filter(it -> it.variable() == variable).toList(),
                variables));
  }

  private void addAtom(int index, List<List<Cursor>> cursors) {
    TrieJoin.Atom atom = join.atoms.get(index);
    Cursor cursor = null;
    int last = -1;
    for (int level = 0; level < atom.variables().size(); level++) {
      int variable = atom.variables().get(level);
      cursor = new Cursor(atom.trie(), level, cursor, level > 0 && last < variable - 1);
      cursors.get(variable).add(cursor);
      listedCursors[index] = variable < join.listed ? cursor : listedCursors[index];
      last = variable;
    }
    for (int layer = 0; layer < layers; layer++) {
      double[] weights = join.weights.get(layer).get(index);
      if (cursor == null || weights.length == 1) {
        constants[layer] *= weights[0];
      } else {
        factors[last][layer] =
            Stream.concat(
                    Arrays.stream(factors[last][layer]), Stream.of(new Factor(cursor, weights)))
                .toArray(Factor[]::new);
      }
    }
  }

  void run(AtomicInteger next) {
    int matches = variables[0].match();
    for (int match = next.getAndIncrement(); match < matches; match = next.getAndIncrement()) {
      list(0, match);
    }
    flush();
  }

  /** Binds a listed variable, and goes through all that follows from it. */
  private void list(int variable, int match) {
    checkpoint.run();
    variables[variable].bind(match);
    if (variable + 1 < join.listed) {
      for (int next = 0, count = variables[variable + 1].match(); next < count; next++) {
        list(variable + 1, next);
      }
    } else {
      double[] rest = sum(join.listed);
      if (rest[0] > 0) {
        emit(rest);
      }
    }
  }

  private double[] sum(int variable) {
    double[] totals = sums[variable];
    if (variable == variables.length - 1) {
      sumLast(variables[variable], factors[variable], totals);
    } else if (variable < variables.length) {
      Arrays.fill(totals, 0);
      for (int match = 0, count = variables[variable].match(); match < count; match++) {
        checkpoint.run();
        variables[variable].bind(match);
        double[] rest = sum(variable + 1);
        for (int layer = 0; layer < layers; layer++) {
          totals[layer] += rest[layer] * weight(variable, layer);
        }
      }
    }
    return totals;
  }

  /** Nearly all the time goes here, so the last variable is never bound one value at a time. */
  private void sumLast(Intersection variable, Factor[][] byLayer, double[] totals) {
    boolean weighted = false;
    for (Factor[] ofLayer : byLayer) {
      weighted |= ofLayer.length > 0;
    }
    int count = weighted ? variable.match() : variable.count();
    for (int layer = 0; layer < layers; layer++) {
      totals[layer] =
          byLayer[layer].length == 0 ? count : sumProducts(variable, byLayer[layer], count);
    }
  }

  private double sumProducts(Intersection variable, Factor[] ofLayer, int count) {
    if (products.length < count) {
      products = new double[2 * count];
    }
    Arrays.fill(products, 0, count, 1);
    for (Factor factor : ofLayer) {
      variable.weigh(factor.cursor, factor.weights, products, count);
    }
    double total = 0;
    for (int match = 0; match < count; match++) {
      total += products[match];
    }
    return total;
  }

  private double weight(int variable, int layer) {
    double product = 1;
    for (Factor factor : factors[variable][layer]) {
      product *= factor.weights[factor.cursor.node];
    }
    return product;
  }

  private void emit(double[] rest) {
    if (found == 0) {
      foundRows = new int[listedCursors.length][BINDINGS_PER_BLOCK];
      foundSums = new double[layers][BINDINGS_PER_BLOCK];
    }
    for (int atom = 0; atom < listedCursors.length; atom++) {
      Cursor cursor = listedCursors[atom];
      foundRows[atom][found] = cursor == null ? 0 : cursor.anyRow();
    }
    for (int layer = 0; layer < layers; layer++) {
      double total = constants[layer] * rest[layer];
      for (int variable = 0; variable < join.listed; variable++) {
        total *= weight(variable, layer);
      }
      foundSums[layer][found] = total;
    }
    if (++found == BINDINGS_PER_BLOCK) {
      flush();
    }
  }

  private void flush() {
    if (found > 0) {
      sink.accept(
          new TrieJoin.Bindings(
              found,
              Arrays.stream(foundRows)
                  .map(rows -> found == rows.length ? rows : Arrays.copyOf(rows, found))
                  .toList(),
              List.of(foundSums)));
      found = 0;
    }
  }
}
