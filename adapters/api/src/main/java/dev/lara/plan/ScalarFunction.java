package dev.lara.plan;

import java.util.List;

/**
 * The scalar functions and operators. Each means what its namesake means in PostgreSQL, errors
 * included, and gives the type on its {@link Expr.Call}. The optimizer has already cast the
 * arguments to the types named here, where {@code int} is INTEGER.
 */
public enum ScalarFunction {
  /** Two or more booleans. */
  AND(Trait.SEES_NULL),
  OR(Trait.SEES_NULL),
  NOT,
  IS_NULL(Trait.SEES_NULL),
  IS_NOT_NULL(Trait.SEES_NULL),
  IS_TRUE(Trait.SEES_NULL),
  IS_NOT_TRUE(Trait.SEES_NULL),

  /** The sides of a comparison are of one kind, or are both exact numbers. */
  EQUAL,
  NOT_EQUAL,
  LESS,
  LESS_OR_EQUAL,
  GREATER,
  GREATER_OR_EQUAL,
  IS_DISTINCT(Trait.SEES_NULL),
  IS_NOT_DISTINCT(Trait.SEES_NULL),
  /** (x, item, ...), where each item compares with x as above. */
  IN(Trait.SEES_NULL),

  /**
   * (condition, value, ..., otherwise). Only the chosen value may fail. Values have the call's
   * type.
   */
  CASE(Trait.SEES_NULL),
  /** The arguments of these three have the call's type. */
  COALESCE(Trait.SEES_NULL),
  GREATEST(Trait.SEES_NULL),
  LEAST(Trait.SEES_NULL),
  /** To the call's type. Between TIMESTAMPTZ and other types it works in UTC. */
  CAST(Trait.MAY_FAIL),

  /**
   * The arguments of arithmetic have the call's type, except that decimals keep their own precision
   * and scale. The scale of a decimal result holds it exactly.
   */
  ADD(Trait.MAY_FAIL),
  SUBTRACT(Trait.MAY_FAIL),
  MULTIPLY(Trait.MAY_FAIL),
  /** Of whole or floating numbers. Decimals are cast to DOUBLE first. */
  DIVIDE(Trait.MAY_FAIL),
  /** Of exact numbers. */
  MODULO(Trait.MAY_FAIL),
  NEGATE(Trait.MAY_FAIL),
  ABS(Trait.MAY_FAIL),
  /** These five take a DOUBLE or a DECIMAL. */
  SIGN,
  CEIL,
  FLOOR,
  /** (DOUBLE), to even; or (DECIMAL, int literal), away from zero. */
  ROUND,
  /** (DOUBLE), or (DECIMAL, int literal). */
  TRUNC,
  /** From here to ATAN2 the arguments and the result are DOUBLE. */
  POWER(Trait.MAY_FAIL),
  SQRT(Trait.MAY_FAIL),
  CBRT,
  EXP(Trait.MAY_FAIL),
  LN(Trait.MAY_FAIL),
  LOG10(Trait.MAY_FAIL),
  SIN(Trait.MAY_FAIL),
  COS(Trait.MAY_FAIL),
  TAN(Trait.MAY_FAIL),
  ASIN(Trait.MAY_FAIL),
  ACOS(Trait.MAY_FAIL),
  ATAN,
  ATAN2,
  RANDOM(Trait.VOLATILE),
  /** Of whole numbers of the call's type. */
  BIT_AND,
  BIT_OR,
  BIT_XOR,
  /** (BIGINT, BIGINT from 0 to 63). */
  SHIFT_LEFT,
  SHIFT_RIGHT,

  /** The operator {@code ||} on two texts, or on two binaries. */
  CONCAT,
  /** The characters of a text. */
  LENGTH,
  OCTET_LENGTH,
  /** These two, and ILIKE, know every letter's case, as under {@code LC_CTYPE C.utf8}. */
  UPPER,
  LOWER,
  /** (text, int start) or (text, int start, int count). */
  SUBSTRING(Trait.MAY_FAIL),
  /** (text, sought). */
  STRPOS,
  /** (text, characters). */
  BTRIM,
  LTRIM,
  RTRIM,
  REPLACE,
  TRANSLATE,
  INITCAP,
  /** (text, int). */
  LEFT,
  RIGHT,
  REPEAT(Trait.MAY_FAIL),
  /** (text, int length, fill). */
  LPAD(Trait.MAY_FAIL),
  RPAD(Trait.MAY_FAIL),
  REVERSE,
  /** (text, delimiter, int). */
  SPLIT_PART(Trait.MAY_FAIL),
  STARTS_WITH,
  ASCII,
  CHR(Trait.MAY_FAIL),
  MD5,
  /** (text, pattern), with backslash as the escape. */
  LIKE(Trait.MAY_FAIL),
  ILIKE(Trait.MAY_FAIL),
  /** The operator {@code ~}: (text, pattern). */
  REGEXP_LIKE(Trait.MAY_FAIL),
  /** From here to PARSE_TIME, none appears in plans any more: {@link #BUILTIN} stands for them. */
  REGEXP_REPLACE(Trait.MAY_FAIL),
  REGEXP_EXTRACT(Trait.MAY_FAIL),
  STRING_TO_ARRAY,
  ARRAY_TO_STRING,
  JSON_MEMBER(Trait.SEES_NULL, Trait.MAY_FAIL),
  JSON_MEMBER_TEXT(Trait.SEES_NULL, Trait.MAY_FAIL),
  FORMAT_NUMBER(Trait.MAY_FAIL),
  FORMAT_TIME(Trait.MAY_FAIL),
  PARSE_TIME(Trait.MAY_FAIL),

