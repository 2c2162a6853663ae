package dev.lara.algebra;

import dev.lara.algebra.scalar.Literals;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A join becomes a relational join on the keys in common. A side whose default does not annihilate
 * is joined as an outer one, with that default in place of its missing rows.
 */
final class JoinLowering {
  private JoinLowering() {}

  /** One side, with its attributes as expressions over the joined row. */
  private record Side(
      Shape shape, Plan plan, List<Expr> columns, Optional<Expr> present, boolean tight) {
    static Side of(Rows rows, boolean optional) {
      if (!optional) {
        return new Side(rows.shape(), rows.plan(), rows.columns(), Optional.empty(), rows.tight());
      }
      Plan marked =
          new Plan.Project(
              rows.plan(), Stream.concat(rows.columns().stream(), Stream.of(Exprs.TRUE)).toList());
      List<Expr> refs = Exprs.refs(marked.types());
      return new Side(
          rows.shape(),
          marked,
          refs.subList(0, refs.size() - 1),
          Optional.of(refs.get(refs.size() - 1)),
          false);
    }

    Side after(Side other) {
      int width = other.plan.types().size();
      UnaryOperator<Expr> shift = expr -> Exprs.remap(expr, i -> i + width);
      return new Side(shape, plan, columns.stream().map(shift).toList(), present.map(shift), tight);
    }

    boolean has(String name) {
      return shape.names().contains(name);
    }

    Expr column(String name) {
      return columns.get(shape.names().indexOf(name));
    }

    Expr defaultOf(String name) {
      return shape.value(name).orElseThrow().defaultValue();
    }

    Expr value(String name) {
      Expr stored = column(name);
      if (present.isEmpty() || Literals.isNull(defaultOf(name))) {
        return stored;
      }
      return shape.bag()
          ? Exprs.call(ScalarFunction.CASE, stored.type(), present.get(), stored, defaultOf(name))
          : Exprs.call(ScalarFunction.COALESCE, stored.type(), stored, defaultOf(name));
    }
  }

  static Rows lower(LaraJoin join) {
    if (!join.rightAnnihilates()
        && join.products().stream().allMatch(product -> product.operator() instanceof Mask)) {
      return difference(join);
    }
    Side left = side(join.left(), join.leftAnnihilates());
    Side right = side(join.right(), join.rightAnnihilates());
    boolean swapped = !join.leftAnnihilates() && join.rightAnnihilates();
    Side a = swapped ? left.after(right) : left;
    Side b = swapped ? right : right.after(left);
    List<Expr> columns = new ArrayList<>();
    List<Expr> terms = new ArrayList<>();
    for (String key : join.shape().keyNames()) {
      columns.add(key(key, join.shape().ref(key).type(), a, b));
      if (a.has(key) && b.has(key)) {
        terms.add(Exprs.test(ScalarFunction.EQUAL, a.column(key), b.column(key)));
      }
    }
    terms.add(Exprs.substitute(join.condition(), columns::get));
    for (LaraJoin.Product product : join.products()) {
      columns.add(Exprs.cast(product(product, a, b), join.shape().ref(product.name()).type()));
    }
    JoinKind kind =
        join.isInner()
            ? JoinKind.INNER
            : join.leftAnnihilates() || join.rightAnnihilates() ? JoinKind.LEFT : JoinKind.FULL;
    Plan plan =
        new Plan.Join(kind, (swapped ? b : a).plan, (swapped ? a : b).plan, Exprs.and(terms));
    return new Rows(
        join.shape(),
        plan,
        columns,
        a.tight && b.tight && join.products().size() == 1 && join.hasNoZeroDivisors());
  }

  /** A mask that is true by default takes away the rows that match its support. */
  private static Rows difference(LaraJoin join) {
    Rows rows = join.left().rows();
    Side kept = Side.of(rows, false);
    Side taken = Side.of(join.right().rows().support(), false).after(kept);
    Expr matches =
        Exprs.and(
            taken.shape.keyNames().stream()
                .<Expr>map(
                    key -> Exprs.test(ScalarFunction.EQUAL, kept.column(key), taken.column(key)))
                .toList());
    return new Rows(
        join.shape(),
        new Plan.Join(JoinKind.ANTI, kept.plan, taken.plan, matches),
        kept.columns,
        rows.tight());
  }

  private static Side side(LaraRel table, boolean annihilates) {
    Rows rows = table.rows();
    if (!rows.tight()
        && !table.shape().bag()
        && !(table instanceof LaraJoin join && join.hasNoZeroDivisors())) {
      // A product may read a value several times, which down a chain of joins would multiply.
      rows = Rows.of(table.shape(), table.plan(), false);
    }
    return Side.of(
        annihilates && table.shape().values().size() == 1 ? rows.support() : rows, !annihilates);
  }

  private static Expr key(String name, DataType type, Side a, Side b) {
    if (!b.has(name)
        || (a.has(name) && a.present.isEmpty() && a.column(name).type().equals(type))) {
      return a.column(name);
    }
    return !a.has(name) || b.present.isEmpty()
        ? b.column(name)
        : Exprs.call(
            ScalarFunction.COALESCE, a.column(name).type(), a.column(name), b.column(name));
  }

  /**
   * An annihilating default wins over infinity and NaN, whatever the operator would make of them.
   */
  private static Expr product(LaraJoin.Product product, Side a, Side b) {
    String name = product.name();
    Expr value = product.operator().apply(a.value(name), b.value(name));
    if (a.shape.bag() || product.operator() instanceof Mask || isExact(value)) {
      return value;
    }
    List<Expr> annihilated = new ArrayList<>();
    value =
        product
            .operator()
            .apply(
                operand(a, name, product.leftAnnihilates(), annihilated),
                operand(b, name, product.rightAnnihilates(), annihilated));
    return annihilated.isEmpty()
        ? value
        : Exprs.call(
            ScalarFunction.CASE,
            product.defaultValue().type(),
            Exprs.or(annihilated),
            product.defaultValue(),
            Exprs.cast(value, product.defaultValue().type()));
  }

  /** A side's factor. Adds the test for its being an annihilating default, if it can be one. */
  private static Expr operand(Side side, String name, boolean annihilates, List<Expr> tests) {
    Expr value = side.value(name);
    if (!annihilates || (side.tight && side.shape.values().size() == 1)) {
      return value;
    } else if (Exprs.is(value, ScalarFunction.CASE)) {
      // The product of an earlier join, which is its default exactly where that join's tests hold.
      tests.add(value.children().get(0));
      return value.children().get(2);
    }
    tests.add(Exprs.test(ScalarFunction.EQUAL, value, side.defaultOf(name)));
    return value;
  }

  private static boolean isExact(Expr product) {
    return Exprs.is(product, ScalarFunction.MULTIPLY) && product.type().kind().isExact();
  }
}
