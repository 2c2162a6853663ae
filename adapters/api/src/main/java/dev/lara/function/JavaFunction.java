package dev.lara.function;

import java.util.List;

/**
 * A function that runs in the engine. It is called from many threads at once, never with a null,
 * and must give the same result whenever it has the same arguments. Whatever it throws reaches the
 * user as BAD_VALUE.
 */
public sealed interface JavaFunction
    permits JavaOperator, JavaScalarFunction, JavaTableFunction, MatrixFunction {
  /** What programs call it, in any case. */
  String name();

  List<ValueType<?>> parameters();

  /** The types of the columns that it gives. */
  List<ValueType<?>> results();
}
