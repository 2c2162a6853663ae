package dev.lara.adapter.array.resident;

import dev.lara.data.DataType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Rewrites an aggregate so that the {@link Product} in it stands alone. */
final class GroupRewrites {
  private GroupRewrites() {}

  static Node.Select apply(Node.Group group) {
    for (Atom atom : group.input().atoms()) {
      Optional<Node.Select> lifted = lift(group, atom);
      if (lifted.isPresent()) {
        return lifted.get();
      }
    }
    return ProductRewrites.withTargetTested(group)
        .map(GroupRewrites::apply)
        .filter(GroupRewrites::hasProduct)
        .orElseGet(() -> Node.Select.of(sumPartsFirst(ProductRewrites.withOneVector(group))));
  }

  private static boolean hasProduct(Node.Select select) {
    return select.children().stream()
        .anyMatch(it -> it instanceof Node.Group group && ProductForm.of(group).isPresent());
  }

  /**
   * Moves a test of the group's key from its rows to the groups. That is a mask, or a look-up of a
   * bound: the least of the values that lie below a bound is the least of all, if that lies below.
   */
  private static Optional<Node.Select> lift(Node.Group group, Atom atom) {
    Node.Select input = group.input();
    List<Expr> keys = input.outputs().subList(0, group.keys());
    List<Atom> others = input.atoms().stream().filter(other -> !other.equals(atom)).toList();
    List<Expr> tests = input.conditions().stream().filter(atom::isReadBy).toList();
    if (atom.isInner()
        || keys.isEmpty()
        || input.outputs().stream().anyMatch(atom::isReadBy)
        || others.stream().flatMap(other -> other.on().stream()).anyMatch(atom::isReadBy)
        || !atom.on().stream().allMatch(term -> readsOnly(term, atom, keys))
        || (atom.kind() == JoinKind.LEFT
            && !isMask(atom, tests, keys)
            && !isBound(group, atom, tests, keys))) {
      return Optional.empty();
    }
    List<Expr> rest = input.conditions().stream().filter(it -> !atom.isReadBy(it)).toList();
    Node.Select groups =
        apply(
            new Node.Group(
                new Node.Select(others, rest, input.outputs()), group.keys(), group.calls()));
    int offset = groups.width();
    UnaryOperator<Expr> above =
        expr ->
            Exprs.rewrite(
                expr,
                part ->
                    !(part instanceof Expr.Ref ref)
                        ? part
                        : atom.has(ref.index())
                            ? new Expr.Ref(ref.index() - atom.offset() + offset, ref.type())
                            : groups.outputs().get(keys.indexOf(ref)));
    List<Expr> bounds =
        isMask(atom, tests, keys)
            ? tests.stream().map(above).toList()
            : tests.stream()
                .map(test -> Bound.of(test, atom).orElseThrow())
                .map(it -> it.test(groups.outputs().get(keys.size()), above.apply(it.limit())))
                .toList();
    return Optional.of(
        new Node.Select(
            Flattener.concat(groups.atoms(), List.of(atom.mapOn(offset, above))),
            Flattener.concat(groups.conditions(), bounds),
            groups.outputs()));
  }

  private static boolean readsOnly(Expr expr, Atom atom, List<Expr> keys) {
    return !Exprs.contains(
        expr,
        part -> part instanceof Expr.Ref ref && !atom.has(ref.index()) && !keys.contains(ref));
  }

  /** Whether a look-up is tested against nothing but the group's key, as in {@code Seen[v] = 0}. */
  private static boolean isMask(Atom atom, List<Expr> tests, List<Expr> keys) {
    return atom.onWholeKey(atom.equalities(atom.on())).isPresent()
        && tests.stream().allMatch(test -> readsOnly(test, atom, keys));
  }

  private static boolean isBound(Node.Group group, Atom atom, List<Expr> tests, List<Expr> keys) {
    return tests.size() == 1
        && group.calls().size() == 1
        && atom.onWholeKey(atom.equalities(atom.on())).isPresent()
        && Bound.of(tests.get(0), atom)
            .filter(bound -> bound.value().equals(group.argument(0)))
            .filter(bound -> bound.fold() == Bound.foldOf(group.calls().get(0)))
            .filter(bound -> readsOnly(bound.limit(), atom, keys))
            .isPresent();
  }

  /** {@code (A join x) union B} folds the product by itself, and then the result with B. */
  private static Node.Group sumPartsFirst(Node.Group group) {
    Node.Select input = group.input();
    if (input.atoms().size() != 1
        || !input.conditions().isEmpty()
        || !(input.atoms().get(0).source() instanceof Node.Stack stack)
        || !group.calls().stream().allMatch(GroupRewrites::splits)) {
      return group;
    }
    List<Node.Group> parts =
        stack.parts().stream()
            .map(part -> new Node.Group(part.project(input.outputs()), group.keys(), group.calls()))
            .map(ProductRewrites::withOneVector)
            .toList();
    if (parts.stream().noneMatch(part -> ProductForm.of(part).isPresent())) {
      return group;
    }
    List<DataType> types = group.types();
    List<Expr> widened =
        IntStream.range(0, types.size())
            .mapToObj(i -> Exprs.cast(new Expr.Ref(i, input.types().get(i)), types.get(i)))
            .toList();
    List<Node.Select> stacked =
        parts.stream()
            .map(
                part ->
                    ProductForm.of(part).isPresent()
                        ? Node.Select.of(part)
                        : part.input().project(widened))
            .toList();
    List<Aggregation> calls =
        group.calls().stream()
            .map(it -> Aggregation.of(it.function(), it.type(), new Expr.Ref(0, it.type())))
            .toList();
    return new Node.Group(Node.Select.of(new Node.Stack(stacked)), group.keys(), calls);
  }

  private static boolean splits(Aggregation call) {
    return call.function() == AggregateFunction.SUM
        ? call.type().kind().isExact() || call.type().equals(call.arguments().get(0).type())
        : Bound.foldOf(call) != null;
  }
}
