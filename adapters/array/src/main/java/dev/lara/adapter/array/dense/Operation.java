package dev.lara.adapter.array.dense;

import java.util.List;
import java.util.function.DoubleBinaryOperator;

/**
 * What a formula does with its arguments. A truth is 0 or 1. Every operation hands on a NaN, unless
 * it is in a branch that is not taken.
 */
enum Operation {
  CONSTANT,
  /** The position along a dimension. */
  POSITION,
  /** The cell of an array at one index for each of its axes. */
  LOAD,
  /** Where a value lies in an ascending array, or a negative number. */
  FIND,
  ADD,
  SUBTRACT,
  MULTIPLY,
  DIVIDE,
  /** With {@link #REMAINDER}, of whole numbers. */
  QUOTIENT,
  REMAINDER,
  POWER,
  MIN,
  MAX,
  NEGATE,
  ABS,
  SIGN,
  FLOOR,
  CEIL,
  ROUND,
  SQRT,
  EXP,
  LN,
  /** The first argument, which fails if it lies further from zero than the second. */
  WITHIN,
  LESS,
  EQUAL,
  /** The second truth does not matter where the first is false. */
  AND,
  /** (truth, then, otherwise). */
  IF;

  /**
   * Of the result, for arguments within some bounds. They are {@link Bounds#UNKNOWN} if it needs
   * checking.
   */
  Bounds bounds(List<Bounds> arguments) {
    Bounds a = arguments.get(0);
    Bounds b = arguments.get(arguments.size() > 1 ? 1 : 0);
    Bounds own =
        switch (this) {
          case ADD -> Bounds.between(a.least() + b.least(), a.most() + b.most());
          case SUBTRACT -> Bounds.between(a.least() - b.most(), a.most() - b.least());
          case MULTIPLY -> corners(a, b, (x, y) -> x * y);
          case DIVIDE ->
              b.least() > 0 || b.most() < 0 ? corners(a, b, (x, y) -> x / y) : Bounds.UNKNOWN;
          case QUOTIENT -> Bounds.between(-a.magnitude(), a.magnitude()).failingIf(b.mayBeZero());
          case REMAINDER ->
              Bounds.between(a.least() < 0 ? -b.magnitude() : 0, b.magnitude())
                  .failingIf(b.mayBeZero());
          case MIN -> picked(Math.min(a.least(), b.least()), Math.min(a.most(), b.most()), a.or(b));
          case MAX -> picked(Math.max(a.least(), b.least()), Math.max(a.most(), b.most()), a.or(b));
          case NEGATE -> picked(-a.most(), -a.least(), a);
          case ABS -> picked(0, a.magnitude(), a);
          case SIGN -> picked(-1, 1, a);
          case FLOOR, CEIL, ROUND -> Bounds.between(Math.floor(a.least()), Math.ceil(a.most()));
          case SQRT -> Bounds.between(Math.sqrt(a.least()), Math.sqrt(a.most()));
          case EXP -> Bounds.between(Math.exp(a.least()), Math.exp(a.most()));
          case LN -> Bounds.between(Math.log(a.least()), Math.log(a.most()));
          case WITHIN -> Bounds.between(-b.most(), b.most()).failingIf(true);
          case LESS -> Bounds.between(a.most() < b.least() ? 1 : 0, a.least() < b.most() ? 1 : 0);
          case EQUAL ->
              Bounds.between(a.or(b).least() == a.or(b).most() ? 1 : 0, a.isApartFrom(b) ? 0 : 1);
          case AND -> Bounds.between(0, 1);
          case IF -> b.or(arguments.get(2));
          case POWER, CONSTANT, POSITION, LOAD, FIND -> Bounds.UNKNOWN;
        };
    return own.failingIf(a.mayFail() || b.mayFail());
  }

  private static Bounds corners(Bounds a, Bounds b, DoubleBinaryOperator operator) {
    Bounds low =
        Bounds.between(
            operator.applyAsDouble(a.least(), b.least()),
            operator.applyAsDouble(a.least(), b.most()));
    Bounds high =
        Bounds.between(
            operator.applyAsDouble(a.most(), b.least()),
            operator.applyAsDouble(a.most(), b.most()));
    return Bounds.between(low.or(high).least(), low.or(high).most());
  }

  /** Of a result that is zero only where an argument is. */
  private static Bounds picked(double least, double most, Bounds arguments) {
    return new Bounds(least, most, arguments.mayBeZero() && least <= 0 && most >= 0, false);
  }

  /** Whether computing it again takes longer than keeping its result. */
  boolean isSlow() {
    return this == EXP || this == LN || this == POWER;
  }

  /** Whether an infinite result of finite arguments is an error. */
  boolean canOverflow() {
    return switch (this) {
      case ADD, SUBTRACT, MULTIPLY, DIVIDE, EXP, LN -> true;
      default -> false;
    };
  }
}
