package dev.lara.adapter.gremlin.read;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.gremlin.read.GraphPattern.Branch;
import dev.lara.adapter.gremlin.read.GraphPattern.Link;
import dev.lara.adapter.gremlin.read.Term.Cell;
import dev.lara.adapter.gremlin.schema.Element;
import dev.lara.adapter.gremlin.schema.ElementIds;
import dev.lara.adapter.gremlin.schema.Field;
import dev.lara.adapter.scan.Domain;
import dev.lara.data.TypeKind;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.tinkerpop.gremlin.process.traversal.Bytecode;
import org.apache.tinkerpop.gremlin.process.traversal.P;
import org.apache.tinkerpop.gremlin.process.traversal.Traversal;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversal;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.__;
import org.jspecify.annotations.Nullable;

/**
 * Writes the traversal that finds a pattern. It starts where the conditions leave the fewest
 * elements, and walks the pattern's tree from there. A traversal adds each step to itself.
 */
final class TraversalWriter {
  private static final int MOST_VALUES_SHOWN = 10;

  private final GraphPattern pattern;
  private final boolean isShown;
  private final boolean hasLabels;
  private int comparisons;

  /** With {@code isShown} the traversal is for EXPLAIN, and leaves out guards and long lists. */
  TraversalWriter(GraphPattern pattern, boolean isShown) {
    this.pattern = pattern;
    this.isShown = isShown;
    this.hasLabels = pattern.allVariables().count() > 1;
  }

  /**
   * Gives a map of the readings for each match, or with {@code grouped} each map with its count.
   */
  GraphTraversal<?, ?> write(List<Reading> readings, boolean grouped, long limit) {
    GraphTraversal<?, ?> matches = matches();
    if (limit != Plan.Sort.NO_LIMIT && !grouped) {
      matches.limit(limit);
    }
    if (readings.isEmpty()) {
      return matches.count();
    }
    matches.project(
        Reading.key(0),
        IntStream.range(1, readings.size()).mapToObj(Reading::key).toArray(String[]::new));
    for (Reading reading : readings) {
      Cell cell = reading.cell();
      if (reading.onlyPresence()) {
        matches.by(cell.field().toNonNullValues(at(cell.variable())).constant(true));
      } else if (hasLabels) {
        matches.by(cell.field().modulate(at(cell.variable())));
      } else {
        cell.field().modulate(matches);
      }
    }
    return grouped ? matches.groupCount().unfold() : matches;
  }

  private GraphTraversal<?, ?> at(Variable variable) {
    return hasLabels ? __.select(variable.stepLabel()) : __.start();
  }

  private GraphTraversal<?, ?> matches() {
    List<Condition> pending = new ArrayList<>(pattern.conditions());
    Optional<Condition> lookUp =
        pending.stream()
            .filter(TraversalWriter::isLookUp)
            .min(Comparator.comparingInt(TraversalWriter::valueCount));
    Variable start =
        lookUp
            .or(
                () ->
                    pending.stream()
                        .filter(condition -> condition instanceof Condition.In)
                        .min(Comparator.comparingInt(TraversalWriter::valueCount)))
            .map(condition -> cellOf(condition).variable())
            .orElse(pattern.variables().get(0));
    GraphTraversal<?, ?> traversal =
        lookUp.isPresent()
            ? lookUp(lookUp.get(), pending)
            : start.handle().element().labelled(start.handle().label());
    new Walk(traversal, pattern, pending).from(start);
    return traversal;
  }

  private static Cell cellOf(Condition condition) {
    return condition.cells().findFirst().orElseThrow();
  }

  private static boolean isLookUp(Condition condition) {
    // Some graphs refuse to look for an empty id.
    return cellOf(condition).isIndexed()
        && (condition instanceof Condition.InSentKeys
            || (condition instanceof Condition.In in
                && in.domain().isPoints()
                && !in.domain().equals(Domain.NONE)
                && !in.domain()
                    .contains(in.cell().field().type().kind() == TypeKind.VARCHAR ? "" : null)));
  }

  private static int valueCount(Condition condition) {
    return condition instanceof Condition.In in && in.domain().isPoints()
        ? in.domain().ranges().size()
        : Integer.MAX_VALUE;
  }

