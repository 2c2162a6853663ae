package dev.lara.language.bind;

import static dev.lara.algebra.Operator.Property.ASSOCIATIVE;
import static dev.lara.algebra.Operator.Property.COMMUTATIVE;
import static dev.lara.algebra.Operator.Property.IDEMPOTENT;

import com.google.common.collect.ImmutableSet;
import dev.lara.algebra.Operator;
import dev.lara.algebra.scalar.Aggregates;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.SortKey;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The operators that every program has. */
record BuiltinOperation(Kind kind, Scalars scalars) implements Operation {
  /** Each with its name, and the scalar function that it is as a ⊗, if it is one. */
  enum Kind {
    PLUS("+", "+", ASSOCIATIVE, COMMUTATIVE),
    TIMES("*", "*", ASSOCIATIVE, COMMUTATIVE),
    MINUS("-", "-"),
    OVER("/", "/"),
    MIN("min", "least", ASSOCIATIVE, COMMUTATIVE, IDEMPOTENT),
    MAX("max", "greatest", ASSOCIATIVE, COMMUTATIVE, IDEMPOTENT),
    AND("and", "and", ASSOCIATIVE, COMMUTATIVE, IDEMPOTENT),
    OR("or", "or", ASSOCIATIVE, COMMUTATIVE, IDEMPOTENT),
    CONCAT("concat", "||", ASSOCIATIVE),
    FIRST("first", "", ASSOCIATIVE, IDEMPOTENT),
    LAST("last", "", ASSOCIATIVE, IDEMPOTENT),
    AVG("avg", "", COMMUTATIVE, IDEMPOTENT);

    private final String spelling;
    private final String function;
    private final ImmutableSet<Property> properties;

    Kind(String spelling, String function, Property... properties) {
      this.spelling = spelling;
      this.function = function;
      this.properties = ImmutableSet.copyOf(properties);
    }
  }

  static List<String> names() {
    return Stream.of(Kind.values()).map(kind -> kind.spelling).toList();
  }

  static Optional<Operation> named(String name, Scalars scalars) {
    return Stream.of(Kind.values())
        .filter(
            kind ->
                kind.spelling.equalsIgnoreCase(name) || (kind == Kind.CONCAT && name.equals("||")))
        .findFirst()
        .map(kind -> new BuiltinOperation(kind, scalars));
  }

  /** The operator that undoes this one, for division. */
  Optional<Operation> inverse() {
    return Optional.ofNullable(Map.of(Kind.TIMES, Kind.OVER, Kind.PLUS, Kind.MINUS).get(kind))
        .map(inverse -> new BuiltinOperation(inverse, scalars));
  }

  @Override
  public String symbol() {
    return kind.spelling;
  }

  @Override
  public Set<Property> properties() {
    return kind.properties;
  }

  /**
   * Multiplication is left out of the second case, since a negative factor turns an order round.
   */
  @Override
  public boolean distributesOver(Operator sum) {
    return sum instanceof BuiltinOperation other
        && switch (kind) {
          case TIMES -> other.kind == Kind.PLUS;
          case PLUS, MIN, MAX -> other.kind == Kind.MIN || other.kind == Kind.MAX;
          case AND, OR -> other.kind == Kind.AND || other.kind == Kind.OR;
          default -> false;
        };
  }

  @Override
  public boolean hasIdentity(Expr value) {
    return identity(value.type()).filter(identity -> Values.same(identity, value)).isPresent();
  }

  /** The value that changes nothing, if the type has one. */
  Optional<Expr> identity(DataType type) {
    return switch (kind) {
      case PLUS, OR, CONCAT -> Optional.of(Values.zero(type));
      case TIMES -> Optional.of(Coercions.plainCast(Literals.bigint(1), type));
      case AND -> Optional.of(Exprs.TRUE);
      case MIN, MAX -> extreme(type, kind == Kind.MIN);
      default -> Optional.empty();
    };
  }

  private static Optional<Expr> extreme(DataType type, boolean greatest) {
    return switch (type.kind()) {
      case DOUBLE ->
          Optional.of(
              Literals.floating(greatest ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY));
      case BOOLEAN -> Optional.of(Literals.bool(greatest));
      case BIGINT -> Optional.of(Literals.bigint(greatest ? Long.MAX_VALUE : Long.MIN_VALUE));
      case VARCHAR -> greatest ? Optional.empty() : Optional.of(Values.zero(type));
      default -> Optional.empty();
    };
  }

