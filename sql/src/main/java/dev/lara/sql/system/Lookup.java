package dev.lara.sql.system;

import static java.util.stream.Collectors.toSet;

import com.google.common.collect.Lists;
import dev.lara.algebra.scalar.Lets;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.data.ValueOrder;
import dev.lara.function.JavaScalarFunction;
import dev.lara.function.ValueType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A function of one value that reads the catalog, such as the name of the table with an OID. No
 * site can call it, so it stands in a plan only until its answers are {@linkplain #spellOut spelt
 * out}.
 *
 * @param find gives nothing where the function is NULL
 * @param keys all arguments for which it is not NULL, at the price of listing every store
 * @param mayHoldIn for a test, whether it can be true of an object of a store
 */
record Lookup(
    String name,
    Inventory inventory,
    ValueType<?> parameter,
    ValueType<?> answer,
    Function<Object, Optional<?>> find,
    Supplier<Stream<?>> keys,
    Predicate<String> mayHoldIn)
    implements JavaScalarFunction<Object> {
  /** The most branches of one CASE. More keys are first split into ranges. */
  private static final int BRANCHES = 64;

  static Optional<Lookup> of(Expr expr) {
    return expr instanceof Expr.JavaCall call && call.function() instanceof Lookup lookup
        ? Optional.of(lookup)
        : Optional.empty();
  }

  /** A call, or at once its value if the argument is a literal. */
  Expr call(Expr argument) {
    return argument instanceof Expr.Literal literal
        ? valueAt(literal.value())
        : new Expr.JavaCall(this, List.of(argument));
  }

  Expr.Literal valueAt(@Nullable Object key) {
    return new Expr.Literal(key == null ? null : find.apply(key).orElse(null), answer.storedAs());
  }

  /**
   * The function as a CASE over its argument.
   *
   * @param possible all values that the argument can have, other than NULL, if those are known
   */
  Expr spellOut(Expr argument, Optional<Set<Object>> possible) {
    List<Object> sorted = new ArrayList<>(possible.orElseGet(() -> keys.get().collect(toSet())));
    sorted.sort(ValueOrder::compare);
    List<Expr.Literal> answers = sorted.stream().map(this::valueAt).distinct().limit(2).toList();
    if (possible.isPresent() && answers.size() == 1) {
      return Nulls.unless(Exprs.test(ScalarFunction.IS_NOT_NULL, argument), answers.get(0));
    }
    sorted.removeIf(key -> find.apply(key).isEmpty());
    return Lets.with(argument, value -> choice(value, sorted));
  }

  private Expr choice(Expr argument, List<Object> sorted) {
    boolean flat = sorted.size() <= BRANCHES;
    List<Expr> cases = new ArrayList<>();
    for (List<Object> range : Lists.partition(sorted, flat ? 1 : sorted.size() / BRANCHES + 1)) {
      Expr last = new Expr.Literal(range.get(range.size() - 1), argument.type());
      cases.add(
          Exprs.test(flat ? ScalarFunction.EQUAL : ScalarFunction.LESS_OR_EQUAL, argument, last));
      cases.add(flat ? valueAt(range.get(0)) : choice(argument, range));
    }
    cases.add(valueAt(null));
    return cases.size() == 1
        ? cases.get(0)
        : new Expr.Call(ScalarFunction.CASE, cases, answer.storedAs());
  }

  @Override
  public List<ValueType<?>> parameters() {
    return List.of(parameter);
  }

  @Override
  @SuppressWarnings("unchecked") // The answers of find have this type.
  public ValueType<Object> result() {
    return (ValueType<Object>) answer;
  }

  @Override
  public Object apply(List<Object> arguments) {
    return find.apply(arguments.get(0)).orElseThrow();
  }
}
