package dev.lara.optimizer.place;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.site.Sites;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Law 16. One side of a join is read first, and its keys filter the other at its store.
 *
 * <pre>Join(A, B)  →  Join(A, SemiJoin(B, keys of A))</pre>
 *
 * <p>The smallest piece sends first, and a piece that it has shrunk may send in turn. Keys go only
 * where they lower both the cost and the rows moved.
 */
final class SendKeys {
  private final Drafts drafts;
  private final RuleLog log;

  /** Fragments that others wait for. Were they to wait for keys too, that could close a circle. */
  private final Set<Integer> settled = new HashSet<>();

  SendKeys(Drafts drafts, RuleLog log) {
    this.drafts = drafts;
    this.log = log;
  }

  void apply() {
    if (!log.allows(Placer.SEND_KEYS)) {
      return;
    }
    KeyRoutes found = new KeyRoutes(drafts);
    Map<Integer, Map<Integer, List<KeyRoutes.Route>>> routes = found.routes();
    while (!routes.isEmpty()) {
      int smallest =
          Collections.min(
              routes.keySet(),
              Comparator.comparingDouble(piece -> drafts.estimator().rows(found.piece(piece))));
      Plan source = found.piece(smallest);
      Set<Integer> needed = drafts.neededBy(source);
      requireNonNull(routes.remove(smallest))
          .forEach(
              (target, columns) -> {
                if (!settled.contains(target)
                    && !needed.contains(target)
                    && send(source, target, columns)) {
                  settled.addAll(needed);
                  log.record(Placer.SEND_KEYS);
                }
              });
    }
  }

  /** A fragment that takes keys, and how many rows then enter and leave it. */
  private record Offer(Drafts.Draft filtered, double rowsMoved) {}

  /** Sends all the columns as one key, or any one of them, whichever moves the fewest rows. */
  private boolean send(Plan source, int target, List<KeyRoutes.Route> routes) {
    Optional<Offer> best =
        Stream.concat(
                Stream.of(routes),
                routes.stream().filter(route -> isCounted(target, route)).map(List::of))
            .distinct()
            .flatMap(columns -> offer(source, target, columns).stream())
            .min(Comparator.comparingDouble(Offer::rowsMoved));
    best.ifPresent(offer -> drafts.set(target, offer.filtered));
    return best.isPresent();
  }

  /**
   * A part of a key whose values nobody has counted may have few, and so match most of its table.
   */
  private boolean isCounted(int target, KeyRoutes.Route route) {
    return drafts
        .estimator()
        .of(drafts.get(target).plan())
        .columns()
        .get(route.target().column())
        .origin()
        .filter(Estimate.Origin::isUncountedPartOfKey)
        .isEmpty();
  }

  private Optional<Offer> offer(Plan source, int target, List<KeyRoutes.Route> routes) {
    Drafts.Draft draft = drafts.get(target);
    List<Expr> sourceColumns = Exprs.refs(source.types());
    List<Integer> columns = new ArrayList<>();
    List<Expr> keys = new ArrayList<>();
    List<Expr> guards = new ArrayList<>();
    for (KeyRoutes.Route route : routes) {
      Expr key = sourceColumns.get(route.source().column());
      DataType type = draft.plan().types().get(route.target().column());
      Optional<Expr> guard = fitting(key, type);
      if (guard.isPresent() && !columns.contains(route.target().column())) {
        columns.add(route.target().column());
        keys.add(Exprs.cast(key, type));
        guards.add(guard.get());
      }
    }
    if (keys.isEmpty()) {
      return Optional.empty();
    }
    Plan distinct = Nodes.distinct(Nodes.filter(source, guards), keys);
    Plan.Input sent = drafts.add(drafts.sites().hub(), distinct);
    Plan filtered = KeyFilter.apply(draft.plan(), columns, sent);
    Estimator estimator = drafts.estimator();
    double before = estimator.rows(draft.plan());
    double count = estimator.rows(sent);
    double cost = drafts.cost(draft.site(), filtered) + drafts.cost(drafts.sites().hub(), distinct);
    double moved = count + estimator.rows(filtered);
    if (count > CostModel.MAX_ROWS_SENT
        || moved >= before
        || cost >= drafts.cost(draft.site(), draft.plan())
        || !Sites.accepts(draft.site(), filtered)) {
      return Optional.empty();
    }
    Map<Integer, Long> limits = new TreeMap<>(draft.keyLimits());
    // At half of the target's rows, the keys and their matches are as many as the target itself.
    limits.put(
        sent.id(),
        Math.min(
            CostModel.MAX_ROWS_SENT,
            Math.max(CostModel.FEWEST_KEYS_ALLOWED, (long) Math.max(before / 2, 2 * count))));
    return Optional.of(new Offer(new Drafts.Draft(draft.site(), filtered, limits), moved));
  }

  /** The condition under which a key is a value of the target's type. No other key can match. */
  private static Optional<Expr> fitting(Expr key, DataType type) {
    if (key.type().equals(type)
        || (type.kind().isNumeric() && Types.isLossless(key.type(), type))) {
      return type.kind() == TypeKind.ARRAY
          ? Optional.empty()
          : Optional.of(Exprs.test(ScalarFunction.IS_NOT_NULL, key));
    } else if (!key.type().kind().isExact() || key.type().scale() > 0 || !type.kind().isWhole()) {
      return Optional.empty();
    }
    long greatest =
        type.equals(DataType.BIGINT)
            ? Long.MAX_VALUE
            : type.equals(DataType.INTEGER) ? Integer.MAX_VALUE : Short.MAX_VALUE;
    return Optional.of(
        Exprs.and(
            List.of(
                Exprs.test(ScalarFunction.GREATER_OR_EQUAL, key, Literals.bigint(-greatest - 1)),
                Exprs.test(ScalarFunction.LESS_OR_EQUAL, key, Literals.bigint(greatest)))));
  }
}
