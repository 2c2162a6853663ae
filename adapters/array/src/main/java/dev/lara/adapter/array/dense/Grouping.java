package dev.lara.adapter.array.dense;

import dev.lara.adapter.array.columns.Domain;
import dev.lara.adapter.array.columns.Exact;
import dev.lara.data.DataType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.SortKey;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Folds the rows of some grids into one that has a dimension for each group key. */
final class Grouping {
  /** The result may have so many cells for each that is read, since most may stay empty. */
  private static final int MOST_GROWTH = 4;

  private record Request(Sweep.Fold fold, List<Formula> terms) {}

  private final Resources resources;

  /** The branches of a UNION ALL, or the one input. */
  private final List<Grid> inputs = new ArrayList<>();

  private final List<Dimension> dimensions = new ArrayList<>();
  private final List<Field> keys = new ArrayList<>();

  /** For each input, the position of its cells' groups along each dimension. */
  private final List<List<Formula>> places = new ArrayList<>();

  private final Map<Request, Formula> folded = new HashMap<>();

  private Grouping(List<Expr> keyExprs, List<Grid> branches, Resources resources) {
    this.resources = resources;
    for (Grid branch : branches) {
      // NULL has no position, so a group of it is left to the rows.
      Formula keyed =
          keyExprs.stream().map(key -> branch.field(key).valid()).reduce(Formula.ONE, Formula::and);
      inputs.add(branch.where(keyed.required()));
      places.add(new ArrayList<>());
    }
    for (Expr key : keyExprs) {
      List<Field> fields = branches.stream().map(branch -> branch.field(key)).toList();
      Domain domain = Field.commonDomain(fields);
      Formula position = Formula.ZERO;
      if (domain.size() > 1) {
        Dimension dimension = new Dimension(domain.size());
        dimensions.add(dimension);
        position = Formula.position(dimension);
        IntStream.range(0, fields.size())
            .forEach(i -> places.get(i).add(fields.get(i).in(domain).code()));
      }
      keys.add(Field.coded(key.type(), Formula.ONE, domain, position));
    }
    NotDense.unless(Dimension.cells(dimensions) <= MOST_GROWTH * cells());
  }

  static Grid of(Plan.Aggregate plan, List<Grid> branches, Resources resources) {
    Grouping grouping = new Grouping(plan.keys(), branches, resources);
    Formula present =
        plan.keys().isEmpty() ? Formula.ONE : grouping.anywhere(grouping.each(Grid::present));
    return new Grid(
        grouping.dimensions,
        present,
        Stream.concat(grouping.keys.stream(), plan.calls().stream().map(grouping::call)).toList());
  }

  private double cells() {
    return inputs.stream().mapToDouble(Grid::cells).sum();
  }

  private <T> List<T> each(Function<Grid, T> part) {
    return inputs.stream().map(part).toList();
  }

  private List<Formula> byInput(IntFunction<Formula> formula) {
    return IntStream.range(0, inputs.size()).mapToObj(formula).toList();
  }

  private Field call(Aggregation call) {
    List<Field> values =
        each(
            input ->
                input.field(call.arguments().isEmpty() ? Exprs.TRUE : call.arguments().get(0)));
    List<Formula> taking =
        byInput(
            i ->
                inputs
                    .get(i)
                    .present()
                    .and(inputs.get(i).field(call.filter()).isTrue())
                    .and(values.get(i).valid()));
    if (call.function() == AggregateFunction.COUNT) {
      // Only the rows can tell whether a value that fails is an error, or a NaN that counts.
      List<Formula> counted = byInput(i -> taking.get(i).and(succeeds(values.get(i))));
      return Field.of(
          call.type(),
          Formula.ONE,
          Expressions.fitting(fold(Sweep.Fold.SUM, counted), call.type()));
    }
    Formula valid =
        !keys.isEmpty() && taking.equals(each(Grid::present)) ? Formula.ONE : anywhere(taking);
    return switch (call.function()) {
      case SUM, AVG -> Field.of(call.type(), valid, sum(call, values, taking));
      case MIN, BOOL_AND -> extreme(call.type(), values, taking, false).withValid(valid);
      case MAX, BOOL_OR -> extreme(call.type(), values, taking, true).withValid(valid);
      case ANY_VALUE ->
          extreme(call.type(), values, firstInOrder(call, taking), descendsBy(call))
              .withValid(valid);
      default -> throw new NotDense();
    };
  }

