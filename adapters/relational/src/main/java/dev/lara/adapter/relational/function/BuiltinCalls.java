package dev.lara.adapter.relational.function;

import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.builtin.Invocation;
import dev.lara.data.DataType;
import dev.lara.plan.ScalarFunction;
import java.util.List;

/** Finds the definition in Java of a call that is being written. */
public final class BuiltinCalls {
  private BuiltinCalls() {}

  /** For a {@link ScalarFunction#BUILTIN}, or for another function that has such a definition. */
  public static Invocation definition(ScalarFunction function, List<Sql> arguments, DataType type) {
    return function == ScalarFunction.BUILTIN
        ? Invocation.of(arguments.get(0).constant(String.class).orElseThrow())
        : Invocation.of(function, Lists.map(arguments, Sql::type), type).orElseThrow();
  }

  /** Whether the bounds of a SUBSTRING are constants on which all stores agree. */
  public static boolean isPlainSubstring(List<Sql> arguments) {
    return arguments.get(1).constant(Long.class).orElse(0L) >= 1
        && (arguments.size() == 2 || arguments.get(2).constant(Long.class).orElse(-1L) >= 0);
  }
}