  private GraphTraversal<?, ?> lookUp(Condition condition, List<Condition> pending) {
    Cell cell = cellOf(condition);
    List<Object> ids =
        condition instanceof Condition.In in
            ? in.domain().ranges().stream().map(point -> requireNonNull(point.low())).toList()
            : List.of();
    Element found = cell.namedElement();
    GraphTraversal<?, ?> traversal =
        isShown
            ? found.find(abridged(condition).map(List::of).orElse(ids).toArray())
            : ElementIds.find(found, ids);
    if (isShown || ElementIds.areFoundExactly(ids)) {
      pending.remove(condition);
    }
    return enter(traversal, cell);
  }

  /** Steps from the element that a cell names to the rows that have it in that cell. */
  static GraphTraversal<?, ?> enter(GraphTraversal<?, ?> traversal, Cell cell) {
    String label = cell.variable().handle().label();
    return switch (cell.field().source()) {
      case OUT -> traversal.outE(label);
      case IN -> traversal.inE(label);
      default -> traversal.hasLabel(label);
    };
  }

  /** The name that stands for a condition's values, if they are not to be written out. */
  private Optional<Object> abridged(Condition condition) {
    if (condition instanceof Condition.In in) {
      int count = in.domain().ranges().size();
      return isShown && count > MOST_VALUES_SHOWN
          ? Optional.of(new Bytecode.Binding<>("<" + count + " values>", 0))
          : Optional.empty();
    }
    return Optional.of(new Bytecode.Binding<>("<received keys>", 0));
  }

  /** Visits the elements of one pattern, and tests each condition as soon as it can. */
  private final class Walk {
    private final GraphTraversal<?, ?> traversal;
    private final GraphPattern part;
    private final List<Condition> pending;
    private final Set<Variable> visited = new HashSet<>();
    private @Nullable Variable current;

    Walk(GraphTraversal<?, ?> traversal, GraphPattern part, List<Condition> pending) {
      this.traversal = traversal;
      this.part = part;
      this.pending = pending;
    }

    /** The traversal has just reached an element with the variable's label. */
    void from(Variable start) {
      visit(start);
      part.branches().forEach(this::branch);
    }

    private void visit(Variable variable) {
      visited.add(variable);
      current = variable;
      variable.handle().keepRows(traversal);
      testThose(cell -> cell.variable().equals(variable), variable);
      if (hasLabels) {
        traversal.as(variable.stepLabel());
      }
      testThose(
          cell -> visited.contains(cell.variable()) || !part.variables().contains(cell.variable()),
          null);
      for (Link either : part.links()) {
        Link link = either.from().variable().equals(variable) ? either : either.reversed();
        if (link.from().variable().equals(variable) && !visited.contains(link.to().variable())) {
          cross(
              variable.equals(current) ? traversal : traversal.select(variable.stepLabel()), link);
          visit(link.to().variable());
        }
      }
    }

    private void testThose(Predicate<Cell> isReady, @Nullable Variable here) {
      List<Condition> ready =
          pending.stream().filter(condition -> condition.cells().allMatch(isReady)).toList();
      pending.removeAll(ready);
      // A graph uses an index only for the tests that come before any other step.
      Map<Boolean, List<Condition>> byGuard =
          ready.stream().collect(Collectors.partitioningBy(TypeGuards::passesOnlyText));
      List<Condition> first = requireNonNull(byGuard.get(true));
      first.forEach(condition -> test(traversal, condition, here));
      first.forEach(condition -> guard(condition, here));
      for (Condition condition : requireNonNull(byGuard.get(false))) {
        guard(condition, here);
        test(traversal, condition, here);
      }
    }

    private void guard(Condition condition, @Nullable Variable here) {
      for (Cell cell : isShown ? List.<Cell>of() : condition.comparedCells().toList()) {
        Supplier<GraphTraversal<?, ?>> element =
            () -> here == null ? at(cell.variable()) : __.start();
        if (cell.variable().isVertex() && cell.field().isProperty()) {
          traversal.sideEffect(TypeGuards.ofCardinality(element.get(), cell));
        }
        traversal.sideEffect(TypeGuards.ofKind(element.get(), cell));
      }
    }

