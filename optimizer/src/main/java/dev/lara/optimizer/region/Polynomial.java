package dev.lara.optimizer.region;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.algebra.scalar.Types;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * An expression as a sum of products whose factors each read one leaf, so that each factor can be
 * summed where it lies. It is NULL exactly when one of its factors is.
 */
record Polynomial(List<Term> terms) {
  /** Each term is a column that travels, so a longer sum is not worth taking apart. */
  private static final int MOST_TERMS = 8;

  /** A product, with its factors by leaf. */
  record Term(Expr coefficient, SortedMap<Integer, Expr> factors) {
    Term times(Term other) {
      SortedMap<Integer, Expr> both = new TreeMap<>(factors);
      other.factors.forEach((leaf, factor) -> both.merge(leaf, factor, BagOperator.TIMES::apply));
      return new Term(BagOperator.TIMES.apply(coefficient, other.coefficient), both);
    }
  }

  static Optional<Polynomial> of(Expr expr, JoinGraph graph) {
    OptionalInt leaf = graph.leafOf(expr);
    if (Hazard.of(expr) == Hazard.NONE && (leaf.isPresent() || Exprs.columns(expr).isEmpty())) {
      return Optional.of(
          leaf.isPresent()
              ? term(Literals.integer(1), Map.of(leaf.getAsInt(), expr))
              : term(expr, Map.of()));
    }
    if (!(expr instanceof Expr.Call call)
        || !call.arguments().stream().allMatch(argument -> argument.type().kind().isNumeric())) {
      return Optional.empty();
    }
    List<Polynomial> parts =
        call.arguments().stream().flatMap(argument -> of(argument, graph).stream()).toList();
    // Multiplying out a floating sum would change how it cancels, not just how it rounds.
    boolean exact = call.type().kind().isExact();
    if (parts.size() < call.arguments().size()) {
      return Optional.empty();
    }
    Polynomial minusOne = term(Literals.integer(-1), Map.of());
    return Optional.ofNullable(
            switch (call.function()) {
              case MULTIPLY ->
                  exact || parts.stream().allMatch(part -> part.terms.size() == 1)
                      ? parts.get(0).times(parts.get(1))
                      : null;
              case ADD -> exact ? parts.get(0).plus(parts.get(1)) : null;
              case SUBTRACT -> exact ? parts.get(0).plus(parts.get(1).times(minusOne)) : null;
              case NEGATE -> parts.get(0).times(minusOne);
              case CAST ->
                  exact && Types.isLossless(call.argument(0).type(), call.type())
                      ? parts.get(0)
                      : null;
              default -> null;
            })
        .filter(polynomial -> polynomial.terms.size() <= MOST_TERMS);
  }

  private static Polynomial term(Expr coefficient, Map<Integer, Expr> factors) {
    return new Polynomial(List.of(new Term(coefficient, new TreeMap<>(factors))));
  }

  private Polynomial plus(Polynomial other) {
    return new Polynomial(Nodes.concat(terms, other.terms));
  }

  private Polynomial times(Polynomial other) {
    return new Polynomial(terms.stream().flatMap(a -> other.terms.stream().map(a::times)).toList());
  }

  /** A term's factors, made NULL for the rows in which the whole expression is. */
  Map<Integer, Expr> guarded(Term term, JoinGraph graph) {
    SortedMap<Integer, List<Expr>> guards = new TreeMap<>();
    for (Term other : terms) {
      other.factors.forEach(
          (leaf, factor) -> {
            if (!factor.equals(term.factors.get(leaf)) && !graph.neverNull(factor)) {
              guards
                  .computeIfAbsent(leaf, unused -> new ArrayList<>())
                  .add(Exprs.test(ScalarFunction.IS_NOT_NULL, factor));
            }
          });
    }
    SortedMap<Integer, Expr> factors = new TreeMap<>(term.factors);
    guards.forEach(
        (leaf, tests) -> {
          Expr factor = factors.getOrDefault(leaf, Literals.integer(1));
          factors.put(leaf, Nulls.unless(Exprs.and(tests), factor));
        });
    return factors;
  }
}
