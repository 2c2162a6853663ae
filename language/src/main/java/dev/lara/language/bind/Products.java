package dev.lara.language.bind;

import dev.lara.algebra.LaraJoin;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import java.util.Optional;

/** Works out how a join multiplies one value, and whether that leaves its support finite. */
final class Products {
  private final Context context;

  Products(Context context) {
    this.context = context;
  }

  /** What a default gives with anything, if it is known to annihilate. */
  Optional<Expr> annihilation(
      Operation operator, Expr defaultValue, boolean onLeft, DataType type) {
    return defaultValue instanceof Expr.Literal known
        ? operator.annihilation(known, onLeft).map(result -> Values.cast(context, result, type))
        : Optional.empty();
  }

  /** The product of a value that two keyed tables have. */
  LaraJoin.Product of(String name, Operation operator, Sides sides) {
    Expr a = sides.left().shape().value(name).orElseThrow().defaultValue();
    Expr b = sides.right().shape().value(name).orElseThrow().defaultValue();
    DataType type = operator.productType(a.type(), b.type());
    Optional<Expr> left = annihilation(operator, a, true, type);
    Optional<Expr> right = annihilation(operator, b, false, type);
    if (left.isPresent() && right.isPresent() && Values.differ(left.get(), right.get())) {
      // Infinities of both signs cannot both win.
      left = Optional.empty();
      right = Optional.empty();
    }
    Expr product =
        left.isPresent()
            ? left.get()
            : right.orElseGet(() -> Values.cast(context, operator.apply(a, b), type));
    // A default that a dry run cannot know gets the benefit of the doubt.
    boolean leftAnnihilates = left.isPresent() || !(a instanceof Expr.Literal);
    boolean rightAnnihilates = right.isPresent() || !(b instanceof Expr.Literal);
    requireBounded(name, operator, leftAnnihilates, "left", a, sides);
    requireBounded(name, operator, rightAnnihilates, "right", b, sides.swapped());
    return new LaraJoin.Product(name, operator, product, leftAnnihilates, rightAnnihilates);
  }

  /**
   * The paper's table of support bounds, one half at a time. A row of the other side meets this
   * side's default at every value of a key that it lacks, so there the default must annihilate.
   */
  private void requireBounded(
      String name,
      Operation operator,
      boolean annihilates,
      String side,
      Expr defaultValue,
      Sides sides) {
    if (!annihilates && !sides.ownKeys().isEmpty()) {
      throw new LaraException(
              ErrorKind.UNBOUNDED_SUPPORT,
              "the join would have a row for every "
                  + Names.quoted(sides.ownKeys())
                  + ", since the "
                  + side
                  + " default of \""
                  + name
                  + "\", "
                  + Values.text(defaultValue)
                  + ", does not annihilate "
                  + operator.symbol())
          .withHint(
              operator instanceof UserOperation
                  ? "declare it if it does: operator "
                      + operator.symbol()
                      + "(a, b) := ... is annihilator "
                      + Values.text(defaultValue)
                  : "give it a default that does (0 for *, inf for +), or range over the supports with a comprehension");
    }
  }
}
