package dev.lara.optimizer.cost;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.optimizer.cost.Estimate.ColumnEstimate;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Estimates a join. The side with fewer different keys is taken to have only keys that the other
 * has.
 */
public final class JoinEstimate {
  /** Some rows are expected of any anti-join, or nobody would ask for it. */
  private static final double LEAST_UNMATCHED = 0.2;

  /** The greatest share of a table's keys that counts as a narrow range of them. */
  private static final double NARROW_RANGE = 0.25;

  private JoinEstimate() {}

  public static Estimate of(JoinKind kind, Estimate left, Estimate other, JoinKeys keys) {
    Estimate right = other.apartFrom(left);
    List<ColumnEstimate> ownLeft = Estimator.columns(keys.left(), left);
    List<ColumnEstimate> ownRight = Estimator.columns(keys.right(), right);
    List<ColumnEstimate> leftKeys = spreadOver(ownLeft, ownRight);
    List<ColumnEstimate> rightKeys = spreadOver(ownRight, ownLeft);
    double combinations = combinations(left, leftKeys, right, rightKeys);
    Estimate matchedLeft =
        matched(
            left,
            keys.left(),
            ownRight,
            Math.min(
                share(leftKeys, ownRight), right.rows() / Math.min(combinations, left.rows())));
    Estimate matchedRight =
        matched(
            right,
            keys.right(),
            ownLeft,
            Math.min(
                share(rightKeys, ownLeft), left.rows() / Math.min(combinations, right.rows())));
    Estimate pairs =
        new Estimate(
            left.rows() * right.rows() / combinations,
            Nodes.concat(matchedLeft.columns(), matchedRight.columns()));
    Estimate inner =
        keys.others().isEmpty() ? pairs : Selectivity.filter(pairs, Exprs.and(keys.others()));
    return switch (kind) {
      case INNER -> inner;
      case SEMI -> matchedLeft.sample(inner.rows() / matchedLeft.rows());
      case ANTI ->
          left.sample(
              Math.max(
                  LEAST_UNMATCHED, 1 - Math.min(inner.rows(), matchedLeft.rows()) / left.rows()));
      case LEFT ->
          new Estimate(
              Math.max(left.rows(), inner.rows()),
              Nodes.concat(left.columns(), matchedRight.columns()));
      case FULL ->
          new Estimate(
              Math.max(inner.rows(), Math.max(left.rows(), right.rows())),
              Nodes.concat(left.columns(), right.columns()));
    };
  }

  /**
   * A column that refers to a table's key has its values spread over all of that table, so a filter
   * there removes as large a share of its rows, however few values it has itself.
   */
  private static List<ColumnEstimate> spreadOver(
      List<ColumnEstimate> own, List<ColumnEstimate> other) {
    return IntStream.range(0, own.size())
        .mapToObj(
            i -> {
              ColumnEstimate column = own.get(i);
              double referenced = Estimate.keyedRows(List.of(other.get(i))).orElse(0);
              boolean refers = Estimate.keyedRows(List.of(column)).isEmpty();
              double stored =
                  column
                      .origin()
                      .map(origin -> origin.values().distinct().orElse(referenced))
                      .orElse(referenced);
              return refers && referenced > stored && stored > 0
                  ? column.withDistinct(
                      column.distinct()
                          * Math.max(stored, keysInPlay(column, other.get(i), referenced))
                          / stored)
                  : column;
            })
        .toList();
  }

  /**
   * How many of a table's keys the rows that a filter has left of it are drawn from. A calendar
   * spans centuries and its sales a few years, and it is those years that people ask about. So if
   * the referring column lies in a narrow range of the keys, the rows are taken to lie there too.
   * More rows than fit there may be a long period, or every Monday, and get a share between the
   * two.
   */
  private static double keysInPlay(ColumnEstimate referring, ColumnEstimate key, double keys) {
    double inRange =
        referring.distinct() > keys * NARROW_RANGE
            ? keys
            : keys * Selectivity.ofRangeOf(referring, key);
    if (inRange > keys * NARROW_RANGE) {
      return keys;
    }
    return key.distinct() <= inRange ? inRange : Math.sqrt(key.distinct() * keys);
  }

  /**
   * The parts of a composite key are not independent: together they have no more values than there
   * are rows.
   */
  private static double combinations(
      Estimate left,
      List<ColumnEstimate> leftKeys,
      Estimate right,
      List<ColumnEstimate> rightKeys) {
    double product = 1;
    double widest = 1;
    for (int i = 0; i < leftKeys.size(); i++) {
      double values = Math.max(leftKeys.get(i).distinct(), rightKeys.get(i).distinct());
      product *= values;
      widest = Math.max(widest, values);
    }
    double keyed = Math.min(compositeKeyRows(leftKeys), compositeKeyRows(rightKeys));
    return Math.max(
        widest,
        Math.min(
            product,
            Math.min(keyed, Math.max(rowsBehind(left, leftKeys), rowsBehind(right, rightKeys)))));
  }

  /**
   * A part of a composite key may have given way to its equal, the key of the table it refers to.
   */
  private static double compositeKeyRows(List<ColumnEstimate> keys) {
    List<ColumnEstimate> parts =
        keys.stream().filter(key -> Estimate.keyedRows(List.of(key)).isEmpty()).toList();
    if (parts.size() == keys.size()) {
      return Estimate.keyedRows(keys).orElse(Double.MAX_VALUE);
    }
    List<Estimate.Origin> origins = parts.stream().flatMap(part -> part.origin().stream()).toList();
    boolean ofOneKey =
        origins.size() == parts.size()
            && origins.stream().map(Estimate.Origin::source).distinct().count() == 1
            && origins.get(0).table().header().keys().size() == keys.size()
            && origins.stream().allMatch(it -> it.table().header().keys().contains(it.column()));
    return ofOneKey ? origins.get(0).tableRows() : Double.MAX_VALUE;
  }

  /**
   * The rows among which the keys' combinations arose: before any filter, if they are of one table.
   */
  private static double rowsBehind(Estimate side, List<ColumnEstimate> keys) {
    List<Estimate.Origin> origins = keys.stream().flatMap(key -> key.origin().stream()).toList();
    boolean ofOneTable =
        origins.size() == keys.size()
            && origins.stream().map(Estimate.Origin::source).distinct().count() == 1;
    return ofOneTable ? origins.get(0).tableRows() : side.rows();
  }

  private static double share(List<ColumnEstimate> own, List<ColumnEstimate> other) {
    return IntStream.range(0, own.size())
        .mapToDouble(i -> Math.min(1, other.get(i).distinct() / own.get(i).distinct()))
        .reduce(1, (a, b) -> a * b);
  }

  private static Estimate matched(
      Estimate side, List<Expr> keys, List<ColumnEstimate> otherKeys, double share) {
    Estimate matched = side.sample(share);
    for (int i = 0; i < keys.size(); i++) {
      if (Simplifier.withoutWidening(keys.get(i)) instanceof Expr.Ref ref) {
        matched =
            matched.withDistinct(
                ref.index(),
                Math.min(
                    matched.columns().get(ref.index()).distinct(), otherKeys.get(i).distinct()));
      }
    }
    return matched;
  }
}
