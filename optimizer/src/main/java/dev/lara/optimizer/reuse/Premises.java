package dev.lara.optimizer.reuse;

import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.Restriction;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.algebra.scalar.Types;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** What follows from some conditions that all hold. It may miss a consequence, but invents none. */
final class Premises {
  /** Stands for the expression that a range restricts. No row has a column here. */
  private static final int SUBJECT = Integer.MAX_VALUE;

  private record Bound(Expr subject, Domain domain) {}

  private final Map<Integer, Integer> equalTo = new HashMap<>();
  private final Set<Expr> terms = new HashSet<>();
  private final Map<Expr, Domain> domains = new HashMap<>();
  private final BitSet notNull;

  Premises(List<Expr> conditions, BitSet notNull) {
    this.notNull = Nulls.rejectedBy(Exprs.and(conditions));
    this.notNull.or(notNull);
    for (Expr term : conditions) {
      if (equatesColumns(term)) {
        int a = representative(column(term, 0));
        int b = representative(column(term, 1));
        equalTo.put(Math.max(a, b), Math.min(a, b));
      }
    }
    for (Expr term : conditions) {
      terms.add(canonical(term));
      bound(canonical(term))
          .ifPresent(bound -> domains.merge(bound.subject, bound.domain, Domain::intersect));
    }
  }

  /** Only values with one spelling can stand in for their equals: 0.0 equals -0.0. */
  private static boolean equatesColumns(Expr term) {
    return Exprs.is(term, ScalarFunction.EQUAL)
        && term.children().get(0) instanceof Expr.Ref a
        && term.children().get(1) instanceof Expr.Ref b
        && a.index() != b.index()
        && a.type().equals(b.type())
        && Types.hasOneSpelling(a.type());
  }

  private static int column(Expr call, int argument) {
    return ((Expr.Ref) call.children().get(argument)).index();
  }

  private int representative(int column) {
    int next = equalTo.getOrDefault(column, column);
    return next == column ? column : representative(next);
  }

  /** The expression with one column for all that are equal. */
  Expr canonical(Expr expr) {
    return equalTo.isEmpty() ? expr : Exprs.remap(expr, this::representative);
  }

  boolean isNeverNull(Expr expr) {
    return Nulls.neverNull(expr, notNull);
  }

  boolean imply(Expr condition) {
    Expr term = canonical(condition);
    if (terms.contains(term) || (Exprs.is(term, ScalarFunction.EQUAL) && isMirrored(term))) {
      return true;
    } else if (equatesColumns(condition)) {
      return column(term, 0) == column(term, 1);
    } else if (Exprs.is(term, ScalarFunction.IS_NOT_NULL)
        && isNeverNull(condition.children().get(0))) {
      return true;
    } else if (Exprs.is(term, ScalarFunction.AND)) {
      return condition.children().stream().allMatch(this::imply);
    }
    return bound(term).filter(this::liesWithin).isPresent()
        || (Exprs.is(term, ScalarFunction.OR)
            && condition.children().stream().anyMatch(this::imply));
  }

  private boolean isMirrored(Expr equality) {
    return terms.contains(
        Exprs.test(ScalarFunction.EQUAL, equality.children().get(1), equality.children().get(0)));
  }

  private boolean liesWithin(Bound wanted) {
    Domain known = domains.get(wanted.subject);
    return known != null && known.intersect(wanted.domain).equals(known);
  }

  /** A term that compares one expression with constants, as the values that pass it. */
  private static Optional<Bound> bound(Expr term) {
    Expr test = term;
    while (Exprs.is(test, ScalarFunction.AND) || Exprs.is(test, ScalarFunction.OR)) {
      test = test.children().get(0);
    }
    if (Exprs.contains(term, Expr.Parameter.class::isInstance)) {
      return Optional.empty();
    }
    return test.children().stream()
        .filter(operand -> !Literals.isConstant(operand))
        .findFirst()
        .flatMap(
            subject ->
                Restriction.of(marked(term, subject))
                    .filter(found -> found.column() == SUBJECT)
                    .map(found -> new Bound(subject, found.domain())));
  }

  private static Expr marked(Expr expr, Expr subject) {
    return expr.equals(subject)
        ? new Expr.Ref(SUBJECT, subject.type())
        : expr.mapChildren(child -> marked(child, subject));
  }
}
