package dev.lara.language.bind;

import dev.lara.algebra.Operator;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Combiner;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.SortKey;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;

/**
 * A user's operator, written in a program or in Java. It has the properties declared, and no
 * others.
 */
final class UserOperation implements Operation {
  /** What a user says of an operator. */
  record Declaration(
      String name,
      Set<Property> properties,
      Optional<Expr> identity,
      Optional<Expr> annihilator,
      List<Operation> distributesOver) {}

  /** Enough rounds for a whole number to become a decimal and then a double. */
  private static final int MOST_WIDENINGS = 3;

  private final Declaration declared;
  private final Context context;
  private final BinaryOperator<Expr> binder;
  private final Consumer<DataType> trial;
  private final Map<List<DataType>, Expr> bodies = new HashMap<>();
  private final Set<DataType> tried = new HashSet<>();

  /**
   * Makes an operator.
   *
   * @param binder its body over two operands, whose types it takes
   * @param trials tries the declaration on values of a type
   */
  UserOperation(
      Declaration declared,
      Context context,
      BinaryOperator<Expr> binder,
      BiConsumer<UserOperation, DataType> trials) {
    this.declared = declared;
    this.context = context;
    this.binder = binder;
    this.trial = type -> trials.accept(this, type);
  }

  Declaration declared() {
    return declared;
  }

  boolean wasTried() {
    return !tried.isEmpty();
  }

  /** Tries the declared properties on values of a type, once. */
  void tryOn(DataType type) {
    if (tried.add(type)) {
      trial.accept(type);
    }
  }

  @Override
  public String symbol() {
    return declared.name;
  }

  @Override
  public Set<Property> properties() {
    return declared.properties;
  }

  @Override
  public boolean distributesOver(Operator sum) {
    return declared.distributesOver.contains(sum);
  }

  @Override
  public boolean hasIdentity(Expr value) {
    return declared.identity.filter(identity -> Values.same(identity, value)).isPresent();
  }

  @Override
  public Expr apply(Expr left, Expr right) {
    return Exprs.substitute(body(left.type(), right.type()), List.of(left, right)::get);
  }

  private Expr body(DataType left, DataType right) {
    // What is bound while muted may read scalars that were never computed.
    return context.intermediates().isMuted()
        ? bind(left, right)
        : bodies.computeIfAbsent(List.of(left, right), types -> bind(left, right));
  }

  private Expr bind(DataType left, DataType right) {
    Expr body = binder.apply(new Expr.Ref(0, left), new Expr.Ref(1, right));
    if (Values.mayBeNull(body, BitSet.valueOf(new long[] {0b11}))
        || Hazard.of(body) == Hazard.VOLATILE) {
      throw new LaraException(
              ErrorKind.TYPE_MISMATCH,
              "operator \"" + symbol() + "\" must give a value, and always the same one")
          .withHint("give each case an else, and leave out rand()");
    }
    return body;
  }

  @Override
  public DataType sumType(DataType values) {
    DataType type =
        declared
            .identity
            .flatMap(identity -> Types.common(values, identity.type()))
            .filter(DataType.DOUBLE::equals)
            .orElse(values);
    for (int round = 0; ; round++) {
      DataType wider = Values.common(symbol(), type, body(type, type).type());
      if (wider.equals(type)) {
        tryOn(type);
        return type;
      }
      // A product of decimals gains places without end.
      type =
          wider.kind() != TypeKind.DECIMAL
              ? wider
              : round < MOST_WIDENINGS ? Types.ofSum(wider) : DataType.DOUBLE;
      if (round > MOST_WIDENINGS + 1) {
        throw new LaraException(
            ErrorKind.TYPE_MISMATCH,
            "operator \"" + symbol() + "\" cannot fold values of type " + values);
      }
    }
  }

  @Override
  public Optional<Expr> requiredDefault(DataType type) {
    return Optional.of(
        declared.identity.orElseThrow(
            () ->
                new LaraException(
                        ErrorKind.NOT_AN_IDENTITY,
                        "operator \"" + symbol() + "\" declares no identity, so cannot fold")
                    .withHint(
                        "declare the default as its identity: operator "
                            + symbol()
                            + "(a, b) := ... is identity 0")));
  }

  @Override
  public Aggregation fold(Expr value, List<SortKey> order) {
    throw new IllegalStateException(symbol() + " folds through its combiner");
  }

  @Override
  public Optional<Combiner> combiner(DataType type) {
    return Optional.of(
        new Combiner(
            symbol(),
            Exprs.cast(body(type, type), type),
            properties().contains(Property.ASSOCIATIVE),
            properties().contains(Property.COMMUTATIVE)));
  }

  @Override
  public DataType productType(DataType left, DataType right) {
    DataType type = body(left, right).type();
    Types.common(left, right).ifPresent(this::tryOn);
    return type;
  }

  @Override
  public Optional<Expr> annihilation(Expr.Literal value, boolean onLeft) {
    return declared.annihilator.filter(annihilator -> !Values.differ(annihilator, value));
  }

  @Override
  public String toString() {
    return symbol();
  }
}
