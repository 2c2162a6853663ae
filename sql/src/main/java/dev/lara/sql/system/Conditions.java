package dev.lara.sql.system;

import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.catalog.JoinedName;
import dev.lara.data.DataType;
import dev.lara.data.NamePattern;
import dev.lara.data.ValueOrder;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Tries a condition on a system table's rows and stores. Where it cannot tell, they may pass. */
final class Conditions {
  /** How psql asks for one name. */
  private static final Pattern ONE_NAME = Pattern.compile("\\^\\(((?:\\w|\\\\\\W)*+)\\)\\$");

  private Conditions() {}

  /** Whether the condition might be true of a row. */
  static boolean mayHold(Expr condition, IntFunction<@Nullable Object> row) {
    Expr value =
        Exprs.rewrite(
            condition,
            part ->
                part instanceof Expr.Ref ref
                    ? new Expr.Literal(row.apply(ref.index()), ref.type())
                    : compute(part));
    return !(value instanceof Expr.Literal) || value.equals(Exprs.TRUE);
  }

  /** Computes the top of an expression, which constant folding alone would leave in some cases. */
  private static Expr compute(Expr expr) {
    List<Expr> parts = expr.children();
    if (parts.isEmpty()) {
      return expr;
    } else if (parts.stream().allMatch(Expr.Literal.class::isInstance)) {
      List<Object> values = parts.stream().flatMap(it -> Literals.valueOf(it).stream()).toList();
      Optional<Lookup> lookup = Lookup.of(expr);
      if (lookup.isPresent()) {
        return lookup.get().call(parts.get(0));
      } else if (Exprs.is(expr, ScalarFunction.IN) && Literals.isNull(parts.get(0))) {
        return Literals.nullOf(DataType.BOOLEAN);
      } else if (Exprs.is(expr, ScalarFunction.IN) && values.size() == parts.size()) {
        return Literals.bool(
            values.stream().skip(1).anyMatch(item -> ValueOrder.compare(values.get(0), item) == 0));
      } else if (Exprs.is(expr, ScalarFunction.LIKE) && values.size() == 2) {
        return Literals.bool(new NamePattern((String) values.get(1)).test((String) values.get(0)));
      }
    }
    return Simplifier.simplify(expr, new BitSet());
  }

  /** Whether a condition on the name of a schema, or on an OID, might be true within a store. */
  static boolean mayHoldIn(String store, Expr condition, Inventory inventory) {
    List<Expr> parts = condition.children();
    if (Exprs.is(condition, ScalarFunction.OR)) {
      return parts.stream().anyMatch(part -> mayHoldIn(store, part, inventory));
    } else if (parts.isEmpty() || !(parts.get(0) instanceof Expr.Ref)) {
      return true;
    } else if (!(condition instanceof Expr.Call)) {
      return Lookup.of(condition).map(lookup -> lookup.mayHoldIn().test(store)).orElse(true);
    }
    List<Expr> others = parts.subList(1, parts.size());
    List<Object> values = others.stream().flatMap(it -> Literals.valueOf(it).stream()).toList();
    if (!others.stream().allMatch(Expr.Literal.class::isInstance)
        || values.stream().anyMatch(value -> !(value instanceof Long || value instanceof String))) {
      return true;
    }
    return switch (((Expr.Call) condition).function()) {
      case EQUAL, IN -> values.stream().anyMatch(value -> inventory.mayLieIn(value, store));
      case LIKE -> values.stream().anyMatch(pattern -> mayMatch((String) pattern, store));
      case REGEXP_LIKE ->
          values.stream()
              .map(pattern -> ONE_NAME.matcher((String) pattern))
              .anyMatch(
                  name ->
                      !name.matches()
                          || inventory.mayLieIn(name.group(1).replaceAll("\\\\(.)", "$1"), store));
      default -> true;
    };
  }

  /**
   * A store's further schemas start with its name and a separator, which the pattern's start must
   * fit.
   */
  private static boolean mayMatch(String pattern, String store) {
    return new NamePattern(pattern).test(store)
        || IntStream.rangeClosed(1, pattern.length())
            .mapToObj(end -> new NamePattern(pattern.substring(0, end)))
            .anyMatch(start -> JoinedName.spellings(store, "").stream().anyMatch(start));
  }
}
