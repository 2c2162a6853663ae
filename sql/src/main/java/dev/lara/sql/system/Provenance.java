package dev.lara.sql.system;

import static java.util.stream.Collectors.toSet;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Follows the columns of a plan back to the system tables that they come from, and collects what
 * its conditions demand of those tables' rows.
 */
final class Provenance {
  /** Where the values of a column come from. Any column may also be NULL. */
  sealed interface Origin {}

  /** Values of which nothing is known. */
  enum Unknown implements Origin {
    VALUES
  }

  /** Values that are written in the query. */
  record Constants(Set<Object> values) implements Origin {}

  /**
   * A column of a system table.
   *
   * @param filters whether a condition that rejects a value here, and NULL too, may as well drop
   *     the table's rows with that value. Above a LIMIT, for one, it may not
   */
  record Read(SystemScan scan, int column, boolean filters) implements Origin {}

  /** A row matters only if its value is one of another column's. */
  record Match(Read column, Origin among) {}

  /** A row matters only if it passes a condition, whose references are to its table's columns. */
  record Test(SystemScan scan, Expr condition) {}

  final List<Match> matches = new ArrayList<>();
  final List<Test> tests = new ArrayList<>();

  /** What each function of the catalog is called on. */
  final Map<Lookup, List<Origin>> arguments = new HashMap<>();

  private final UnaryOperator<Expr> withValues;
  private final Map<Integer, List<Origin>> enclosing = new HashMap<>();

  Provenance(Plan plan, UnaryOperator<Expr> withValues) {
    this.withValues = withValues;
    follow(plan);
  }

  private List<Origin> follow(Plan plan) {
    if (plan instanceof Plan.Scan scan && scan.table().handle() instanceof SystemScan rows) {
      return scan.columns().stream().<Origin>map(column -> new Read(rows, column, true)).toList();
    } else if (plan instanceof Plan.Values values) {
      return IntStream.range(0, values.types().size())
          .mapToObj(i -> constants(values.rows().stream().map(row -> row.get(i)).toList()))
          .toList();
    } else if (plan instanceof Plan.Join join) {
      return join(join);
    } else if (plan instanceof Plan.Lateral lateral) {
      List<Origin> left = follow(lateral.left());
      lateral.arguments().forEach(argument -> inspect(argument, left));
      return Nodes.concat(
          left, inside(lateral.scope(), lateral.arguments(), left, lateral.right()));
    } else if (plan instanceof Plan.Unary unary) {
      List<Origin> input = follow(unary.input());
      if (plan instanceof Plan.Filter filter) {
        demand(filter.condition(), input);
      } else {
        plan.exprs().forEach(expr -> inspect(expr, input));
      }
      return through(unary, input);
    }
    List<List<Origin>> inputs = plan.inputs().stream().map(this::follow).toList();
    return IntStream.range(0, plan.types().size())
        .mapToObj(
            i ->
                plan instanceof Plan.SetOperation
                    ? either(inputs.stream().map(input -> input.get(i)).toList())
                    : Unknown.VALUES)
        .toList();
  }

  private List<Origin> join(Plan.Join join) {
    List<Origin> left = follow(join.left());
    List<Origin> right = follow(join.right());
    // A row that an outer join keeps matters even if it fails the condition.
    demand(
        join.condition(),
        Nodes.concat(
            join.kind() == JoinKind.INNER ? left : fixed(left),
            join.kind() == JoinKind.FULL ? fixed(right) : right));
    return join.kind().keepsRightColumns() ? Nodes.concat(left, right) : left;
  }

  private List<Origin> through(Plan.Unary node, List<Origin> input) {
    List<Origin> known = List.of();
    if (node instanceof Plan.Filter) {
      known = input;
    } else if (node instanceof Plan.Project project) {
      known = origins(project.exprs(), Nodes.hasWindow(project) ? fixed(input) : input);
    } else if (node instanceof Plan.Sort sort) {
      known = sort.limit() == Plan.Sort.NO_LIMIT && sort.offset() == 0 ? input : fixed(input);
    } else if (node instanceof Plan.Aggregate aggregate) {
      known = origins(aggregate.keys(), aggregate.groupingSets().isEmpty() ? input : fixed(input));
    } else if (node instanceof Plan.Unnest unnest) {
      known = Nodes.concat(input, List.of(elements(unnest.array(), input)));
    }
    return Nodes.concat(
        known, Collections.nCopies(node.types().size() - known.size(), Unknown.VALUES));
  }

