package dev.lara.plan;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A tree of inner joins without its order: some tables, and the terms that their rows must pass
 * together. Every expression reads the wide row, which has the columns of all tables side by side.
 *
 * @param atoms the tables, each once for each time that it is joined
 * @param columns what the tree gives
 */
public record ConjunctiveQuery(List<Plan> atoms, List<Expr> terms, List<Expr> columns) {
  /** What {@link #atomOf} gives for an expression that reads no atom, or several. */
  public static final int NO_ATOM = -1;

  /** Looks through the projections and filters between joins. Any other plan is a single atom. */
  public static ConjunctiveQuery of(Plan plan) {
    if (!isJoined(plan)) {
      return new ConjunctiveQuery(List.of(plan), List.of(), Exprs.refs(plan.types()));
    } else if (plan instanceof Plan.Join join) {
      ConjunctiveQuery left = of(join.left());
      return join.kind() == JoinKind.INNER
          ? left.beside(of(join.right())).where(join.condition())
          : left.matching(join);
    }
    ConjunctiveQuery input = of(plan.inputs().get(0));
    return plan instanceof Plan.Filter filter
        ? input.where(filter.condition())
        : input.giving(plan.exprs());
  }

  private static boolean isJoined(Plan plan) {
    if (plan instanceof Plan.Join join) {
      return join.kind() == JoinKind.INNER
          || (join.kind() == JoinKind.SEMI && onlyMatchesKeys(join));
    }
    return (plan instanceof Plan.Project || plan instanceof Plan.Filter)
        && plan.exprs().stream()
            .noneMatch(expr -> Exprs.contains(expr, Expr.Over.class::isInstance))
        && isJoined(plan.inputs().get(0));
  }

  /** Whether each of the right side's columns is read only to be equated with the left side. */
  private static boolean onlyMatchesKeys(Plan.Join join) {
    int width = join.left().types().size();
    Predicate<Expr> readsRight = expr -> Exprs.columns(expr).length() > width;
    return readsRight.test(join.condition())
        && Exprs.conjuncts(join.condition()).stream()
            .filter(readsRight)
            .allMatch(
                term ->
                    Exprs.is(term, ScalarFunction.EQUAL)
                        && term.children().stream()
                            .filter(readsRight)
                            .allMatch(Expr.Ref.class::isInstance)
                        && !term.children().stream().allMatch(readsRight));
  }

  /** A semi-join is an inner join with the right side's distinct keys. */
  private ConjunctiveQuery matching(Plan.Join join) {
    int width = columns.size();
    List<Integer> keys =
        Exprs.columns(join.condition()).stream().filter(column -> column >= width).boxed().toList();
    List<Expr> right = Exprs.refs(join.right().types());
    Plan distinct =
        new Plan.Aggregate(
            join.right(), keys.stream().map(key -> right.get(key - width)).toList(), List.of());
    return beside(of(distinct))
        .where(
            Exprs.remap(
                join.condition(), column -> column < width ? column : width + keys.indexOf(column)))
        .giving(Exprs.refs(join.types()));
  }

  private ConjunctiveQuery beside(ConjunctiveQuery other) {
    int width = offset(atoms.size());
    UnaryOperator<Expr> shift = expr -> Exprs.remap(expr, column -> column + width);
    return new ConjunctiveQuery(
        Stream.concat(atoms.stream(), other.atoms.stream()).toList(),
        Stream.concat(terms.stream(), other.terms.stream().map(shift)).toList(),
        Stream.concat(columns.stream(), other.columns.stream().map(shift)).toList());
  }

  private ConjunctiveQuery where(Expr condition) {
    return new ConjunctiveQuery(
        atoms,
        Stream.concat(terms.stream(), Exprs.conjuncts(resolve(condition)).stream()).toList(),
        columns);
  }

  private ConjunctiveQuery giving(List<Expr> exprs) {
    return new ConjunctiveQuery(atoms, terms, exprs.stream().map(this::resolve).toList());
  }

  /** An expression of the tree's columns, as one of the wide row. */
  public Expr resolve(Expr expr) {
    return Exprs.substitute(expr, columns::get);
  }

  /** Where an atom's columns start in the wide row. */
  public int offset(int atom) {
    return atoms.stream().limit(atom).mapToInt(plan -> plan.types().size()).sum();
  }

  /** The one atom that an expression reads, or {@link #NO_ATOM}. */
  public int atomOf(Expr expr) {
    BitSet read = Exprs.columns(expr);
    for (int atom = 0, end = 0; !read.isEmpty(); atom++) {
      end += atoms.get(atom).types().size();
      if (read.nextSetBit(0) < end) {
        return read.length() <= end ? atom : NO_ATOM;
      }
    }
    return NO_ATOM;
  }

  /** Whether a term equates an expression of one atom with one of another. */
  public boolean isJoinKey(Expr term) {
    return Exprs.is(term, ScalarFunction.EQUAL)
        && atomOf(term) == NO_ATOM
        && term.children().stream().allMatch(side -> atomOf(side) != NO_ATOM);
  }

  /** The join's variables, each as the expressions that must all be equal. */
  public List<List<Expr>> variables() {
    List<Set<Expr>> variables = new ArrayList<>();
    for (Expr term : terms.stream().filter(this::isJoinKey).toList()) {
      Set<Expr> merged = new LinkedHashSet<>(term.children());
      variables.stream()
          .filter(known -> !Collections.disjoint(known, term.children()))
          .forEach(merged::addAll);
      variables.removeIf(merged::containsAll);
      variables.add(merged);
    }
    return variables.stream().map(List::copyOf).toList();
  }

  /**
   * Whether the joins close a cycle, as in a triangle. Every order of pairwise joins may then build
   * far more rows than the result has. This is the GYO reduction: a join is acyclic if nothing is
   * left after taking away, over and over, an atom whose shared variables all lie in one other.
   */
  public boolean isCyclic() {
    if (atoms.size() < 3) {
      return false;
    }
    List<BitSet> edges = new ArrayList<>(Stream.generate(BitSet::new).limit(atoms.size()).toList());
    List<List<Expr>> variables = variables();
    for (int variable = 0; variable < variables.size(); variable++) {
      for (Expr member : variables.get(variable)) {
        edges.get(atomOf(member)).set(variable);
      }
    }
    for (int tried = 0; tried < edges.size() && edges.size() > 1; ) {
      BitSet edge = edges.remove(0);
      if (isEar(edge, edges)) {
        tried = 0;
      } else {
        edges.add(edge);
        tried++;
      }
    }
    return edges.size() > 1;
  }

  private static boolean isEar(BitSet edge, List<BitSet> others) {
    BitSet shared = new BitSet();
    others.forEach(shared::or);
    shared.and(edge);
    return others.stream().anyMatch(other -> shared.stream().allMatch(other::get));
  }
}