  @Override
  public Optional<Expr> requiredDefault(DataType type) {
    return kind == Kind.MIN || kind == Kind.MAX ? Optional.empty() : identity(type);
  }

  @Override
  public DataType sumType(DataType values) {
    boolean decimal = values.kind() == TypeKind.DECIMAL;
    boolean fits =
        switch (kind) {
          case PLUS -> values.kind().isNumeric() || values.equals(DataType.INTERVAL);
          case TIMES, AVG -> values.kind().isNumeric();
          case AND, OR -> values.equals(DataType.BOOLEAN);
          case CONCAT -> values.equals(DataType.VARCHAR);
          case MIN, MAX, FIRST, LAST -> true;
          case MINUS, OVER ->
              throw new LaraException(
                      ErrorKind.NOT_AN_IDENTITY,
                      "\"" + symbol() + "\" has no identity, so cannot fold")
                  .withHint("use join[" + symbol() + "] to combine two tables with the same keys");
        };
    if (!fits) {
      throw new LaraException(
              ErrorKind.TYPE_MISMATCH, "\"" + symbol() + "\" cannot fold values of type " + values)
          .withHint(
              "name an operator for each value, as in [v: +, s: concat], or drop the value with map");
    }
    return kind == Kind.AVG || (kind == Kind.TIMES && decimal)
        ? DataType.DOUBLE
        : kind == Kind.PLUS && decimal ? Types.ofSum(values) : values;
  }

  @Override
  public Aggregation fold(Expr value, List<SortKey> order) {
    Aggregates aggregates = new Aggregates(scalars.coercions());
    boolean logical = value.type().equals(DataType.BOOLEAN);
    return switch (kind) {
      case CONCAT ->
          aggregates.call(AggregateFunction.STRING_AGG, List.of(value, Literals.text("")), order);
      case FIRST, LAST ->
          aggregates.call(
              AggregateFunction.ANY_VALUE,
              List.of(value),
              order.stream()
                  .map(key -> new SortKey(key.expr(), kind == Kind.LAST, false))
                  .toList());
      default ->
          aggregates.call(
              switch (kind) {
                case TIMES -> AggregateFunction.PRODUCT;
                case AVG -> AggregateFunction.AVG;
                case MIN, AND -> logical ? AggregateFunction.BOOL_AND : AggregateFunction.MIN;
                case MAX, OR -> logical ? AggregateFunction.BOOL_OR : AggregateFunction.MAX;
                default -> AggregateFunction.SUM;
              },
              List.of(value),
              List.of());
    };
  }

  @Override
  public DataType productType(DataType left, DataType right) {
    return apply(new Expr.Ref(0, left), new Expr.Ref(1, right)).type();
  }

  @Override
  public Expr apply(Expr left, Expr right) {
    if (kind.function.isEmpty()) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED, "\"" + symbol() + "\" folds, and cannot multiply")
          .withHint("use union[" + symbol() + "]");
    } else if (kind != Kind.OVER) {
      return scalars.call(kind.function, left, right);
    }
    Expr zero = Values.zero(DataType.DOUBLE);
    Expr isZero = scalars.call("=", right, Literals.bigint(0));
    Expr quotient = quotient(scalars, left, right);
    return isZero instanceof Expr.Literal
        ? (isZero.equals(Exprs.TRUE) ? zero : quotient)
        : scalars.call("case", isZero, zero, quotient);
  }

  /** Real division. */
  static Expr quotient(Scalars scalars, Expr left, Expr right) {
    return scalars.call(
        "/", scalars.coercions().implicit(left, DataType.DOUBLE).orElse(left), right);
  }

  @Override
  public Optional<Expr> annihilation(Expr.Literal value, boolean onLeft) {
    boolean zero = Literals.isNumber(value, 0);
    boolean infinite = Values.isInfinite(value);
    Optional<Expr> itself = Optional.of(value);
    return switch (kind) {
      case TIMES -> itself.filter(it -> zero);
      case OVER ->
          Optional.of(Values.zero(DataType.DOUBLE)).filter(it -> zero || (infinite && !onLeft));
      case PLUS -> itself.filter(it -> infinite);
      case MINUS -> itself.filter(it -> infinite).map(it -> onLeft ? it : scalars.call("-", it));
      case MIN, AND, MAX, OR ->
          extreme(value.type(), kind == Kind.MAX || kind == Kind.OR)
              .filter(it -> Values.same(it, value));
      default -> Optional.empty();
    };
  }

  @Override
  public String toString() {
    return symbol();
  }
}