  private Origin elements(Expr array, List<Origin> row) {
    return origin(array, row) instanceof Constants arrays
        ? new Constants(
            arrays.values.stream()
                .<Object>flatMap(list -> ((List<?>) list).stream().filter(Objects::nonNull))
                .collect(toSet()))
        : Unknown.VALUES;
  }

  /** Follows a plan that reads values of the row around it. */
  private List<Origin> inside(int scope, List<Expr> passed, List<Origin> row, Plan plan) {
    enclosing.put(scope, fixed(origins(passed, row)));
    return follow(plan);
  }

  /** Follows the subqueries in an expression, and notes its calls of the catalog's functions. */
  private void inspect(Expr expr, List<Origin> row) {
    Exprs.visit(
        expr,
        part -> {
          if (part instanceof Expr.Subquery subquery) {
            inside(subquery.scope(), subquery.arguments(), row, subquery.plan());
          }
          Lookup.of(part)
              .ifPresent(
                  lookup ->
                      arguments
                          .computeIfAbsent(lookup, unused -> new ArrayList<>())
                          .add(origin(part.children().get(0), row)));
        });
  }

  private void demand(Expr condition, List<Origin> row) {
    inspect(condition, row);
    for (Expr term : Exprs.conjuncts(condition)) {
      if (term instanceof Expr.Subquery in && in.kind() == Expr.SubqueryKind.IN) {
        List<Origin> found = inside(in.scope(), in.arguments(), row, in.plan());
        match(origin(in.operands().get(0), row), found.get(0));
      } else if (Exprs.is(term, ScalarFunction.EQUAL)) {
        List<Origin> sides = origins(term.children(), row);
        match(sides.get(0), sides.get(1));
        match(sides.get(1), sides.get(0));
      }
      test(term, row);
    }
  }

  private void match(Origin column, Origin among) {
    if (column instanceof Read read && read.filters) {
      matches.add(new Match(read, among));
    }
  }

  private void test(Expr term, List<Origin> row) {
    List<Origin> read = Exprs.columns(term).stream().mapToObj(row::get).toList();
    if (!read.isEmpty()
        && read.get(0) instanceof Read first
        && read.stream()
            .allMatch(it -> it instanceof Read own && own.filters && own.scan.equals(first.scan))
        && !Nodes.hasSubquery(term)) {
      Expr condition = Exprs.remap(withValues.apply(term), i -> ((Read) row.get(i)).column);
      // Dropping the row on the optional side of an outer join leaves NULLs in its place.
      if (!Conditions.mayHold(condition, column -> null)) {
        tests.add(new Test(first.scan, condition));
      }
    }
  }

  private List<Origin> origins(List<Expr> exprs, List<Origin> row) {
    return exprs.stream().map(expr -> origin(expr, row)).toList();
  }

  /** Only whole numbers and texts are followed, whose Java values are equal just when they are. */
  private static boolean isFollowed(DataType type) {
    DataType single = Objects.requireNonNullElse(type.element(), type);
    return single.kind().isWhole() || single.equals(DataType.VARCHAR);
  }

  private Origin origin(Expr expr, List<Origin> row) {
    Expr bare = Simplifier.withoutWidening(expr);
    if (!isFollowed(expr.type()) || !isFollowed(bare.type())) {
      return Unknown.VALUES;
    } else if (bare instanceof Expr.Ref ref) {
      return row.get(ref.index());
    } else if (bare instanceof Expr.Outer outer && enclosing.containsKey(outer.scope())) {
      return enclosing.get(outer.scope()).get(outer.index());
    }
    return Literals.isConstant(bare) ? constants(List.of(withValues.apply(bare))) : Unknown.VALUES;
  }

  private static Origin constants(List<? extends Expr> exprs) {
    return exprs.stream().allMatch(it -> it instanceof Expr.Literal && isFollowed(it.type()))
        ? new Constants(
            exprs.stream().flatMap(expr -> Literals.valueOf(expr).stream()).collect(toSet()))
        : Unknown.VALUES;
  }

  private static Origin either(List<Origin> origins) {
    return origins.stream().allMatch(Constants.class::isInstance)
        ? new Constants(
            origins.stream().flatMap(it -> ((Constants) it).values.stream()).collect(toSet()))
        : Unknown.VALUES;
  }

  /** The same origins, for a place where conditions must leave the tables' rows alone. */
  private static List<Origin> fixed(List<Origin> origins) {
    return origins.stream()
        .map(it -> it instanceof Read read ? new Read(read.scan, read.column, false) : it)
        .toList();
  }
}
