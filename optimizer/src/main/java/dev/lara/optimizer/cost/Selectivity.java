package dev.lara.optimizer.cost;

import dev.lara.adapter.ColumnStatistics;
import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.Range;
import dev.lara.adapter.scan.Restriction;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.algebra.scalar.Literals;
import dev.lara.data.DataType;
import dev.lara.data.Infinities;
import dev.lara.data.ValueOrder;
import dev.lara.optimizer.cost.Estimate.ColumnEstimate;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The share of rows that pass a condition. */
final class Selectivity {
  private static final double UNKNOWN = 1.0 / 3;
  private static final double PATTERN = 0.1;

  /** HAVING is mostly written to find the exceptional groups. */
  private static final double EXCEPTIONAL_GROUPS = 0.05;

  private final Estimate input;
  private final double ofUnknownRange;
  private final Function<Plan.Input, Optional<Estimate>> sent;

  private Selectivity(
      Estimate input, boolean grouped, Function<Plan.Input, Optional<Estimate>> sent) {
    this.sent = sent;
    this.input = input;
    this.ofUnknownRange = grouped ? EXCEPTIONAL_GROUPS : UNKNOWN;
  }

  static Estimate filter(Estimate input, Expr condition) {
    return filter(new Selectivity(input, false, keys -> Optional.empty()), condition);
  }

  /** {@code sent} estimates the lists of keys that the condition looks values up in. */
  static Estimate filter(
      Estimate input, Expr condition, boolean grouped, Function<Plan.Input, Estimate> sent) {
    return filter(new Selectivity(input, grouped, sent.andThen(Optional::of)), condition);
  }

  private static Estimate filter(Selectivity selectivity, Expr condition) {
    Estimate input = selectivity.input;
    Estimate result = input.sample(selectivity.of(condition));
    for (Map.Entry<Integer, Domain> restricted : domains(Exprs.conjuncts(condition)).entrySet()) {
      ColumnEstimate column = input.columns().get(restricted.getKey());
      Domain domain = restricted.getValue();
      double values =
          domain.isPoints()
              ? domain.ranges().size()
              : column.distinct() * selectivity.of(column, domain);
      result =
          result.withDistinct(
              restricted.getKey(),
              Math.min(values, result.columns().get(restricted.getKey()).distinct()));
    }
    return result;
  }

  /**
   * The share of a key's stored values that lie within those of another column, or 1 if unknown.
   */
  static double ofRangeOf(ColumnEstimate column, ColumnEstimate key) {
    List<Object> bounds = statistics(key).map(ColumnStatistics::histogram).orElse(List.of());
    ColumnStatistics own = statistics(column).orElse(ColumnStatistics.UNKNOWN);
    if (bounds.size() < 2 || own.histogram().size() < 2) {
      return 1;
    }
    DoubleSummaryStatistics range =
        Stream.concat(
                Stream.of(own.histogram().get(0), own.histogram().get(own.histogram().size() - 1)),
                own.commonValues().keySet().stream())
            .mapToDouble(Selectivity::magnitude)
            .summaryStatistics();
    long within =
        bounds.stream()
            .mapToDouble(Selectivity::magnitude)
            .filter(bound -> bound >= range.getMin() && bound <= range.getMax())
            .count();
    return Double.isNaN(range.getMin()) ? 1 : (double) within / (bounds.size() - 1);
  }

  /** The two ends of a range are no independent conditions, so they are taken together. */
  private static Map<Integer, Domain> domains(List<Expr> terms) {
    Map<Integer, Domain> domains = new TreeMap<>();
    terms.stream()
        .flatMap(term -> restriction(term).stream())
        .forEach(found -> domains.merge(found.column(), found.domain(), Domain::intersect));
    return domains;
  }

  private static Optional<Restriction> restriction(Expr term) {
    return Exprs.contains(term, Expr.Parameter.class::isInstance)
        ? Optional.empty()
        : Restriction.of(term);
  }

  private double of(Expr condition) {
    List<Expr> terms = Exprs.conjuncts(condition);
    double share =
        terms.stream()
            .filter(term -> restriction(term).isEmpty())
            .mapToDouble(this::ofTerm)
            .reduce(1, (a, b) -> a * b);
    for (Map.Entry<Integer, Domain> restricted : domains(terms).entrySet()) {
      share *= of(input.columns().get(restricted.getKey()), restricted.getValue());
    }
    return Math.max(0, Math.min(1, share));
  }

  private double ofKeys(List<Expr> operands, List<DataType> types, Estimate keys) {
    return JoinEstimate.of(
                JoinKind.SEMI, input, keys, new JoinKeys(operands, Exprs.refs(types), List.of()))
            .rows()
        / input.rows();
  }

