package dev.lara.language.bind;

import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraTable;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Operator;
import dev.lara.algebra.Shape;
import dev.lara.algebra.Supports;
import dev.lara.algebra.scalar.Literals;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.resident.Merge;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/**
 * A stage that is a held table with some entries folded into it, which can be done in place.
 *
 * @param entries a bag with the table's columns, in which no key repeats
 */
public record Update(Merge merge, LaraRel entries) {
  private static final Map<BuiltinOperation.Kind, Merge.Fold> FOLDS =
      Map.of(
          BuiltinOperation.Kind.MIN, Merge.Fold.MIN,
          BuiltinOperation.Kind.AND, Merge.Fold.MIN,
          BuiltinOperation.Kind.MAX, Merge.Fold.MAX,
          BuiltinOperation.Kind.OR, Merge.Fold.MAX,
          BuiltinOperation.Kind.PLUS, Merge.Fold.SUM,
          BuiltinOperation.Kind.FIRST, Merge.Fold.FIRST,
          BuiltinOperation.Kind.LAST, Merge.Fold.LAST);

  /**
   * Recognises {@code X union[⊕] F}, a join that means the same, and {@code X[k] := v}.
   *
   * @param changes whether a slot holds another table in each round. No other is worth changing
   */
  static Optional<Update> of(LaraRel table, IntPredicate changes) {
    Shape shape = table.shape();
    if (shape.keys().isEmpty()
        || !shape.values().stream()
            .allMatch(it -> Literals.valueOf(it.defaultValue()).isPresent())) {
      return Optional.empty();
    }
    if (unrenamed(table) instanceof LaraUnion union) {
      return union.operators().isEmpty() ? ofEntry(union, changes) : ofUnion(union, changes);
    }
    return unrenamed(table) instanceof LaraJoin join ? ofJoin(join, changes) : Optional.empty();
  }

  /**
   * A join of tables with one heading is their union if each default is its operator's identity.
   * Only NaN tells them apart, which is greater than the default {@code inf} of a minimum.
   */
  private static Optional<Update> ofJoin(LaraJoin join, IntPredicate changes) {
    Map<String, Operator> operators = new LinkedHashMap<>();
    join.products().stream()
        .filter(
            it ->
                it.operator() instanceof BuiltinOperation builtin
                    && FOLDS.containsKey(builtin.kind())
                    && builtin.hasIdentity(it.defaultValue()))
        .forEach(it -> operators.put(it.name(), it.operator()));
    if (operators.size() < join.products().size()
        || !join.condition().equals(Exprs.TRUE)
        || !join.operands().stream().allMatch(side -> side.shape().equals(join.shape()))) {
      return Optional.empty();
    }
    return ofUnion(new LaraUnion(join.left(), join.right(), operators), changes)
        .map(
            it ->
                new Update(
                    new Merge(
                        it.merge.target(),
                        it.merge.folds(),
                        it.merge.defaults(),
                        it.merge.folds().contains(Merge.Fold.MIN)),
                    it.entries));
  }

  /** The slot that a table reads as it is, under whatever names. */
  static Optional<Integer> slotOf(LaraRel table) {
    return unrenamed(table) instanceof LaraTable leaf && leaf.source() instanceof Plan.Input input
        ? Optional.of(input.id())
        : Optional.empty();
  }

  private static LaraRel unrenamed(LaraRel table) {
    return table instanceof LaraExt ext
            && keepsColumns(ext)
            && (ext.condition().equals(Exprs.TRUE)
                || ext.condition().equals(ext.input().shape().support()))
        ? unrenamed(ext.input())
        : table;
  }

  private static boolean keepsColumns(LaraExt ext) {
    Shape before = ext.input().shape();
    return ext.isPlain()
        && ext.columns().equals(before.refs())
        && defaults(before).equals(defaults(ext.shape()));
  }

  private static List<Expr> defaults(Shape shape) {
    return shape.values().stream().map(Shape.Value::defaultValue).toList();
  }

  private static Optional<Update> ofUnion(LaraUnion union, IntPredicate changes) {
    Shape shape = union.shape();
    List<Merge.Fold> folds =
        shape.valueNames().stream()
            .map(union.operators()::get)
            .map(it -> it instanceof BuiltinOperation builtin ? FOLDS.get(builtin.kind()) : null)
            .filter(Objects::nonNull)
            .toList();
    if (folds.size() < shape.values().size()) {
      return Optional.empty();
    }
    List<LaraRel> sides = sides(union, union);

    for (int i = 0; i < sides.size(); i++) {
      Optional<Integer> slot = slotOf(sides.get(i)).filter(changes::test);
      List<LaraRel> others = new ArrayList<>(sides);
      if (slot.isPresent() && others.remove(i).shape().equals(shape)) {
        LaraRel rest =
            others.stream().reduce((a, b) -> new LaraUnion(a, b, union.operators())).orElseThrow();
        List<Merge.Fold> fromLeft = i == 0 ? folds : folds.stream().map(Update::mirrored).toList();
        return entries(rest, union)
            .map(entries -> new Update(merge(slot.get(), fromLeft, shape), Supports.of(entries)));
      }
    }
    return Optional.empty();
  }

  /** The operands of a chain of unions that may be regrouped. */
  private static List<LaraRel> sides(LaraUnion union, LaraUnion whole) {
    return union.operands().stream()
        .flatMap(
            side ->
                side instanceof LaraUnion inner
                        && whole.isOrderFree()
                        && inner.sides().size() == 2
                        && inner.shape().equals(whole.shape())
                        && inner.operators().equals(whole.operators())
                    ? sides(inner, whole).stream()
                    : Stream.of(side))
        .toList();
  }

  /** The other side, folded by the union's keys and with its columns in the union's order. */
  private static Optional<LaraRel> entries(LaraRel side, LaraUnion union) {
    Shape shape = union.shape();
    if (!Set.copyOf(side.shape().values()).equals(Set.copyOf(shape.values()))) {
      return Optional.empty();
    }
    LaraRel folded =
        side.shape().keys().size() == shape.keys().size()
            ? side
            : Unions.onto(shape.keyNames(), side, union.operators());
    List<Expr> columns = shape.names().stream().<Expr>map(folded.shape()::ref).toList();
    return Optional.of(LaraExt.as(folded, columns, shape));
  }

  private static Merge.Fold mirrored(Merge.Fold fold) {
    return fold == Merge.Fold.FIRST
        ? Merge.Fold.LAST
        : fold == Merge.Fold.LAST ? Merge.Fold.FIRST : fold;
  }

  /** What {@link Entries#with} makes: the table without one key, and an entry for that key. */
  private static Optional<Update> ofEntry(LaraUnion union, IntPredicate changes) {
    Shape shape = union.shape();
    if (!(union.left() instanceof LaraExt others
        && union.right() instanceof LaraExt entry
        && keepsColumns(others)
        && others.shape().equals(shape)
        && entry.shape().equals(shape))) {
      return Optional.empty();
    }
    // Only that makes a union with a value on both sides and no operator.
    Plan row = new Plan.Project(Plan.Values.UNIT, entry.columns());
    return slotOf(others.input())
        .filter(changes::test)
        .filter(slot -> entry.isPlain() && Exprs.columns(entry.columns()).isEmpty())
        .map(
            slot ->
                new Update(
                    merge(slot, List.of(Merge.Fold.SET), shape),
                    new LaraTable("", row, shape.asBag())));
  }

  private static Merge merge(int slot, List<Merge.Fold> folds, Shape shape) {
    return new Merge(slot, folds, defaults(shape).stream().map(Expr.Literal.class::cast).toList());
  }
}
