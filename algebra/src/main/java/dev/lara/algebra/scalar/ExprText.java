package dev.lara.algebra.scalar;

import static java.util.stream.Collectors.joining;

import dev.lara.builtin.Invocation;
import dev.lara.data.ValueText;
import dev.lara.plan.Expr;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Writes an expression for people to read. */
public final class ExprText {
  private static final int ARGUMENTS_SHOWN = 12;

  private ExprText() {}

  /** The text of an expression over columns with these names. */
  public static String of(Expr expr, List<String> names) {
    if (expr instanceof Expr.Ref ref) {
      return names.get(ref.index());
    } else if (expr instanceof Expr.Literal literal) {
      return literal.value() instanceof String text
          ? "'" + text.replace("'", "''") + "'"
          : ValueText.format(literal.value());
    }
    if (expr instanceof Expr.JavaCall java) {
      return java.arguments().stream()
          .map(argument -> of(argument, names))
          .collect(joining(", ", java.function().name() + "(", ")"));
    } else if (!(expr instanceof Expr.Call)) {
      return expr instanceof Expr.Parameter parameter
          ? parameter.name()
          : expr.getClass().getSimpleName().toLowerCase(Locale.ROOT) + "(...)";
    }
    Expr.Call call = (Expr.Call) expr;
    if (call.function() == ScalarFunction.CAST) {
      return of(call.argument(0), names);
    }
    if (call.function() == ScalarFunction.CASE && call.arguments().size() == 3) {
      return "(if "
          + of(call.argument(0), names)
          + " then "
          + of(call.argument(1), names)
          + " else "
          + of(call.argument(2), names)
          + ")";
    }
    Optional<String> symbol = symbol(call);
    List<String> arguments =
        Invocation.operands(call.function(), call.arguments()).stream()
            .limit(ARGUMENTS_SHOWN)
            .map(
                argument ->
                    symbol.isPresent() && symbol(argument).isPresent()
                        ? "(" + of(argument, names) + ")"
                        : of(argument, names))
            .toList();
    String more = call.arguments().size() > ARGUMENTS_SHOWN ? " ..." : "";
    return symbol
        .map(infix -> String.join(" " + infix + " ", arguments) + more)
        .orElseGet(
            () ->
                Overloads.definition(call)
                        .map(form -> form.name().replace("$", ""))
                        .orElse(call.function().name().toLowerCase(Locale.ROOT))
                    + "("
                    + String.join(", ", arguments)
                    + more
                    + ")");
  }

  private static Optional<String> symbol(Expr expr) {
    if (!(expr instanceof Expr.Call call)) {
      return Optional.empty();
    }
    return Optional.ofNullable(
        switch (call.function()) {
          case CAST -> symbol(call.argument(0)).orElse(null);
          case AND -> "and";
          case OR -> "or";
          case EQUAL -> "=";
          case NOT_EQUAL -> "<>";
          case LESS -> "<";
          case LESS_OR_EQUAL -> "<=";
          case GREATER -> ">";
          case GREATER_OR_EQUAL -> ">=";
          case ADD -> "+";
          case SUBTRACT -> "-";
          case MULTIPLY -> "*";
          case DIVIDE -> "/";
          case MODULO -> "%";
          case CONCAT -> "||";
          case LIKE -> "like";
          default -> null;
        });
  }
}
