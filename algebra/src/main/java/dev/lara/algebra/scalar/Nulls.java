package dev.lara.algebra.scalar;

import dev.lara.builtin.Builtin;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** What an expression does with NULL. */
public final class Nulls {
  private Nulls() {}

  /** The value where the condition holds, and otherwise NULL. */
  public static Expr unless(Expr condition, Expr value) {
    return Exprs.call(
        ScalarFunction.CASE, value.type(), condition, value, Literals.nullOf(value.type()));
  }

  /** Whether the expression is never NULL, given the columns that are not. */
  public static boolean neverNull(Expr expr, BitSet notNull) {
    if (expr instanceof Expr.JavaCall) {
      return expr.children().stream().allMatch(argument -> neverNull(argument, notNull));
    }
    if (!(expr instanceof Expr.Call call)) {
      return expr instanceof Expr.Ref ref
          ? notNull.get(ref.index())
          : Literals.valueOf(expr).isPresent()
              || (expr instanceof Expr.Subquery subquery
                  && subquery.kind() == Expr.SubqueryKind.EXISTS);
    }
    List<Expr> arguments = call.arguments();
    Predicate<Expr> present = argument -> neverNull(argument, notNull);
    return switch (call.function()) {
      case IS_NULL, IS_NOT_NULL, IS_TRUE, IS_NOT_TRUE, IS_DISTINCT, IS_NOT_DISTINCT, ARRAY, RAISE ->
          true;
      case COALESCE, GREATEST, LEAST -> arguments.stream().anyMatch(present);
      case CASE ->
          IntStream.range(0, arguments.size())
              .filter(i -> i % 2 == 1 || i == arguments.size() - 1)
              .mapToObj(arguments::get)
              .allMatch(present);
      // An infinite timestamp has no month.
      case EXTRACT -> !call.argument(1).type().kind().isMoment() && present.test(call.argument(1));
      case AND, OR, IN -> arguments.stream().allMatch(present);
      default -> call.function().isStrict() && arguments.stream().allMatch(present);
    };
  }

  /** The columns that are not NULL in any row for which the condition is true. */
  public static BitSet rejectedBy(Expr condition) {
    if (Exprs.is(condition, ScalarFunction.AND) || Exprs.is(condition, ScalarFunction.OR)) {
      BitSet rejected = rejectedBy(condition.children().get(0));
      BiConsumer<BitSet, BitSet> combine =
          Exprs.is(condition, ScalarFunction.AND) ? BitSet::or : BitSet::and;
      condition.children().stream()
          .skip(1)
          .forEach(term -> combine.accept(rejected, rejectedBy(term)));
      return rejected;
    }
    return passedOn(
        Exprs.is(condition, ScalarFunction.IS_NOT_NULL) ? condition.children().get(0) : condition);
  }

  /** Whether any NULL argument makes the call NULL. It may be NULL for other reasons too. */
  static boolean passesNullOn(Expr.Call call) {
    return call.function().isStrict()
        || Overloads.definition(call).filter(Builtin::strict).isPresent();
  }

  /** The columns each of which makes the expression NULL by being NULL. */
  public static BitSet passedOn(Expr expr) {
    BitSet columns = new BitSet();
    if (expr instanceof Expr.Ref ref) {
      columns.set(ref.index());
    } else if (Exprs.is(expr, ScalarFunction.IN)) {
      return passedOn(expr.children().get(0));
    } else if (expr instanceof Expr.Call call && passesNullOn(call)) {
      call.arguments().forEach(argument -> columns.or(passedOn(argument)));
    }
    return columns;
  }
}
