package dev.lara.sql;

import dev.lara.algebra.scalar.Literals;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import java.util.function.IntFunction;

/** Turns the patterns of LIKE ... ESCAPE and of SIMILAR TO into ones that plans have. */
final class Patterns {
  static final Expr BACKSLASH = Literals.text("\\");

  private Patterns() {}

  /** A LIKE pattern whose escape is the backslash. */
  static Expr like(Expr pattern, Expr escape) {
    return escape.equals(BACKSLASH)
        ? pattern
        : Literals.text(rewrite(pattern, escape, c -> c == '\\' ? "\\\\" : Character.toString(c)));
  }

  /** The regular expression for a SIMILAR TO pattern. */
  static Expr similar(Expr pattern, Expr escape) {
    boolean[] inClass = {false};
    IntFunction<String> plain =
        c -> {
          inClass[0] = c == '[' || (inClass[0] && c != ']');
          if (c == '\\' || (!inClass[0] && ".^$".indexOf(c) >= 0)) {
            return "\\" + Character.toString(c);
          }
          return inClass[0]
              ? Character.toString(c)
              : c == '%' ? ".*" : c == '_' ? "." : Character.toString(c);
        };
    return Literals.text("^(?:" + rewrite(pattern, escape, plain) + ")$");
  }

  private static String rewrite(Expr pattern, Expr escape, IntFunction<String> plain) {
    if (!(Literals.valueOf(pattern).orElse(0) instanceof String text
        && Literals.valueOf(escape).orElse(0) instanceof String mark)) {
      throw Syntax.unsupported(
          "SIMILAR TO, or an ESCAPE of its own, with a pattern that is not a constant");
    } else if (mark.codePointCount(0, mark.length()) > 1) {
      throw new LaraException(ErrorKind.BAD_VALUE, "an ESCAPE is one character");
    }
    StringBuilder rewritten = new StringBuilder();
    boolean escaped = false;
    for (int c : text.codePoints().toArray()) {
      boolean escapes = !escaped && mark.equals(Character.toString(c));
      rewritten.append(escapes ? "\\" : escaped ? Character.toString(c) : plain.apply(c));
      escaped = escapes;
    }
    return rewritten.toString();
  }
}
