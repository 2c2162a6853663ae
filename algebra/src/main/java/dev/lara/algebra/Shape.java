package dev.lara.algebra;

import dev.lara.algebra.scalar.Literals;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The header of an associative table. Its rows hold the keys, then the values. */
public final class Shape {
  /** A value attribute. Its default reads no column, and has its type. */
  public record Value(String name, Expr defaultValue) {
    public DataType type() {
      return defaultValue.type();
    }
  }

  private final List<Column> keys;
  private final List<Value> values;
  private final boolean bag;
  private final List<String> names;
  private final List<DataType> types;

  public Shape(List<Column> keys, List<Value> values, boolean bag) {
    this.keys = keys.stream().map(key -> new Column(key.name(), key.type())).toList();
    this.values = List.copyOf(values);
    this.bag = bag;
    this.names =
        Stream.concat(keys.stream().map(Column::name), values.stream().map(Value::name)).toList();
    this.types =
        Stream.concat(keys.stream().map(Column::type), values.stream().map(Value::type)).toList();
  }

  /** A bag whose first {@code keys} columns are keys. A name that repeats is given a number. */
  public static Shape ofBag(List<String> wanted, List<DataType> types, int keys) {
    Set<String> taken = new HashSet<>();
    List<Column> keyColumns = new ArrayList<>();
    List<Value> values = new ArrayList<>();
    for (int i = 0; i < types.size(); i++) {
      String name = claim(wanted.get(i), taken);
      if (i < keys) {
        keyColumns.add(new Column(name, types.get(i)));
      } else {
        values.add(new Value(name, Literals.nullOf(types.get(i))));
      }
    }
    return new Shape(keyColumns, values, true);
  }

  /** Adds the wanted name to those that are taken, with a number after it if need be. */
  public static String claim(String wanted, Set<String> taken) {
    String name = wanted;
    for (int suffix = 2; !taken.add(name); suffix++) {
      name = wanted + suffix;
    }
    return name;
  }

  /** The same attributes as those of a bag. */
  public Shape asBag() {
    return ofBag(names, types, keys.size());
  }

  public List<Column> keys() {
    return keys;
  }

  public List<Value> values() {
    return values;
  }

  /**
   * Whether the table stands for SQL rows. Then NULL is a key like any other, a key may lie in
   * several rows whose values a union above them adds up, and every row counts. Otherwise no key is
   * NULL or repeats, and a row that holds only defaults is as good as absent.
   */
  public boolean bag() {
    return bag;
  }

  public List<String> keyNames() {
    return names.subList(0, keys.size());
  }

  public List<String> valueNames() {
    return names.subList(keys.size(), names.size());
  }

  public List<String> names() {
    return names;
  }

  public List<DataType> types() {
    return types;
  }

  public Optional<Value> value(String name) {
    return values.stream().filter(value -> value.name.equals(name)).findFirst();
  }

  /** The attribute in a row of this table. */
  public Expr.Ref ref(String name) {
    int index = names.indexOf(name);
    return new Expr.Ref(index, types.get(index));
  }

  /** Every attribute in a row of this table. */
  public List<Expr> refs() {
    return Exprs.refs(types);
  }

  /** The condition that a row lies in the support. */
  public Expr support() {
    return Exprs.or(
        values.stream()
            .<Expr>map(
                value ->
                    Literals.isNull(value.defaultValue)
                        ? Exprs.test(ScalarFunction.IS_NOT_NULL, ref(value.name))
                        : Exprs.test(ScalarFunction.NOT_EQUAL, ref(value.name), value.defaultValue))
            .toList());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Shape that
        && bag == that.bag
        && keys.equals(that.keys)
        && values.equals(that.values);
  }

  @Override
  public int hashCode() {
    return names.hashCode();
  }

  @Override
  public String toString() {
    return (bag ? "bag" : "table") + keys + values;
  }
}