  private static Formula succeeds(Field value) {
    Formula number = value.number();
    return number != null && number.bounds.mayFail()
        ? Formula.of(Operation.EQUAL, number, number)
        : Formula.ONE;
  }

  private Formula anywhere(List<Formula> truths) {
    return Formula.of(Operation.LESS, Formula.ZERO, fold(Sweep.Fold.SUM, truths));
  }

  private Formula sum(Aggregation call, List<Field> values, List<Formula> taking) {
    DataType type = values.get(0).type();
    List<Formula> terms =
        byInput(i -> values.get(i).requireNumber().withoutZeroGuard().where(taking.get(i), 0));
    NotDense.unless(type.scale() == call.type().scale());
    if (type.kind().isExact()) {
      // Below this no partial sum can be rounded.
      Formula most = Formula.constant(Math.floor(Exact.MAX_IN_DOUBLE / cells()));
      terms = terms.stream().map(term -> Formula.of(Operation.WITHIN, term, most)).toList();
    }
    Formula sum = fold(Sweep.Fold.SUM, terms);
    if (call.function() == AggregateFunction.AVG) {
      return Formula.of(
          Operation.DIVIDE,
          sum,
          Formula.of(Operation.MAX, fold(Sweep.Fold.SUM, taking), Formula.ONE));
    }
    return call.type().kind().isExact() ? Expressions.fitting(sum, call.type()) : sum;
  }

  /** Codes are in the order of their values, so the least of a key is still a key. */
  private Field extreme(DataType type, List<Field> values, List<Formula> taking, boolean greatest) {
    Optional<Domain> domain = domainOf(values);
    List<Formula> ordinals = ordinals(values);
    Formula best;
    if (domain.isPresent()) {
      // Arithmetic on codes is exact, so the cells that take no part can be given the worst code
      // without a branch.
      Formula worst = Formula.constant(greatest ? 0 : domain.get().size() - 1);
      best =
          extreme(
              byInput(
                  i ->
                      Formula.of(
                          Operation.ADD,
                          Formula.of(Operation.SUBTRACT, ordinals.get(i), worst)
                              .where(taking.get(i), 0),
                          worst)),
              each(input -> Formula.ONE),
              greatest);
    } else {
      best = extreme(ordinals, taking, greatest);
    }
    return domain
        .map(it -> Field.coded(type, Formula.ONE, it, best))
        .orElseGet(() -> Field.of(type, Formula.ONE, best));
  }

  private static Optional<Domain> domainOf(List<Field> values) {
    return values.stream().allMatch(value -> value.coded() != null)
        ? Optional.of(Field.commonDomain(values))
        : Optional.empty();
  }

  /** Numbers that are in the order of the values. */
  private static List<Formula> ordinals(List<Field> values) {
    Optional<Domain> domain = domainOf(values);
    return values.stream()
        .map(value -> domain.map(it -> value.in(it).code()).orElseGet(value::requireNumber))
        .toList();
  }

  private Formula extreme(List<Formula> numbers, List<Formula> taking, boolean greatest) {
    UnaryOperator<Formula> turn =
        number -> greatest ? Formula.of(Operation.NEGATE, number) : number;
    List<Formula> turned = numbers.stream().map(turn).toList();
    Formula least =
        fold(
            Sweep.Fold.MIN,
            byInput(i -> turned.get(i).where(taking.get(i), Double.POSITIVE_INFINITY)));
    // An empty group gets a value that others might have, which keeps a code within its domain.
    double most = turned.stream().mapToDouble(number -> number.bounds.most()).max().orElseThrow();
    return turn.apply(Formula.of(Operation.MIN, least, Formula.constant(most)));
  }

