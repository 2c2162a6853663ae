package dev.lara.adapter.relational.function;

import dev.lara.adapter.relational.sql.Sql;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.List;
import java.util.function.Function;

/**
 * A function for a store to call back. It gives NULL if an argument is NULL, and reports a fault as
 * a {@link LaraException}.
 */
public record JavaFunction(
    String name, List<DataType> parameters, DataType result, Function<Arguments, Object> body) {

  /** The values of one call, none of them null. */
  public record Arguments(List<Object> values) {
    public String text(int index) {
      return (String) values.get(index);
    }

    public double real(int index) {
      return (Double) values.get(index);
    }
  }

  /** A function that SQL knows as {@code lara_} and then {@code name}. */
  public static JavaFunction of(
      String name, DataType result, Function<Arguments, Object> body, DataType... parameters) {
    return new JavaFunction("lara_" + name, List.of(parameters), result, body);
  }

  public Sql call(Sql... arguments) {
    return call(List.of(arguments));
  }

  public Sql call(List<Sql> arguments) {
    return Sql.call(result, name, arguments);
  }

  static LaraException badValue(String reason) {
    return new LaraException(ErrorKind.BAD_VALUE, reason);
  }
}
