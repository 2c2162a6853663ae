package dev.lara.language.bind;

import dev.lara.algebra.DerivedTable;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Shape;
import dev.lara.algebra.scalar.Aggregates;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.CompositeAggregates;
import dev.lara.algebra.scalar.Erasure;
import dev.lara.algebra.scalar.Literals;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.program.Term;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.SortKey;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Groups the matches of a comprehension that has an aggregate which is no ⊕, such as {@code
 * stddev}, {@code argmax} or {@code count(distinct x)}. That takes one relational aggregate, which
 * computes the comprehension's sums too.
 */
final class SqlAggregates {
  private static final Set<String> OWN = Set.of("argmax", "argmin", "median");
  private static final Set<String> OF_SORTED_VALUES =
      Set.of("percentile_cont", "percentile_disc", "mode", "median");
  private static final Set<String> OF_REAL_NUMBERS =
      Set.of("avg", "stddev", "stddev_pop", "stddev_samp", "variance", "var_pop", "var_samp");
  private static final Set<AggregateFunction> IN_ORDER =
      Set.of(
          AggregateFunction.ANY_VALUE, AggregateFunction.STRING_AGG, AggregateFunction.ARRAY_AGG);

  private final Terms terms;
  private final Context context;
  private final Ext entries;
  private final RowBinder binder;
  private final List<SortKey> keyOrder;

  /** The calls. Their expressions read the row of {@link #entries}, before it is built. */
  private final List<Aggregation> parts = new ArrayList<>();

  /** For each aggregate as written, its value, in which column n is the result of part n. */
  private final IdentityHashMap<Term, Expr> results = new IdentityHashMap<>();

  /**
   * Starts one.
   *
   * @param order the keys in whose order the matches are folded
   */
  SqlAggregates(Terms terms, Ext entries, RowBinder binder, List<String> order) {
    this.terms = terms;
    this.context = terms.context();
    this.entries = entries;
    this.binder = binder;
    this.keyOrder = order.stream().map(key -> SortKey.ascending(entries.ref(key))).toList();
  }

  /** Whether a call is of such an aggregate, and no user's function hides it. */
  static boolean isAmong(Term.Call call, Definitions definitions) {
    String name = call.function().toLowerCase(Locale.ROOT);
    return (OWN.contains(name) || CompositeAggregates.has(name) || named(name).isPresent())
        && !((name.equals("min") || name.equals("max")) && call.arguments().size() > 1)
        && definitions.function(call.function()).isEmpty()
        && JavaFunctions.named(name).isEmpty();
  }

  private static Optional<AggregateFunction> named(String name) {
    return Aggregates.named(name)
        .filter(it -> !Aggregates.needsWindow(it) && it != AggregateFunction.GROUPING);
  }

  void add(Term term) {
    Term.Aggregate written =
        term instanceof Term.Aggregate it ? it : new Term.Aggregate((Term.Call) term);
    results.put(term, term.position().around(() -> bind(written)));
  }

  private Expr bind(Term.Aggregate written) {
    String name = written.call().function().toLowerCase(Locale.ROOT);
    List<Expr> arguments = new ArrayList<>(binder.bindAll(written.call().arguments()));
    List<SortKey> order = new ArrayList<>();
    for (Term.SortTerm key : written.order()) {
      order.add(new SortKey(binder.bind(key.value()), key.descending(), key.descending()));
    }
    Expr filter = written.filter() == null ? Exprs.TRUE : binder.condition(written.filter());
    Function<Aggregation, Expr> place = part -> place(part, written.distinct(), filter);
    if (!isAmong(written.call(), terms.definitions())) {
      return place.apply(inOrder(written.call(), arguments, untied(order, written)));
    } else if (name.equals("argmax") || name.equals("argmin")) {
      return place.apply(extreme(name, arguments, written));
    } else if (OF_SORTED_VALUES.contains(name)) {
      if (order.isEmpty() && !arguments.isEmpty()) {
        order.add(SortKey.ascending(arguments.remove(0)));
      }
      if (name.equals("median")) {
        Definitions.requireArguments(name, 1, written.call().arguments());
        arguments.add(Literals.floating(0.5));
        name = "percentile_cont";
      }
      arguments.replaceAll(this::fraction);
    } else {
      order = untied(order, written);
      if (OF_REAL_NUMBERS.contains(name)) {
        arguments.replaceAll(
            it -> it.type().kind().isExact() ? context.coercions().cast(it, DataType.DOUBLE) : it);
      }
    }
    return call(name, arguments, order, place);
  }