  private double ofTerm(Expr term) {
    if (term instanceof Expr.Subquery among
        && among.kind() == Expr.SubqueryKind.IN
        && among.plan() instanceof Plan.Input list) {
      return sent.apply(list).map(keys -> ofKeys(among.operands(), list.types(), keys)).orElse(0.5);
    }
    if (!(term instanceof Expr.Call call) || call.arguments().isEmpty()) {
      return term instanceof Expr.Literal ? 0 : 0.5;
    }
    ColumnEstimate first = Estimator.column(call.argument(0), input);
    return switch (call.function()) {
      case OR ->
          1
              - call.arguments().stream()
                  .mapToDouble(branch -> 1 - of(branch))
                  .reduce(1, (a, b) -> a * b);
      case NOT, IS_NOT_TRUE -> 1 - of(call.argument(0));
      case IS_NULL ->
          Math.max(0.01, statistics(first).map(ColumnStatistics::nullShare).orElse(0.1));
      case IS_NOT_NULL -> 0.9;
      case EQUAL, IS_NOT_DISTINCT -> ofEquality(call, first);
      case NOT_EQUAL, IS_DISTINCT -> Math.max(0.5, 1 - ofEquality(call, first));
      case IN ->
          Math.min(
              1,
              (call.arguments().size() - 1)
                  / (first.origin().isPresent()
                      ? first.distinct()
                      : Math.min(first.distinct(), 25)));
      case LIKE, ILIKE, REGEXP_LIKE, STARTS_WITH -> ofPattern(call, first);
      default -> call.function().isComparison() ? ofUnknownRange : UNKNOWN;
    };
  }

  private double ofEquality(Expr.Call equality, ColumnEstimate first) {
    ColumnEstimate second = Estimator.column(equality.argument(1), input);
    boolean oneColumn = first.origin().isPresent() && first.origin().equals(second.origin());
    return oneColumn ? 1 : 1 / Math.max(first.distinct(), second.distinct());
  }

  /**
   * The bounds of a histogram are a sample of the column, on which the pattern's longest word is
   * tried.
   */
  private static double ofPattern(Expr.Call call, ColumnEstimate column) {
    Optional<ColumnStatistics> statistics =
        statistics(column)
            .filter(known -> known.histogram().size() > 20 || known.commonValues().size() > 20);
    if (call.function() != ScalarFunction.LIKE
        || statistics.isEmpty()
        || !(Literals.valueOf(call.argument(1)).orElse(0) instanceof String pattern)) {
      return PATTERN;
    }
    String word =
        Stream.of(pattern.split("[%_\\\\]", -1))
            .max(Comparator.comparing(String::length))
            .orElse("");
    return Math.max(
        0.005,
        combined(
            statistics.get(),
            value -> value.toString().contains(word),
            statistics.get().histogram().stream()
                .mapToDouble(value -> value.toString().contains(word) ? 1 : 0)
                .average()
                .orElse(PATTERN)));
  }

  private double of(ColumnEstimate column, Domain domain) {
    ColumnStatistics statistics = statistics(column).orElse(ColumnStatistics.UNKNOWN);
    double rareValues = Math.max(1, column.distinct() - statistics.commonValues().size());
    boolean allButPoints =
        IntStream.range(1, domain.ranges().size())
                .allMatch(
                    i ->
                        ValueOrder.compare(
                                domain.ranges().get(i - 1).high(), domain.ranges().get(i).low())
                            == 0)
            && !domain.ranges().isEmpty()
            && domain.ranges().get(0).low() == null
            && domain.ranges().get(domain.ranges().size() - 1).high() == null;
    double ofRare = 0;
    for (Range range : domain.ranges()) {
      if (range.isPoint()) {
        ofRare += statistics.commonValues().containsKey(range.low()) ? 0 : 1 / rareValues;
      } else if (statistics.histogram().size() < 2) {
        ofRare += ofUnknownRange * (range.low() != null && range.high() != null ? UNKNOWN : 1);
      } else {
        ofRare +=
            Math.max(
                1 / rareValues,
                below(statistics.histogram(), range.high(), 1)
                    - below(statistics.histogram(), range.low(), 0));
      }
    }
    return combined(statistics, domain::contains, allButPoints ? 1 : Math.min(1, ofRare));
  }

  private static double combined(
      ColumnStatistics statistics, Predicate<Object> passes, double ofRare) {
    double share = 0;
    double rare = 1 - statistics.nullShare();
    for (Map.Entry<Object, Double> common : statistics.commonValues().entrySet()) {
      share += passes.test(common.getKey()) ? common.getValue() : 0;
      rare -= common.getValue();
    }
    return share + Math.max(0, rare) * ofRare;
  }

  /** The share of a histogram that lies below a value. */
  private static double below(List<Object> bounds, @Nullable Object value, double ifUnbounded) {
    if (value == null
        || !(value.getClass().equals(bounds.get(0).getClass())
            || (value instanceof Number && bounds.get(0) instanceof Number))) {
      return ifUnbounded;
    }
    int passed =
        (int) bounds.stream().takeWhile(bound -> ValueOrder.compare(bound, value) < 0).count();
    if (passed == 0 || passed == bounds.size()) {
      return Math.min(passed, 1);
    }
    double low = magnitude(bounds.get(passed - 1));
    double within = (magnitude(value) - low) / (magnitude(bounds.get(passed)) - low);
    return (passed - 1 + (Double.isFinite(within) ? within : 0.5)) / (bounds.size() - 1);
  }

  private static double magnitude(Object value) {
    if (Infinities.sign(value) != 0) {
      return Double.NaN;
    } else if (value instanceof LocalDate date) {
      return (double) date.toEpochDay();
    } else if (value instanceof LocalDateTime wall) {
      return (double) wall.toEpochSecond(ZoneOffset.UTC);
    } else if (value instanceof Instant instant) {
      return (double) instant.getEpochSecond();
    }
    return value instanceof Number number ? number.doubleValue() : Double.NaN;
  }

  private static Optional<ColumnStatistics> statistics(ColumnEstimate column) {
    return column.origin().map(Estimate.Origin::values);
  }
}
