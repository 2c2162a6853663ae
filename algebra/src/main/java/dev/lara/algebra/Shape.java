package dev.lara.algebra;

import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The header of an associative table. Its rows hold the keys, then the values.
 *
 * @param bag whether the table stands for SQL rows. Then NULL is a key like any other, and a key
 *     may lie in several rows whose values the union above them adds up. Otherwise no row holds a
 *     NULL and no key repeats, though a row may hold only defaults
 */
public record Shape(List<Column> keys, List<Value> values, boolean bag) {
  /** A value attribute. Its default reads no column, and has its type. */
  public record Value(String name, Expr defaultValue) {
    public DataType type() {
      return defaultValue.type();
    }
  }

  public Shape {
    keys = keys.stream().map(key -> new Column(key.name(), key.type())).toList();
    values = List.copyOf(values);
  }

  public List<String> keyNames() {
    return keys.stream().map(Column::name).toList();
  }

  public List<String> valueNames() {
    return values.stream().map(Value::name).toList();
  }

  public List<String> names() {
    return Stream.concat(keyNames().stream(), valueNames().stream()).toList();
  }

  public List<DataType> types() {
    return Stream.concat(keys.stream().map(Column::type), values.stream().map(Value::type))
        .toList();
  }

  public Optional<Value> value(String name) {
    return values.stream().filter(value -> value.name.equals(name)).findFirst();
  }

  /** The attribute in a row of this table. */
  public Expr.Ref ref(String name) {
    int index = names().indexOf(name);
    return new Expr.Ref(index, types().get(index));
  }

  /** The condition that a row lies in the support. */
  public Expr support() {
    return Exprs.or(
        values.stream()
            .<Expr>map(
                value -> Exprs.test(ScalarFunction.NOT_EQUAL, ref(value.name), value.defaultValue))
            .toList());
  }
}