  private Expr call(
      String name, List<Expr> arguments, List<SortKey> order, Function<Aggregation, Expr> place) {
    Expr value =
        new CompositeAggregates(
                context.scalars(),
                name,
                arguments,
                order,
                CompositeAggregates.RealSum.AS_DOUBLES,
                place)
            .bind()
            .orElseGet(
                () -> {
                  AggregateFunction function = named(name).orElseThrow();
                  boolean ordered = IN_ORDER.contains(function) || OF_SORTED_VALUES.contains(name);
                  return place.apply(
                      new Aggregates(context.coercions())
                          .call(function, arguments, ordered ? order : List.of()));
                });
    // SQL sums whole numbers in a wider type. A program's numbers stay what they were.
    return name.equals("sum") && arguments.get(0).type().equals(DataType.BIGINT)
        ? context.coercions().cast(value, DataType.BIGINT)
        : value;
  }

  private Expr fraction(Expr given) {
    if (Defaults.isOpen(given)) {
      throw new LaraException(ErrorKind.BAD_VALUE, "a percentile's fraction must be a constant")
          .withHint("write percentile_cont(x, 0.9)");
    }
    Expr known = context.intermediates().known(given);
    if (Literals.valueOf(known).orElse(0) instanceof Number number
        && !(number.doubleValue() >= 0 && number.doubleValue() <= 1)) {
      throw new LaraException(
          ErrorKind.BAD_VALUE, "a percentile's fraction must be from 0 to 1, not " + number);
    }
    return known;
  }

  /** An order that no site can take in two ways. Values without repeats are their own order. */
  private List<SortKey> untied(List<SortKey> order, Term.Aggregate written) {
    if (!written.distinct() || written.call().arguments().isEmpty()) {
      return Stream.concat(order.stream(), keyOrder.stream()).toList();
    }
    Expr value = binder.bind(written.call().arguments().get(0));
    if (order.stream().anyMatch(key -> !key.expr().equals(value))) {
      throw new LaraException(
          ErrorKind.SYNTAX, "with distinct, an aggregate can be ordered only by its argument");
    }
    return order.isEmpty() ? List.of(SortKey.ascending(value)) : order;
  }

