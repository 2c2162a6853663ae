package dev.lara.builtin.common;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;

/** The errors of functions. */
public final class Faults {
  private Faults() {}

  public static LaraException badValue(String reason) {
    return new LaraException(ErrorKind.BAD_VALUE, reason);
  }
}