  /** The sort keys before the call's own value, after which no other can matter. */
  private static List<SortKey> decisiveKeys(Aggregation call) {
    return call.order().stream()
        .takeWhile(key -> !key.expr().equals(call.arguments().get(0)))
        .toList();
  }

  private static boolean descendsBy(Aggregation call) {
    return call.order().stream()
        .skip(decisiveKeys(call).size())
        .limit(1)
        .anyMatch(SortKey::descending);
  }

  /**
   * The cells that come first in their group. Each sort key keeps those that have its best value.
   */
  private List<Formula> firstInOrder(Aggregation call, List<Formula> taking) {
    List<Formula> remaining = taking;
    for (SortKey key : decisiveKeys(call)) {
      List<Formula> before = remaining;
      List<Field> fields = each(input -> input.field(key.expr()));
      List<Formula> numbers = ordinals(fields);
      Formula best =
          extreme(
              numbers,
              byInput(i -> before.get(i).and(fields.get(i).valid().required())),
              key.descending());
      remaining =
          byInput(
              i ->
                  before
                      .get(i)
                      .and(Formula.of(Operation.EQUAL, numbers.get(i), ofOwnGroup(best, i))));
    }
    return remaining;
  }

  /** A formula of the groups, as one of an input's cells. */
  private Formula ofOwnGroup(Formula formula, int input) {
    Map<Dimension, Formula> positions = new HashMap<>();
    IntStream.range(0, dimensions.size())
        .forEach(key -> positions.put(dimensions.get(key), places.get(input).get(key)));
    return Formula.substitution(positions).apply(formula);
  }

  /** For each group, the fold of a term of each input over all its cells. */
  private Formula fold(Sweep.Fold fold, List<Formula> terms) {
    return folded.computeIfAbsent(new Request(fold, terms), unused -> sweep(fold, terms));
  }

  private Formula sweep(Sweep.Fold fold, List<Formula> terms) {
    List<Integer> axes =
        IntStream.range(0, dimensions.size())
            .filter(key -> !isAlikeAlong(key, terms))
            .boxed()
            .toList();
    List<Dimension> along = axes.stream().map(dimensions::get).toList();
    int[] strides = Cells.strides(along.stream().map(dimension -> dimension.size).toList());
    double[] array = fold.newArray(Rows.reserve(along, resources));
    for (int i = 0; i < inputs.size(); i++) {
      Formula term = terms.get(i);
      // The cells that neither the term nor the keys tell apart are not visited, but counted.
      double repeats =
          inputs.get(i).cells() / Dimension.cells(Sweep.dimensions(term, places.get(i)));
      new Sweep(
              fold,
              fold == Sweep.Fold.SUM
                  ? Formula.of(Operation.MULTIPLY, term, Formula.constant(repeats))
                  : term,
              axes.stream().map(places.get(i)::get).toList(),
              strides)
          .into(array, resources);
    }
    Cells cells = new Cells(array, strides);
    NotDense.unless(fold == Sweep.Fold.SUM ? cells.bounds.isFinite() : !cells.bounds.mayFail());
    return Formula.load(cells, along.stream().map(Formula::position).toList());
  }

  /** Whether every value of a key gives the same fold, as it does when a full array is counted. */
  private boolean isAlikeAlong(int key, List<Formula> terms) {
    for (int i = 0; i < inputs.size(); i++) {
      List<Formula> others = new ArrayList<>(places.get(i));
      Optional<Dimension> own = others.remove(key).dimension();
      if (own.isEmpty()
          || own.get().size != dimensions.get(key).size
          || Sweep.dimensions(terms.get(i), others).contains(own.get())) {
        return false;
      }
    }
    return true;
  }
}