  /** {@code first}, {@code last} or {@code concat}, with one of SQL's clauses. */
  private Aggregation inOrder(Term.Call call, List<Expr> arguments, List<SortKey> order) {
    if (!(Comprehensions.operator(call, terms.definitions()).orElse(null)
        instanceof BuiltinOperation operator)) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED,
              call.function() + "(...) cannot take distinct, order by or filter")
          .withHint("those belong to SQL's aggregates, and to first, last and concat");
    }
    return switch (operator.kind()) {
      case FIRST -> Rankings.first(arguments.get(0), order);
      case LAST ->
          Rankings.first(
              arguments.get(0),
              order.stream()
                  .map(key -> new SortKey(key.expr(), !key.descending(), !key.nullsFirst()))
                  .toList());
      default -> operator.fold(arguments.get(0), order);
    };
  }

  private Aggregation extreme(String name, List<Expr> arguments, Term.Aggregate written) {
    if (arguments.size() != 2 || written.distinct() || !written.order().isEmpty()) {
      throw new LaraException(ErrorKind.ARITY, name + " takes two arguments, and no order")
          .withHint(name + "(j, v) gives the j of the match whose v is best");
    }
    Aggregation first =
        Rankings.first(
            arguments.get(0),
            List.of(
                new SortKey(arguments.get(1), name.equals("argmax"), false),
                SortKey.ascending(arguments.get(0))));
    return Values.mayBeNull(arguments.get(1), entries.notNull())
        ? with(first, false, context.scalars().call("is not null", arguments.get(1)))
        : first;
  }

  private static Aggregation with(Aggregation call, boolean distinct, Expr filter) {
    return new Aggregation(
        call.function(),
        call.arguments(),
        distinct,
        Exprs.and(Stream.of(call.filter(), filter).filter(it -> !it.equals(Exprs.TRUE)).toList()),
        call.order(),
        Erasure.shown(call.type()));
  }

  private Expr place(Aggregation part, boolean distinct, Expr filter) {
    Aggregation call = with(part, distinct, filter);
    if (!parts.contains(call)) {
      parts.add(call);
    }
    return new Expr.Ref(parts.indexOf(call), call.type());
  }

  /** A table with these keys, a value for each ⊕ under its name, and a value for each part. */
  LaraRel grouped(List<String> groupKeys, Map<String, Operation> operators) {
    Map<Expr, String> inputs = new LinkedHashMap<>();
    parts.stream()
        .flatMap(part -> part.exprs().stream())
        .filter(Defaults::isOpen)
        .forEach(expr -> inputs.computeIfAbsent(expr, unused -> "#input" + inputs.size()));
    inputs.forEach((expr, name) -> entries.value(name, expr, Literals.nullOf(expr.type())));
    LaraRel table = entries.build();
    Shape shape = table.shape();
    List<Column> keys = shape.keys().stream().filter(it -> groupKeys.contains(it.name())).toList();
    List<Expr> keyRefs = keys.stream().<Expr>map(key -> shape.ref(key.name())).toList();

    List<Shape.Value> values = new ArrayList<>();
    List<Aggregation> calls = new ArrayList<>();
    for (Aggregation part : parts) {
      values.add(new Shape.Value(nameOf(calls.size()), Literals.nullOf(part.type())));
      calls.add(part.mapExprs(it -> inputs.containsKey(it) ? shape.ref(inputs.get(it)) : it));
    }
    Map<String, Operation> usersOwn = new LinkedHashMap<>();
    operators.forEach(
        (name, operator) -> {
          if (operator instanceof BuiltinOperation) {
            values.add(shape.value(name).orElseThrow());
            calls.add(operator.fold(shape.ref(name), keyOrder));
          } else {
            usersOwn.put(name, operator);
          }
        });
    Plan groups = new Plan.Aggregate(rowsOf(table), keyRefs, calls);
    List<Expr> columns = new ArrayList<>(Exprs.refs(groups.types()));
    if (!usersOwn.isEmpty()) {
      LaraRel folded =
          Unions.onto(
              groupKeys,
              Ext.onKeysOf(table).keep(List.copyOf(usersOwn.keySet())).build(),
              usersOwn);
      int width = columns.size();
      groups = beside(groups, rowsOf(folded), keys.size());
      values.addAll(folded.shape().values());
      columns.addAll(
          Exprs.refs(groups.types()).subList(width + keys.size(), groups.types().size()));
    }
    for (int i = 0; i < values.size(); i++) {
      Expr typed = Coercions.plainCast(columns.get(keys.size() + i), values.get(i).type());
      Expr otherwise = values.get(i).defaultValue();
      columns.set(
          keys.size() + i,
          Literals.isNull(otherwise)
              ? typed
              : context.scalars().call("coalesce", typed, otherwise));
    }
    Shape result = new Shape(keys, values, false);
    return Leaves.isEmpty(table)
        ? Leaves.empty(result)
        : LaraExt.as(context.intermediates().toAlgebra(new Plan.Project(groups, columns)), result);
  }

  private static Plan rowsOf(LaraRel table) {
    return DerivedTable.of(LaraExt.as(table, table.shape().asBag()));
  }

  /** Joins on the leading columns. A group whose folds are all at their defaults may be absent. */
  private Plan beside(Plan left, Plan right, int keys) {
    int width = left.types().size();
    List<Expr> equal =
        IntStream.range(0, keys)
            .mapToObj(
                i ->
                    context
                        .scalars()
                        .call(
                            "=",
                            new Expr.Ref(i, left.types().get(i)),
                            new Expr.Ref(width + i, right.types().get(i))))
            .toList();
    return new Plan.Join(JoinKind.LEFT, left, right, Exprs.and(equal));
  }

  private static String nameOf(int part) {
    return "#part" + part;
  }

  /** What each aggregate stands for in an ext over the {@link #grouped} table. */
  Map<Term, Expr> results(Ext ext) {
    IdentityHashMap<Term, Expr> bound = new IdentityHashMap<>();
    results.forEach(
        (term, value) -> bound.put(term, Exprs.substitute(value, part -> ext.ref(nameOf(part)))));
    return bound;
  }
}
