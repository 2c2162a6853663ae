package dev.lara.adapter.array.resident;

import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.ScalarFunction;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A select that compares two tables key by key, and gives nothing for a key at which they agree, as
 * {@code New minus Old} and {@code w < Old[v]} do. If one table came from the other by merges, only
 * the rows that those changed are compared.
 */
record Comparison(Atom rows, Atom other) {
  private static final Set<ScalarFunction> IRREFLEXIVE =
      Set.of(
          ScalarFunction.LESS,
          ScalarFunction.GREATER,
          ScalarFunction.NOT_EQUAL,
          ScalarFunction.IS_DISTINCT);

  static Optional<Comparison> of(Node.Select select) {
    return select.inner().stream()
        .flatMap(rows -> select.atoms().stream().map(other -> new Comparison(rows, other)))
        .filter(it -> it.isKeyByKey(select) && it.ignoresAgreement(select))
        .findFirst();
  }

  private boolean isKeyByKey(Node.Select select) {
    return !rows.equals(other)
        && rows.keys() == other.keys()
        && rows.source().types().equals(other.source().types())
        && other
            .onWholeKey(other.equalities(other.isInner() ? select.conditions() : other.on()))
            .filter(
                key ->
                    key.stream()
                        .allMatch(
                            it ->
                                rows.covers(it.other()) && rows.local(it.other()).equals(it.own())))
            .isPresent();
  }

  private boolean ignoresAgreement(Node.Select select) {
    List<Expr> conditions = select.conditions().stream().map(this::inAgreement).toList();
    // Those on the row itself hold whether or not the other table has a match for it.
    List<Expr> given = select.conditions().stream().filter(rows::covers).toList();
    boolean matches =
        other.on().stream()
            .map(this::inAgreement)
            .allMatch(it -> given.contains(it) || isOfItself(it, Set.of(ScalarFunction.EQUAL)));
    return matches
        && (other.kind() == JoinKind.ANTI
            || conditions.stream().anyMatch(it -> isOfItself(it, IRREFLEXIVE)));
  }

  private boolean isOfItself(Expr test, Set<ScalarFunction> functions) {
    return test instanceof Expr.Call call
        && functions.contains(call.function())
        && rows.covers(call)
        && call.argument(0).equals(call.argument(1))
        && (call.function() != ScalarFunction.EQUAL || call.argument(0) instanceof Expr.Ref);
  }

  /** An expression where both tables have the same row, which holds no NULL. */
  private Expr inAgreement(Expr expr) {
    return Exprs.rewrite(
        Exprs.remap(expr, i -> other.has(i) ? i - other.offset() + rows.offset() : i),
        part ->
            Exprs.is(part, ScalarFunction.COALESCE)
                    && part.children().get(0) instanceof Expr.Ref ref
                    && rows.has(ref.index())
                ? ref
                : part);
  }

  /** Null if the two tables have no common history. */
  @Nullable List<Round.Term> terms(Round round) {
    Relation first = round.relation(rows.source(), null);
    Relation second = round.relation(other.source(), null);
    return first
        .since(second.stamp())
        .or(() -> second.since(first.stamp()))
        .map(Change::rows)
        .map(
            changed ->
                first.size() >= second.size()
                    ? changed
                    : Arrays.stream(changed).filter(row -> row < first.size()).toArray())
        .map(changed -> List.of(new Round.Term(rows, first.at(changed))))
        .orElse(null);
  }
}
