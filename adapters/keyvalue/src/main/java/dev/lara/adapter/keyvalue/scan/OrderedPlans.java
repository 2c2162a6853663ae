package dev.lara.adapter.keyvalue.scan;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.MeteredStream;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Translation;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.SortKey;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Translates what rows in key order make cheap: an aggregate whose groups are a prefix of the key,
 * which is folded during the scan, and a sort by such a prefix, which is no work at all.
 */
public final class OrderedPlans {
  private OrderedPlans() {}

  /** A query that changes the stream of another. */
  private record Derived(String text, NativeQuery source, UnaryOperator<BatchStream> change)
      implements NativeQuery {
    @Override
    public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
      BatchStream rows = source.open(execution, inputs);
      BatchStream changed = change.apply(rows);
      return rows instanceof MeteredStream metered ? metered.passedOn(changed) : changed;
    }
  }

  public static Translation translate(Plan plan, SortedReads store) {
    Optional<ScanRequest> request = ScanRequest.of(plan);
    if (request.isPresent()) {
      return store.scan(request.get());
    } else if (plan instanceof Plan.Project project
        && project.exprs().stream().allMatch(Expr.Ref.class::isInstance)) {
      List<Integer> picked =
          project.exprs().stream().map(expr -> ((Expr.Ref) expr).index()).toList();
      return derive(translate(project.input(), store), "", rows -> pick(rows, picked));
    } else if (plan instanceof Plan.Sort sort) {
      return unlimited(sort.input())
          .map(input -> sort(sort, input, store))
          .orElse(KeyValueQuery.NOT_A_SCAN);
    } else if (plan instanceof Plan.Aggregate aggregate) {
      Plan.Aggregate flat = withoutProjection(aggregate);
      return unlimited(flat.input())
          .map(input -> fold(flat, input, store))
          .orElse(KeyValueQuery.NOT_A_SCAN);
    }
    return KeyValueQuery.NOT_A_SCAN;
  }

  private static Optional<ScanRequest> unlimited(Plan plan) {
    return ScanRequest.of(plan).filter(request -> request.limit() == Plan.Sort.NO_LIMIT);
  }

  /** Moves computed arguments, such as the cast that widens a sum, into the calls. */
  private static Plan.Aggregate withoutProjection(Plan.Aggregate aggregate) {
    if (aggregate.input() instanceof Plan.Project project && ScanRequest.of(project).isEmpty()) {
      return (Plan.Aggregate)
          aggregate
              .withInput(project.input())
              .mapExprs(expr -> Exprs.substitute(expr, project.exprs()::get));
    }
    return aggregate;
  }

  private static Translation sort(Plan.Sort sort, ScanRequest input, SortedReads store) {
    Set<Integer> fixed = fixedColumns(sort, input);
    List<Integer> order = without(fixed, store.order(input.table()));
    List<Integer> wanted = columns(sort.keys().stream().map(SortKey::expr).toList(), input, fixed);
    if (sort.offset() > 0
        || sort.keys().stream().anyMatch(SortKey::descending)
        || wanted.size() > order.size()
        || !wanted.equals(order.subList(0, wanted.size()))) {
      return new Translation.Declined(
          store.product() + " gives rows only in the ascending order of their key");
    }
    ScanRequest limited =
        new ScanRequest(
            input.table(), input.columns(), input.domains(), input.keySets(), sort.limit());
    return derive(store.scanInOrder(limited), " IN KEY ORDER", rows -> rows);
  }

  private static Translation fold(Plan.Aggregate aggregate, ScanRequest input, SortedReads store) {
    Set<Integer> fixed = fixedColumns(aggregate, input);
    List<Integer> order = without(fixed, store.grouping(input.table()));
    Set<Integer> grouped = Set.copyOf(columns(aggregate.keys(), input, fixed));
    if (!aggregate.groupingSets().isEmpty()
        || grouped.size() > order.size()
        || !grouped.containsAll(order.subList(0, grouped.size()))) {
      return new Translation.Declined(
          store.product() + " groups only by the first columns of a table's key");
    }
    Optional<Fold> fold = Fold.of(aggregate);
    if (fold.isEmpty()) {
      return new Translation.Declined(
          store.product()
              + " folds only count, sum, avg, min, max, bool_and and bool_or of a column");
    }
    List<String> names = input.columns().stream().map(input.table().header().names()::get).toList();
    String calls =
        aggregate.calls().stream()
            .map(
                call ->
                    " "
                        + call.function().name().toLowerCase(Locale.ROOT)
                        + "("
                        + (Exprs.columns(call.arguments()).isEmpty()
                            ? "*"
                            : names(call.arguments(), names))
                        + ")")
            .collect(joining(","));
    String groups = aggregate.keys().isEmpty() ? "" : " PER " + names(aggregate.keys(), names);
    return derive(store.fold(input, fold.get()), " FOLD" + calls + groups, rows -> rows);
  }

  private static List<Integer> without(Set<Integer> fixed, List<Integer> columns) {
    return columns.stream().filter(column -> !fixed.contains(column)).toList();
  }

  /** The table's columns that these expressions are, with -1 for any other expression. */
  private static List<Integer> columns(List<Expr> exprs, ScanRequest request, Set<Integer> fixed) {
    return exprs.stream()
        .map(expr -> expr instanceof Expr.Ref ref ? request.columns().get(ref.index()) : -1)
        .filter(column -> !fixed.contains(column))
        .toList();
  }

  /** The columns with one value, which neither order nor split the rows. */
  private static Set<Integer> fixedColumns(Plan plan, ScanRequest request) {
    if (Plans.containsExpr(plan, Expr.Parameter.class::isInstance)) {
      // Until they are bound, two parameters look like one value.
      return Set.of();
    }
    return request.domains().entrySet().stream()
        .filter(entry -> entry.getValue().ranges().size() == 1 && entry.getValue().isPoints())
        .map(Map.Entry::getKey)
        .collect(Collectors.toSet());
  }

  private static String names(List<Expr> exprs, List<String> names) {
    return Exprs.columns(exprs).stream().mapToObj(names::get).collect(joining(", "));
  }

  /** A query with more text and a changed stream, unless it was declined. */
  public static Translation derive(
      Translation source, String text, UnaryOperator<BatchStream> change) {
    return source instanceof NativeQuery query
        ? new Derived(query.text() + text, query, change)
        : source;
  }

  private static BatchStream pick(BatchStream source, List<Integer> columns) {
    return new BatchStream() {
      @Override
      public @Nullable Batch next() {
        Batch batch = source.next();
        return batch == null
            ? null
            : new Batch(batch.rows(), columns.stream().map(batch::vector).toList());
      }

      @Override
      public void close() {
        source.close();
      }
    };
  }
}
