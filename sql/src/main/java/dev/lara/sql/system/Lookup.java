package dev.lara.sql.system;

import static java.util.stream.Collectors.toSet;

import dev.lara.adapter.TableName;
import dev.lara.algebra.scalar.Lets;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.data.Column;
import dev.lara.data.ValueOrder;
import dev.lara.function.JavaScalarFunction;
import dev.lara.function.ValueType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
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
  /** A CASE can stand anywhere in a plan, but a long one takes long to plan. */
  private static final int MOST_BRANCHES = 64;

  /** No subquery of the query's own has this scope. */
  private static final int SCOPE = Integer.MAX_VALUE;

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
   * The function as a CASE over its argument, or as a subquery over a table of its answers.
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
    return sorted.size() <= MOST_BRANCHES ? choice(argument, sorted) : subquery(argument, sorted);
  }

  private Expr choice(Expr argument, List<Object> known) {
    if (known.isEmpty()) {
      return valueAt(null);
    }
    return Lets.with(
        argument,
        value -> {
          List<Expr> cases = new ArrayList<>();
          for (Object key : known) {
            cases.add(Exprs.test(ScalarFunction.EQUAL, value, new Expr.Literal(key, value.type())));
            cases.add(valueAt(key));
          }
          cases.add(valueAt(null));
          return new Expr.Call(ScalarFunction.CASE, cases, answer.storedAs());
        });
  }

  private Expr subquery(Expr argument, List<Object> known) {
    SystemTable table =
        new SystemTable(
            TableName.of(name),
            0,
            List.of(new Column("key", argument.type()), new Column("value", answer.storedAs())));
    RowSupply rows =
        RowSupply.fixed(
            known.stream().map(key -> Row.of("key", key).with("value", valueAt(key).value())));
    Plan all = Plan.Scan.of(new SystemScan(table, inventory, rows).asTable());
    List<Expr> columns = Exprs.refs(all.types());
    Expr isWanted =
        Exprs.test(ScalarFunction.EQUAL, columns.get(0), new Expr.Outer(SCOPE, 0, argument.type()));
    return new Expr.Subquery(
        Expr.SubqueryKind.SCALAR,
        List.of(),
        new Plan.Project(new Plan.Filter(all, isWanted), List.of(columns.get(1))),
        SCOPE,
        List.of(argument));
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
