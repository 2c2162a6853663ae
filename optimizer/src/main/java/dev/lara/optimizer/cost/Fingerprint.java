package dev.lara.optimizer.cost;

import com.google.common.hash.Hashing;
import dev.lara.algebra.rows.Nodes;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/**
 * A hash of which rows a plan gives. It takes no heed of which columns are picked, nor of the order
 * of filters and inner joins, so it finds the same rows again in another plan. A collision can only
 * spoil an estimate.
 *
 * @param columns for each, a hash of how it is computed, or nothing if that may vary between runs
 */
record Fingerprint(long rows, List<OptionalLong> columns) {
  /** With the table's size in it, so that what was counted lapses once the statistics change. */
  static Fingerprint of(Plan.Scan scan, double tableRows) {
    long table =
        mix(
            mix(scan.table().store().hashCode(), scan.table().name().hashCode()),
            Double.hashCode(tableRows));
    return new Fingerprint(
        table,
        IntStream.range(0, scan.columns().size())
            .mapToObj(i -> OptionalLong.of(mix(table, scan.column(i).name().hashCode())))
            .toList());
  }

  /**
   * Nothing for a step whose rows depend on a parameter or on chance, or of a kind not known here.
   */
  static Optional<Fingerprint> of(Plan step, List<Fingerprint> inputs) {
    List<OptionalLong> read = inputs.stream().flatMap(input -> input.columns.stream()).toList();
    long below = inputs.stream().mapToLong(Fingerprint::rows).sum();
    if (step instanceof Plan.Project) {
      return Optional.of(new Fingerprint(below, hashes(step.exprs(), read)));
    } else if (step instanceof Plan.Filter filter) {
      return sum(hashes(Exprs.conjuncts(filter.condition()), read))
          .map(terms -> new Fingerprint(below + terms, read));
    } else if (step instanceof Plan.Join join) {
      long sides =
          join.kind() == JoinKind.INNER
              ? below
              : mix(mix(join.kind().hashCode(), inputs.get(0).rows), inputs.get(1).rows);
      return sum(hashes(Exprs.conjuncts(join.condition()), read))
          .map(
              terms ->
                  new Fingerprint(
                      sides + terms,
                      join.kind().keepsRightColumns() ? read : inputs.get(0).columns));
    } else if (step instanceof Plan.Aggregate aggregate) {
      List<OptionalLong> keys = hashes(aggregate.keys(), read);
      List<OptionalLong> calls =
          aggregate.calls().stream()
              .map(
                  call ->
                      chain(
                          mix(call.function().hashCode(), call.distinct() ? 1 : 0),
                          hashes(call.exprs(), read)))
              .toList();
      return sum(keys)
          .map(
              all ->
                  new Fingerprint(
                      mix(mix(below, all), aggregate.groupingSets().hashCode()),
                      Nodes.concat(keys, calls)));
    } else if (Nodes.isUnionAll(step)) {
      return Optional.of(
          new Fingerprint(
              inputs.stream().mapToLong(Fingerprint::rows).reduce(1, Fingerprint::mix),
              IntStream.range(0, Nodes.width(step))
                  .mapToObj(
                      i -> chain(1, inputs.stream().map(input -> input.columns.get(i)).toList()))
                  .toList()));
    }
    return Optional.empty();
  }

  private static List<OptionalLong> hashes(List<Expr> exprs, List<OptionalLong> read) {
    List<OptionalLong> hashes = new ArrayList<>();
    exprs.forEach(expr -> hashes.add(hash(expr, read)));
    return hashes;
  }

  private static OptionalLong hash(Expr expr, List<OptionalLong> read) {
    if (expr instanceof Expr.Ref ref) {
      return read.get(ref.index());
    } else if (expr instanceof Expr.Literal literal) {
      return OptionalLong.of(Objects.hashCode(literal.value()));
    } else if (!(expr instanceof Expr.Call call) || !call.function().isDeterministic()) {
      return OptionalLong.empty();
    } else if (call.function() == ScalarFunction.EQUAL) {
      return sum(hashes(call.arguments(), read)).map(OptionalLong::of).orElse(OptionalLong.empty());
    } else {
      return chain(call.function().hashCode(), hashes(call.arguments(), read));
    }
  }

  /** Of parts whose order does not matter. */
  private static Optional<Long> sum(List<OptionalLong> parts) {
    return parts.contains(OptionalLong.empty())
        ? Optional.empty()
        : Optional.of(parts.stream().mapToLong(part -> mix(1, part.orElseThrow())).sum());
  }

  /** Of parts whose order does. */
  private static OptionalLong chain(long start, List<OptionalLong> parts) {
    return parts.contains(OptionalLong.empty())
        ? OptionalLong.empty()
        : OptionalLong.of(
            parts.stream().mapToLong(OptionalLong::orElseThrow).reduce(start, Fingerprint::mix));
  }

  private static long mix(long first, long second) {
    return Hashing.murmur3_128().newHasher().putLong(first).putLong(second).hash().asLong();
  }
}
