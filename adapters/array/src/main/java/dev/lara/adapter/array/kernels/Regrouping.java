package dev.lara.adapter.array.kernels;

import dev.lara.adapter.array.matrix.Semiring;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Turns a fold over a join of three tables into two products, by the distributive law.
 *
 * <pre>
 * Aggregate(k; sum(x * y))        Aggregate(k; sum(p * y))
 *   Join(c)                         Join(c)
 *     X, itself a join       =&gt;       Aggregate(X's columns in k and c; p := sum(x))
 *     Y                                 X
 *                                     Y
 * </pre>
 *
 * <p>Likewise for min and max over +. The law fails for an infinite y, so the new plan raises an
 * error on meeting one, and then the old plan must run.
 */
final class Regrouping {
  private final Plan.Aggregate aggregate;
  private final Plan.Join join;
  private final int width;
  private final List<Integer> kept;
  private final List<Aggregation> partials = new ArrayList<>();

  private Regrouping(Plan.Aggregate aggregate) {
    this.aggregate = aggregate;
    this.join = (Plan.Join) aggregate.input();
    this.width = join.left().types().size();
    BitSet read = Exprs.columns(aggregate.keys());
    read.or(Exprs.columns(join.condition()));
    this.kept = read.get(0, width).stream().boxed().toList();
  }

  /** Takes an aggregate that lies directly over its join. */
  static Optional<Plan> of(Plan.Aggregate aggregate) {
    Plan.Join join = (Plan.Join) aggregate.input();
    if (isProductOfKeys(join.left())) {
      return new Regrouping(aggregate).rewrite();
    }
    return join.kind() == JoinKind.INNER && isProductOfKeys(join.right())
        ? new Regrouping(JoinView.mirror(aggregate)).rewrite()
        : Optional.empty();
  }

  private static boolean isProductOfKeys(Plan plan) {
    return JoinView.of(plan)
        .map(JoinView::join)
        .filter(join -> join.kind() == JoinKind.INNER && !JoinTerms.of(join).leftKeys().isEmpty())
        .isPresent();
  }

  private Optional<Plan> rewrite() {
    JoinTerms sides = JoinTerms.of(join);
    List<Term> terms =
        aggregate.calls().stream()
            .flatMap(call -> Term.of(call, sides).stream())
            .filter(Regrouping::distributes)
            .toList();
    if (kept.isEmpty() || terms.size() < aggregate.calls().size()) {
      return Optional.empty();
    }
    List<Optional<Expr>> folded = terms.stream().map(this::foldEarly).toList();
    List<Expr> columns = Exprs.refs(join.left().types());
    Plan partial =
        new Plan.Aggregate(join.left(), kept.stream().map(columns::get).toList(), partials);
    List<Aggregation> calls =
        IntStream.range(0, terms.size())
            .mapToObj(i -> foldLate(terms.get(i), folded.get(i)))
            .toList();
    Plan total =
        new Plan.Aggregate(
            new Plan.Join(join.kind(), partial, join.right(), moved(join.condition())),
            aggregate.keys().stream().map(this::moved).toList(),
            calls);
    return Optional.of(
        aggregate.keys().isEmpty()
            ? new Plan.Project(total, withZeroCounts(List.of(), aggregate.calls()))
            : total);
  }

  private static boolean distributes(Term term) {
    return !term.guarded()
        && (term.semiring() == Semiring.PLUS_TIMES || term.times() == ScalarFunction.ADD);
  }

  /** The column of the partial aggregate that stands for a term's left factors, if it needs one. */
  private Optional<Expr> foldEarly(Term term) {
    boolean sums = term.semiring() == Semiring.PLUS_TIMES;
    if (term.left().isEmpty() && !sums) {
      return Optional.empty();
    }
    Aggregation partial = Aggregation.of(AggregateFunction.COUNT, DataType.BIGINT);
    if (!term.left().isEmpty()) {
      Expr product = product(term, term.left());
      DataType type = sums ? Reshaping.wide(product.type()) : product.type();
      partial = Aggregation.of(foldOf(term), type, product);
    }
    partials.add(partial);
    return Optional.of(new Expr.Ref(kept.size() + partials.size() - 1, partial.type()));
  }

  private Aggregation foldLate(Term term, Optional<Expr> partial) {
    int offset = kept.size() + partials.size();
    Stream<Expr> others =
        term.right().stream()
            .map(factor -> finite(Exprs.remap(factor, position -> position + offset)));
    return Aggregation.of(
        foldOf(term),
        term.call().type(),
        product(term, Stream.concat(partial.stream(), others).toList()));
  }

  private static AggregateFunction foldOf(Term term) {
    return term.semiring() == Semiring.PLUS_TIMES ? AggregateFunction.SUM : term.call().function();
  }

  /** Whole numbers are multiplied as wide decimals, so that no step overflows before the result. */
  private static Expr product(Term term, List<Expr> factors) {
    DataType result = term.call().type();
    boolean widens = term.times() == ScalarFunction.MULTIPLY && result.kind().isExact();
    return factors.stream()
        .map(factor -> widens ? factor : Exprs.cast(factor, result))
        .reduce(
            (a, b) ->
                Exprs.call(
                    term.times(),
                    widens
                        ? DataType.decimal(
                            DataType.MAX_PRECISION, a.type().scale() + b.type().scale())
                        : result,
                    a,
                    b))
        .orElseThrow();
  }

  private static Expr finite(Expr factor) {
    DataType type = factor.type();
    if (!type.kind().isFloating()) {
      return factor;
    }
    Expr infinite =
        Exprs.test(
            ScalarFunction.EQUAL,
            Exprs.call(ScalarFunction.ABS, type, factor),
            new Expr.Literal(Double.POSITIVE_INFINITY, type));
    Expr raise =
        Exprs.call(
            ScalarFunction.RAISE,
            type,
            text(ErrorKind.BAD_VALUE.name()),
            text("a factor is infinite"));
    return Exprs.call(ScalarFunction.CASE, type, infinite, raise, factor);
  }

  private static Expr text(String value) {
    return new Expr.Literal(value, DataType.VARCHAR);
  }

  private Expr moved(Expr expr) {
    return Exprs.remap(
        expr,
        position ->
            position < width
                ? kept.indexOf(position)
                : position - width + kept.size() + partials.size());
  }

  /**
   * The columns of an aggregate whose counts were computed as sums, since a sum of none is NULL.
   */
  static List<Expr> withZeroCounts(List<DataType> keys, List<Aggregation> calls) {
    List<Expr> columns = new ArrayList<>(Exprs.refs(keys));
    for (Aggregation call : calls) {
      DataType type = call.type();
      Expr sum = new Expr.Ref(columns.size(), type);
      columns.add(
          call.function() == AggregateFunction.COUNT
              ? Exprs.call(ScalarFunction.COALESCE, type, sum, new Expr.Literal(type.zero(), type))
              : sum);
    }
    return columns;
  }
}