    /**
     * Inside a filter, comparing NaN with a number would fail the whole filter and not just one of
     * its paths. Inside flatMap it only drops that path.
     */
    private void branch(Branch branch) {
      GraphTraversal<?, ?> side = cross(at(branch.link().from().variable()), branch.link());
      new Walk(side, branch.pattern(), new ArrayList<>(branch.pattern().conditions()))
          .from(branch.link().to().variable());
      switch (branch.kind()) {
        case SEMI -> traversal.filter(__.flatMap(side));
        case ANTI -> traversal.not(__.flatMap(side));
        default -> traversal.optional(side);
      }
    }
  }

  private static GraphTraversal<?, ?> cross(GraphTraversal<?, ?> traversal, Link link) {
    return enter(link.from().field().source().toOwner(traversal), link.to());
  }

  /** Adds a filter. {@code here} is the element at which the traversal stands, if that is known. */
  private GraphTraversal<?, ?> test(
      GraphTraversal<?, ?> traversal, Condition condition, @Nullable Variable here) {
    if (condition instanceof Condition.Junction junction) {
      Traversal<?, ?>[] parts =
          junction.parts().stream()
              .map(part -> test(__.start(), part, here))
              .toArray(Traversal<?, ?>[]::new);
      return junction.all() ? traversal.and(parts) : traversal.or(parts);
    } else if (condition instanceof Condition.Comparison comparison) {
      return traversal.filter(compare(comparison, here));
    }
    Cell cell = cellOf(condition);
    Field field = cell.field();
    if (here == null) {
      return traversal.filter(test(at(cell.variable()), condition, cell.variable()));
    } else if (condition instanceof Condition.IsNull) {
      return traversal.not(field.toNonNullValues(__.start()));
    }
    Domain domain = condition instanceof Condition.In in ? in.domain() : Domain.NONE;
    if (domain.equals(Domain.ALL)) {
      return traversal.filter(field.toNonNullValues(__.start()));
    }
    Function<Field, P<Object>> predicate =
        form ->
            abridged(condition)
                .map(name -> P.within(List.of(name)))
                .orElseGet(() -> Predicates.of(form, domain).orElseThrow());
    if (field.forms().size() > 1) {
      return traversal.or(
          field.forms().stream()
              .map(form -> __.flatMap(has(__.start(), form, predicate.apply(form))))
              .toArray(Traversal<?, ?>[]::new));
    } else if (field.type().kind().isFloating() && domain.contains(Double.NaN)) {
      GraphTraversal<?, ?> isNumber =
          __.flatMap(field.toValues(__.start()).is(P.gte(Double.NEGATIVE_INFINITY)));
      return traversal.or(
          has(__.start(), field, predicate.apply(field)),
          __.filter(field.toNonNullValues(__.start())).not(isNumber));
    }
    return has(traversal, field, predicate.apply(field));
  }

  private static GraphTraversal<?, ?> has(
      GraphTraversal<?, ?> traversal, Field field, P<Object> predicate) {
    // hasId would take a text for the id that is spelled so.
    return field.isProperty()
        ? traversal.has(field.key(), predicate)
        : traversal.filter(field.toValues(__.start()).is(predicate));
  }

  private GraphTraversal<?, ?> compare(Condition.Comparison comparison, @Nullable Variable here) {
    String other = "c" + comparisons++;
    String element = here == null ? comparison.left().variable().stepLabel() : other + "of";
    GraphTraversal<?, ?> steps =
        here == null ? at(comparison.right().variable()) : __.identity().as(element);
    comparison.right().field().toNonNullValues(steps).as(other).select(element);
    return comparison
        .left()
        .field()
        .toNonNullValues(steps)
        .where(
            switch (comparison.operator()) {
              case EQUAL -> P.eq(other);
              case NOT_EQUAL -> P.neq(other);
              case LESS -> P.lt(other);
              case LESS_OR_EQUAL -> P.lte(other);
              case GREATER -> P.gt(other);
              case GREATER_OR_EQUAL -> P.gte(other);
              default -> throw new IllegalArgumentException(comparison.operator().name());
            });
  }
}
