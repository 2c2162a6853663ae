package dev.lara.language.program;

import java.util.Optional;
import java.util.stream.Stream;

/**
 * The functions over tables that are built in. Their names are not keywords, and a user's function
 * of the same name hides them. The arguments are tables, then numbers, then names of keys.
 */
public enum TableFunction {
  RANGE(0, 3, "range(last), range(first, last) or range(first, last, step)"),
  TOP(1, 1, "top(A, count, key, ...)"),
  BOTTOM(1, 1, "bottom(A, count, key, ...)"),
  ARGMAX(1, 0, "argmax(A, key, ...)"),
  ARGMIN(1, 0, "argmin(A, key, ...)"),
  SOLVE(2, 0, "solve(A, B)"),
  INVERSE(1, 0, "inverse(A)"),
  CHOLESKY(1, 0, "cholesky(A)"),
  LU(1, 0, "P, L, U := lu(A)"),
  SVD(1, 0, "U, S, V := svd(A)");

  private final int tables;
  private final int mostNumbers;
  private final String form;

  TableFunction(int tables, int mostNumbers, String form) {
    this.tables = tables;
    this.mostNumbers = mostNumbers;
    this.form = form;
  }

  public static Optional<TableFunction> named(String name) {
    return Stream.of(values()).filter(it -> it.name().equalsIgnoreCase(name)).findFirst();
  }

  public int tables() {
    return tables;
  }

  public int mostNumbers() {
    return mostNumbers;
  }

  /** How a call is written. */
  public String form() {
    return form;
  }

  public boolean takes(int arguments) {
    return switch (this) {
      case RANGE -> arguments >= 1 && arguments <= mostNumbers;
      case TOP, BOTTOM, ARGMAX, ARGMIN -> arguments >= tables + mostNumbers;
      default -> arguments == tables;
    };
  }

  /** How many tables it gives. */
  public int results() {
    return this == LU || this == SVD ? 3 : 1;
  }

  /** Whether the name means an aggregate inside a comprehension. */
  public boolean isAlsoAggregate() {
    return this == ARGMAX || this == ARGMIN;
  }
}
