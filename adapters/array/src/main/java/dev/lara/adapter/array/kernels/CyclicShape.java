package dev.lara.adapter.array.kernels;

import dev.lara.adapter.array.columns.Domain;
import dev.lara.plan.Aggregation;
import dev.lara.plan.ConjunctiveQuery;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An aggregate over a cyclic join, read as a join on variables. All expressions read the query's
 * wide row.
 *
 * @param keys the aggregate's
 * @param calls the aggregate's
 * @param variables each as the expressions that must be equal
 * @param filters for each atom, the terms that read it alone
 * @param comparisons the terms that compare two variables
 * @param residual the other terms, which are tested on each binding
 */
record CyclicShape(
    ConjunctiveQuery query,
    List<Expr> keys,
    List<Aggregation> calls,
    List<List<Expr>> variables,
    List<Expr> filters,
    List<Expr.Call> comparisons,
    Expr residual)
    implements Term.Sides {

  static Optional<CyclicShape> of(Plan.Aggregate aggregate) {
    ConjunctiveQuery query = ConjunctiveQuery.of(aggregate.input());
    if (!query.isCyclic()) {
      return Optional.empty();
    }
    List<List<Expr>> variables = query.variables();
    if (!variables.stream().allMatch(CyclicShape::shareDomain)) {
      return Optional.empty();
    }
    List<List<Expr>> filters =
        Stream.<List<Expr>>generate(ArrayList::new).limit(query.atoms().size()).toList();
    List<Expr.Call> comparisons = new ArrayList<>();
    List<Expr> residual = new ArrayList<>();
    for (Expr term : query.terms().stream().filter(term -> !query.isJoinKey(term)).toList()) {
      if (query.atomOf(term) != ConjunctiveQuery.NO_ATOM) {
        filters.get(query.atomOf(term)).add(term);
      } else if (term instanceof Expr.Call call && comparesVariables(call, variables)) {
        comparisons.add(call);
      } else {
        residual.add(term);
      }
    }
    for (List<Expr> members : variables) {
      // Where one atom has a variable twice, only its first column goes into the trie.
      Map<Integer, Expr> firsts = new HashMap<>();
      for (Expr member : members) {
        Expr first = firsts.putIfAbsent(query.atomOf(member), member);
        if (first != null) {
          filters.get(query.atomOf(member)).add(Exprs.test(ScalarFunction.EQUAL, first, member));
        }
      }
    }
    return Optional.of(
        new CyclicShape(
            query,
            aggregate.keys().stream().map(query::resolve).toList(),
            aggregate.calls().stream().map(call -> call.mapExprs(query::resolve)).toList(),
            variables,
            filters.stream().map(Exprs::and).toList(),
            comparisons,
            Exprs.and(residual)));
  }

  private static boolean shareDomain(List<Expr> exprs) {
    return exprs.stream().map(expr -> Domain.family(expr.type())).distinct().count() == 1;
  }

  private static boolean comparesVariables(Expr.Call call, List<List<Expr>> variables) {
    return call.function().isComparison()
        && shareDomain(call.arguments())
        && call.arguments().stream()
                .map(side -> variableOf(side, variables))
                .filter(it -> it >= 0)
                .distinct()
                .count()
            == 2;
  }

  private static int variableOf(Expr expr, List<List<Expr>> variables) {
    return IntStream.range(0, variables.size())
        .filter(it -> variables.get(it).contains(expr))
        .findFirst()
        .orElse(-1);
  }

  /** The variable of which an expression is a member, or -1. */
  int variableOf(Expr expr) {
    return variableOf(expr, variables);
  }

  /** The expression by which an atom has a variable, if it does. */
  Optional<Expr> member(int variable, int atom) {
    return variables.get(variable).stream()
        .filter(member -> query.atomOf(member) == atom)
        .findFirst();
  }

  /** An expression of one atom, as one over that atom's own columns. */
  Expr onAtom(Expr expr, int atom) {
    int offset = query.offset(atom);
    return Exprs.remap(expr, column -> column - offset);
  }

  /** Whether a call gives the same however often each row occurs. */
  static boolean ignoresRepeats(Aggregation call) {
    return switch (call.function()) {
      case MIN, MAX, BOOL_AND, BOOL_OR, ANY_VALUE -> true;
      default -> call.distinct();
    };
  }

  /**
   * The calls to which repeats matter, if each is a sum of products of one factor from each atom.
   */
  Optional<List<Term>> sums() {
    List<Aggregation> counting = calls.stream().filter(call -> !ignoresRepeats(call)).toList();
    List<Term> terms = counting.stream().flatMap(call -> Term.of(call, this).stream()).toList();
    return terms.size() == counting.size() ? Optional.of(terms) : Optional.empty();
  }

  @Override
  public boolean readsBoth(Expr expr) {
    return query.atomOf(expr) == ConjunctiveQuery.NO_ATOM && !Exprs.columns(expr).isEmpty();
  }

  /** A term's factors all count as left ones, and each still reads the wide row. */
  @Override
  public boolean readsRight(Expr expr) {
    return false;
  }

  @Override
  public Expr onRight(Expr expr) {
    return expr;
  }

  /** What must be known of each binding, so that it cannot be summed away. */
  List<Expr> listed() {
    return Stream.of(
            keys.stream(),
            Stream.of(residual),
            calls.stream()
                .filter(CyclicShape::ignoresRepeats)
                .flatMap(call -> call.exprs().stream()))
        .flatMap(exprs -> exprs)
        .toList();
  }

  String describe() {
    return "multiway join[" + variables.size() + " variables; " + Reduction.describe(calls) + "]";
  }
}
