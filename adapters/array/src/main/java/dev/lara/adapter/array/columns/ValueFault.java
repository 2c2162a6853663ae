package dev.lara.adapter.array.columns;

import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;

/**
 * An error that a value gave in a kernel. It stands apart from a source's errors because a kernel
 * that computes more than the plan asks must take it back, and start again by the letter.
 */
public final class ValueFault extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final LaraException error;

  ValueFault(ErrorKind kind, String reason) {
    super(reason, null, false, false);
    this.error = new LaraException(kind, reason);
  }

  public static ValueFault outOfRange(DataType type) {
    return new ValueFault(ErrorKind.BAD_VALUE, "overflow: a result is out of range for " + type);
  }

  static ValueFault divisionByZero() {
    return new ValueFault(ErrorKind.BAD_VALUE, "division by zero");
  }

  public LaraException error() {
    return error;
  }
}