  /** Not PostgreSQL's: the runs of a text between ASCII white space, as an array. */
  WORDS,

  /**
   * (field literal in lower case, DATE or TIME or TIMESTAMP or INTERVAL). The result is BIGINT, or
   * a DECIMAL of scale 6 for {@code second} and {@code epoch}.
   */
  EXTRACT,
  /** (field literal in lower case, TIMESTAMP). */
  DATE_TRUNC,
  /** (DATE, int), giving a DATE. */
  ADD_DAYS(Trait.MAY_FAIL),
  /** (TIMESTAMP or TIME or INTERVAL, INTERVAL), giving the first type. */
  ADD_INTERVAL(Trait.MAY_FAIL),
  /** (INTERVAL, BIGINT). */
  SCALE_INTERVAL(Trait.MAY_FAIL),
  /** (INTERVAL, DOUBLE). */
  MULTIPLY_INTERVAL(Trait.MAY_FAIL),
  DIVIDE_INTERVAL(Trait.MAY_FAIL),
  /** Of two TIMESTAMPs. */
  AGE,
  /** The first less the second: an int for two DATEs, an INTERVAL for two TIMESTAMPs or TIMEs. */
  TIME_DIFFERENCE,
  /** (TIMESTAMPTZ, zone literal), giving a TIMESTAMP, or the reverse. The zone is a region's id. */
  AT_TIME_ZONE,

  /** An array of its arguments. */
  ARRAY(Trait.SEES_NULL),
  /** (array, int), counting from 1. */
  ELEMENT_AT(Trait.SEES_NULL),
  CARDINALITY,
  /** The rows of {@code generate_series} as an array: of whole numbers, or of TIMESTAMPs. */
  SERIES(Trait.MAY_FAIL),

  /** (literal name of an ErrorKind, message): fails with that error, and has any type. */
  RAISE(Trait.SEES_NULL, Trait.MAY_FAIL, Trait.VOLATILE),

  /**
   * (value, body): the body, in which {@link #BOUND} stands for the value. It appears only where a
   * large value would otherwise be written several times.
   */
  LET(Trait.SEES_NULL),
  /** The value of the nearest {@link #LET} in whose body it lies. */
  BOUND(Trait.SEES_NULL),

  /**
   * (literal key, argument, ...): any other function. The module {@code lara-builtins} has its
   * definition under that key, with what it does for NULL and whether it may fail.
   */
  BUILTIN(Trait.SEES_NULL, Trait.MAY_FAIL);

  private enum Trait {
    SEES_NULL,
    MAY_FAIL,
    VOLATILE
  }

  private final boolean strict;
  private final boolean mayFail;
  private final boolean deterministic;

  ScalarFunction(Trait... traits) {
    List<Trait> has = List.of(traits);
    this.strict = !has.contains(Trait.SEES_NULL);
    this.mayFail = has.contains(Trait.MAY_FAIL);
    this.deterministic = !has.contains(Trait.VOLATILE);
  }

  /** Whether the result is NULL exactly when an argument is. */
  public boolean isStrict() {
    return strict;
  }

  /** Whether some arguments give an error. */
  public boolean mayFail() {
    return mayFail;
  }

  /** Whether a call may be moved, repeated or computed ahead of time. */
  public boolean isDeterministic() {
    return deterministic;
  }

  /** Whether this is one of {@code = <> < <= > >=}. */
  public boolean isComparison() {
    return compareTo(EQUAL) >= 0 && compareTo(GREATER_OR_EQUAL) <= 0;
  }

  /** The comparison that gives the same answer with its sides swapped. */
  public ScalarFunction mirrored() {
    return switch (this) {
      case LESS -> GREATER;
      case LESS_OR_EQUAL -> GREATER_OR_EQUAL;
      case GREATER -> LESS;
      case GREATER_OR_EQUAL -> LESS_OR_EQUAL;
      default -> this;
    };
  }
}
