package dev.lara.optimizer.law;

import dev.lara.algebra.LaraEmpty;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Shape;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * Law 4. A table is the union of its values, so a value that nothing reads is not computed, and a
 * side that gives only such values is not read.
 *
 * <pre>map(A(k; x) union B(k; y); x)  →  map(A union E(k); x)</pre>
 *
 * <p>Fewer values have a smaller support. So the ext must give its own defaults for a row whose
 * remaining values are at theirs, and one that looks at the support keeps every value.
 */
final class DropUnusedValues extends Law {
  DropUnusedValues(LawContext context) {
    super(context);
  }

  @Override
  Optional<LaraRel> rewrite(LaraRel node) {
    if (!(node instanceof LaraExt written)
        || !written.isPlain()
        || !(LaraExt.of(written.input(), written.condition(), written.columns(), node.shape())
            instanceof LaraExt ext)
        || !(ext.input() instanceof LaraUnion union)) {
      return Optional.empty();
    }
    Shape before = union.shape();
    BitSet read = Exprs.columns(Nodes.concat(ext.columns(), List.of(ext.condition())));
    List<Shape.Value> used =
        before.values().stream()
            .filter(value -> read.get(before.ref(value.name()).index()))
            .toList();
    if (used.isEmpty() || used.equals(before.values()) || !(before.bag() || keepsDefaults(ext))) {
      return Optional.empty();
    }
    return withoutUnusedSide(union, used)
        .or(() -> asSum(union).map(sum -> only(used, sum)))
        .map(
            rest -> {
              UnaryOperator<Expr> moved =
                  expr -> Exprs.substitute(expr, i -> rest.shape().ref(before.names().get(i)));
              return LaraExt.of(
                  rest,
                  moved.apply(ext.condition()),
                  ext.columns().stream().map(moved).toList(),
                  ext.shape());
            });
  }

  /** Whether a row at the union's defaults is dropped, or comes out at the ext's defaults. */
  private static boolean keepsDefaults(LaraExt ext) {
    Shape before = ext.input().shape();
    int keys = before.keys().size();
    UnaryOperator<Expr> atDefaults =
        expr ->
            Exprs.substitute(
                expr,
                i ->
                    i < keys ? before.refs().get(i) : before.values().get(i - keys).defaultValue());
    Shape after = ext.shape();
    return Simplifier.condition(atDefaults.apply(ext.condition()), new BitSet()).equals(Exprs.FALSE)
        || (!after.bag()
            && after.values().stream()
                .allMatch(
                    value ->
                        Simplifier.simplify(
                                atDefaults.apply(ext.resolve(after.ref(value.name()))),
                                new BitSet())
                            .equals(value.defaultValue())));
  }

  private static Optional<LaraUnion> withoutUnusedSide(LaraUnion union, List<Shape.Value> used) {
    List<LaraRel> needed =
        union.sides().stream()
            .filter(side -> used.stream().anyMatch(it -> side.shape().value(it.name()).isPresent()))
            .toList();
    return needed.size() < union.sides().size()
        ? Optional.of(
            new LaraUnion(
                needed.get(0),
                new LaraEmpty(union.shape().keys()).copyTo(union.getCluster()),
                union.operators()))
        : Optional.empty();
  }

  /** A union of only some of its values. */
  static LaraUnion only(List<Shape.Value> values, LaraUnion union) {
    LaraRel entries = union.entries();
    List<String> names =
        Nodes.concat(union.shape().keyNames(), values.stream().map(Shape.Value::name).toList());
    List<Expr> columns = names.stream().<Expr>map(entries.shape()::ref).toList();
    return union.over(
        LaraExt.as(
            entries,
            columns,
            Shape.ofBag(names, Exprs.types(columns), union.shape().keys().size())),
        values);
  }
}
