package dev.lara.adapter.array.kernels;

import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The order in which a multiway join binds its variables. After the join's own come those of the
 * open atoms: an atom is open if its rows must be told apart, and its row number is then one more
 * variable.
 *
 * @param variables the shape's variables by their number, and the row of atom {@code n} as {@code
 *     ~n}
 * @param listed how many of them, from the first, are not summed away
 */
record VariableOrder(List<Integer> variables, int listed) {
  /**
   * Every order is worst-case optimal. This one avoids cross products, puts first what is listed,
   * and then starts from small tables and keeps to the order in which their columns lie.
   *
   * @param everyRow whether each combination of rows must be listed
   */
  static VariableOrder of(CyclicShape shape, List<Integer> sizes, boolean everyRow) {
    Set<Integer> needed = everyRow ? everyRow(sizes.size()) : needed(shape);
    List<Set<Integer>> ofAtom = new ArrayList<>();
    for (int atom = 0; atom < sizes.size(); atom++) {
      ofAtom.add(variablesOf(shape, atom));
    }
    Set<Integer> wanted = new HashSet<>(needed);
    needed.stream()
        .filter(variable -> variable < 0)
        .forEach(row -> wanted.addAll(ofAtom.get(~row)));

    List<Integer> order = new ArrayList<>();
    Function<Integer, IntStream> atoms =
        variable ->
            IntStream.range(0, sizes.size()).filter(atom -> ofAtom.get(atom).contains(variable));
    Function<Integer, Long> links =
        variable ->
            atoms
                .apply(variable)
                .filter(atom -> !Collections.disjoint(ofAtom.get(atom), order))
                .count();
    Function<Integer, Long> inversions =
        variable ->
            atoms
                .apply(variable)
                .filter(
                    atom ->
                        !ofAtom.get(atom).stream()
                            .takeWhile(other -> !other.equals(variable))
                            .allMatch(order::contains))
                .count();
    Comparator<Integer> preference =
        Comparator.<Integer, Boolean>comparing(variable -> links.apply(variable) == 0)
            .thenComparing(variable -> !wanted.contains(variable))
            .thenComparing(links, Comparator.reverseOrder())
            .thenComparing(
                variable -> magnitude(atoms.apply(variable).map(sizes::get).min().orElseThrow()))
            .thenComparing(inversions);
    for (int bound = 0; bound < shape.variables().size(); bound++) {
      order.add(
          IntStream.range(0, shape.variables().size())
              .boxed()
              .filter(it -> !order.contains(it))
              .min(preference)
              .orElseThrow());
      for (int atom = 0; atom < sizes.size(); atom++) {
        if (needed.contains(~atom)
            && !order.contains(~atom)
            && order.containsAll(ofAtom.get(atom))) {
          order.add(~atom);
        }
      }
    }
    return new VariableOrder(order, 1 + needed.stream().mapToInt(order::indexOf).max().orElse(0));
  }

  /** Sizes within about four times of each other count as equal. */
  private static int magnitude(int rows) {
    return (Integer.SIZE - Integer.numberOfLeadingZeros(rows)) / 2;
  }

  private static Set<Integer> everyRow(int atoms) {
    return IntStream.range(0, atoms).mapToObj(atom -> ~atom).collect(Collectors.toSet());
  }

  private static Set<Integer> needed(CyclicShape shape) {
    Set<Integer> needed = new HashSet<>();
    for (Expr expr : shape.listed()) {
      Exprs.visit(
          expr,
          part -> {
            if (part instanceof Expr.Ref) {
              int variable = shape.variableOf(part);
              needed.add(variable >= 0 ? variable : ~shape.query().atomOf(part));
            }
          });
    }
    return needed;
  }

  /** In the order of the atom's columns. */
  private static Set<Integer> variablesOf(CyclicShape shape, int atom) {
    return IntStream.range(0, shape.variables().size())
        .filter(variable -> shape.member(variable, atom).isPresent())
        .boxed()
        .sorted(
            Comparator.comparing(
                variable -> Exprs.columns(shape.member(variable, atom).orElseThrow()).length()))
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }
}
