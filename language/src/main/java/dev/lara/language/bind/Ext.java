package dev.lara.language.bind;

import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Shape;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Literals;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Builds an ext, an attribute at a time. Its expressions read the input's row. */
final class Ext {
  private final LaraRel input;
  private final List<DataType> columns;
  private final BitSet notNull = new BitSet();
  private final List<Column> keys = new ArrayList<>();
  private final List<Expr> keyExprs = new ArrayList<>();
  private final List<Shape.Value> values = new ArrayList<>();
  private final List<Expr> valueExprs = new ArrayList<>();
  private final List<Expr> conditions = new ArrayList<>();
  private final List<LaraExt.Lookup> lookups = new ArrayList<>();
  private Optional<Expr> elements = Optional.empty();
  private List<String> identity;

  Ext(LaraRel input) {
    this.input = input;
    this.identity = input.shape().keyNames();
    this.columns = new ArrayList<>(input.shape().types());
    notNull.set(0, columns.size());
    input.shape().values().stream()
        .filter(value -> Literals.isNull(value.defaultValue()))
        .forEach(value -> notNull.clear(ref(value.name()).index()));
  }

  /** An ext that keeps the input's keys. */
  static Ext onKeysOf(LaraRel input) {
    return new Ext(input).keep(input.shape().keyNames());
  }

  /** The table with some of its attributes in other types. */
  static LaraRel retyped(Context context, LaraRel table, Map<String, DataType> types) {
    Ext ext = new Ext(table);
    for (Column key : table.shape().keys()) {
      DataType type = types.getOrDefault(key.name(), key.type());
      ext.key(
          key.name(),
          Leaves.isEmpty(table)
              ? Values.zero(type)
              : context.coercions().cast(ext.ref(key.name()), type));
    }
    for (Shape.Value value : table.shape().values()) {
      DataType type = types.getOrDefault(value.name(), value.type());
      ext.value(
          value.name(),
          context.coercions().cast(ext.ref(value.name()), type),
          Values.cast(context, value.defaultValue(), type));
    }
    return ext.build();
  }

  /** The attributes that tell its rows apart, from which a seeded random number is drawn. */
  List<Expr> identity() {
    return identity.stream().<Expr>map(this::ref).toList();
  }

  Ext identifiedBy(List<String> names) {
    identity = names;
    return this;
  }

  BitSet notNull() {
    return (BitSet) notNull.clone();
  }

  Shape inputShape() {
    return input.shape();
  }

  Expr.Ref ref(String name) {
    return input.shape().ref(name);
  }

  /** Keeps attributes as they are. */
  Ext keep(List<String> names) {
    names.forEach(name -> keepAs(name, name));
    return this;
  }

  Ext keepAs(String name, String newName) {
    return input
        .shape()
        .value(name)
        .map(value -> value(newName, ref(name), value.defaultValue()))
        .orElseGet(() -> key(newName, ref(name)));
  }

  Ext key(String name, Expr expr) {
    keys.add(new Column(name, expr.type()));
    keyExprs.add(
        orElse(
            expr,
            Exprs.call(
                ScalarFunction.RAISE,
                expr.type(),
                Literals.text(ErrorKind.NULL_KEY.name()),
                Literals.text("the key \"" + name + "\" would be NULL"))));
    return this;
  }

  /** Adds a value in the type of its default, which also stands in for NULL. */
  Ext value(String name, Expr expr, Expr defaultValue) {
    values.add(new Shape.Value(name, defaultValue));
    Expr typed = Coercions.plainCast(expr, defaultValue.type());
    valueExprs.add(Literals.isNull(defaultValue) ? typed : orElse(typed, defaultValue));
    return this;
  }

  private Expr orElse(Expr expr, Expr otherwise) {
    return Values.mayBeNull(expr, notNull)
        ? Exprs.call(ScalarFunction.COALESCE, expr.type(), expr, otherwise)
        : expr;
  }

  Ext where(Expr condition) {
    conditions.add(condition);
    return this;
  }

  /** Leaves out the rows that a store holds beyond the support. */
  Ext onSupport() {
    return where(input.shape().support());
  }

  /** The single value that another table has at a key. */
  Expr lookup(LaraRel table, List<Expr> key) {
    lookups.add(new LaraExt.Lookup(table, key));
    return append(table.shape().values().get(0).type());
  }

  List<LaraExt.Lookup> lookups() {
    return List.copyOf(lookups);
  }

  /**
   * Takes each row once for each element of an array, or row of a table function. No look-up may
   * follow.
   */
  List<Expr> each(Expr source) {
    elements = Optional.of(source);
    return LaraExt.elementTypes(source).stream().map(this::append).toList();
  }

  private Expr append(DataType type) {
    notNull.set(columns.size());
    columns.add(type);
    return new Expr.Ref(columns.size() - 1, type);
  }

  LaraRel build() {
    Shape shape = new Shape(keys, values, false);
    Names.requireDistinct(shape.names());
    List<Expr> exprs = Stream.concat(keyExprs.stream(), valueExprs.stream()).toList();
    Expr condition = Exprs.and(conditions);
    if (values.isEmpty() || Leaves.isEmpty(input)) {
      return Leaves.empty(shape);
    }
    boolean idle =
        shape.equals(input.shape())
            && condition.equals(Exprs.TRUE)
            && exprs.equals(Exprs.refs(columns));
    return idle ? input : new LaraExt(input, lookups, condition, elements, exprs, shape);
  }
}
