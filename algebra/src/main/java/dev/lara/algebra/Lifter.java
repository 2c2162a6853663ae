package dev.lara.algebra;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Writes a relational plan as an expression of the algebra. A bag of rows is a table whose value is
 * how often each row occurs, so an inner join is a join, GROUP BY and UNION ALL are unions, and
 * filters and projections are exts. Any other step becomes a {@link RelationalOperator}.
 */
public final class Lifter {
  private static final String UNNAMED = "c";

  /** A plan's columns as expressions over a table. Merely picking columns needs no node yet. */
  private record Lifted(LaraRel table, List<Expr> columns) {
    static Lifted of(LaraRel table) {
      return new Lifted(table, table.shape().refs());
    }

    Expr resolve(Expr expr) {
      return Exprs.substitute(expr, columns::get);
    }

    List<String> names() {
      return columns.stream().map(column -> nameOf(column, table.shape().names())).toList();
    }

    LaraRel bag() {
      return columns.equals(table.shape().refs()) ? table : named(names());
    }

    LaraRel named(List<String> names) {
      return LaraExt.as(table, columns, Shape.ofBag(names, Exprs.types(columns), columns.size()));
    }
  }

  private Lifter() {}

  /** A bag with the plan's columns, in their order. */
  public static LaraRel lift(Plan plan) {
    return lifted(plan).bag();
  }

  private static Lifted lifted(Plan plan) {
    if (plan.inputs().isEmpty()) {
      return leaf(plan);
    } else if (plan.exprs().stream().anyMatch(Nodes::hasSubquery)) {
      return relational(plan);
    } else if (plan instanceof Plan.Filter filter) {
      Lifted input = lifted(filter.input());
      return Lifted.of(LaraExt.filter(input.bag(), filter.condition()));
    } else if (plan instanceof Plan.Project project && !Nodes.hasWindow(project)) {
      Lifted input = lifted(project.input());
      Lifted mapped =
          new Lifted(input.table, project.exprs().stream().map(input::resolve).toList());
      return mapped.columns.stream().allMatch(Expr.Ref.class::isInstance)
          ? mapped
          : Lifted.of(mapped.bag());
    } else if (plan instanceof Plan.Join join
        && join.kind() == JoinKind.INNER
        && Hazard.of(join.condition()) != Hazard.VOLATILE) {
      return join(join);
    } else if (plan instanceof Plan.Aggregate aggregate
        && aggregate.groupingSets().isEmpty()
        && aggregate.calls().stream().allMatch(SqlAggregate::covers)) {
      return grouping(aggregate);
    } else if (Nodes.isUnionAll(plan)) {
      return Lifted.of(BagUnion.of(plan.inputs().stream().map(Lifter::lift).toList()));
    }
    return relational(plan);
  }

  private static Lifted leaf(Plan plan) {
    int width = Nodes.width(plan);
    if (!(plan instanceof Plan.Scan scan)) {
      String label = plan instanceof Plan.Input input ? "#" + input.id() : kindOf(plan);
      return Lifted.of(
          new LaraTable(
              label, plan, Shape.ofBag(Collections.nCopies(width, UNNAMED), plan.types(), width)));
    }
    Optional<LaraRel> derived = DerivedTable.handle(scan, LaraRel.class);
    if (derived.isPresent()) {
      return new Lifted(
          derived.get(), scan.columns().stream().map(derived.get().shape().refs()::get).toList());
    }
    List<String> names = IntStream.range(0, width).mapToObj(i -> scan.column(i).name()).toList();
    return Lifted.of(
        new LaraTable(
            scan.table().store() + "." + scan.table().name().name(),
            scan,
            Shape.ofBag(names, scan.types(), width)));
  }

  /** Columns that must be equal get one name, which makes them a key in common. */
  private static Lifted join(Plan.Join join) {
    Lifted left = asOperand(lifted(join.left()));
    Lifted right = asOperand(lifted(join.right()));
    int width = left.columns.size();
    List<String> leftNames = left.table.shape().names();
    Map<Integer, String> common = new HashMap<>();
    List<Expr> others = new ArrayList<>();
    for (Expr term : Exprs.conjuncts(join.condition())) {
      BitSet read = Exprs.columns(term);
      boolean shared =
          equatesLikeColumns(term)
              && read.nextSetBit(0) < width
              && read.length() > width
              && share(
                  indexOf(right.columns.get(read.length() - 1 - width)),
                  leftNames.get(indexOf(left.columns.get(read.nextSetBit(0)))),
                  common);
      if (!shared) {
        others.add(term);
      }
    }
    Set<String> taken = new HashSet<>(leftNames);
    Shape own = right.table.shape();
    List<String> rightNames =
        IntStream.range(0, own.names().size())
            .mapToObj(
                i -> common.containsKey(i) ? common.get(i) : Shape.claim(own.names().get(i), taken))
            .toList();
    LaraRel renamed = Lifted.of(right.table).named(rightNames);
    Shape both = new Shape(LaraJoin.keysOf(left.table.shape(), renamed.shape()), List.of(), true);
    List<Expr> columns =
        Nodes.concat(
            left.columns,
            right.columns.stream()
                .map(column -> both.ref(rightNames.get(indexOf(column))))
                .toList());
    return new Lifted(
        new LaraJoin(
            left.table, renamed, List.of(), Exprs.substitute(Exprs.and(others), columns::get)),
        columns);
  }

  /**
   * A join multiplies values, so what SQL only carries along must be keys. Joins stay directly on
   * top of each other, and any other side is narrowed to the columns that are used.
   */
  private static Lifted asOperand(Lifted side) {
    return side.table instanceof LaraJoin && side.table.shape().values().isEmpty()
        ? side
        : Lifted.of(side.named(side.names()));
  }

  private static boolean equatesLikeColumns(Expr term) {
    return Exprs.is(term, ScalarFunction.EQUAL)
        && term.children().get(0) instanceof Expr.Ref a
        && term.children().get(1) instanceof Expr.Ref b
        && a.type().equals(b.type())
        && Types.hasOneSpelling(a.type());
  }

  /** Gives a column of the right side a name of the left, unless either is spoken for. */
  private static boolean share(int column, String name, Map<Integer, String> common) {
    return !common.containsValue(name) && common.putIfAbsent(column, name) == null;
  }

  private static int indexOf(Expr column) {
    return ((Expr.Ref) column).index();
  }

  private static Lifted grouping(Plan.Aggregate written) {
    Lifted input = lifted(written.input());
    Plan.Aggregate aggregate = (Plan.Aggregate) written.mapExprs(input::resolve);
    return Lifted.of(
        LaraUnion.grouping(
            input.table,
            aggregate.keys(),
            aggregate.calls(),
            namesOf(aggregate, input.table.shape().names())));
  }

  private static Lifted relational(Plan plan) {
    List<LaraRel> operands = new ArrayList<>();
    Plan step =
        Plans.mapChildren(
            plan,
            child -> {
              operands.add(lift(child));
              return new Plan.Input(operands.size() - 1, child.types());
            });
    List<String> read =
        operands.subList(0, plan.inputs().size()).stream()
            .flatMap(operand -> operand.shape().names().stream())
            .toList();
    List<DataType> types = step.types();
    return Lifted.of(
        new RelationalOperator(
            step, operands, Shape.ofBag(namesOf(step, read), types, types.size())));
  }

  /** Names for a step's columns, from those of the columns that it reads. */
  private static List<String> namesOf(Plan step, List<String> read) {
    if (step instanceof Plan.Project project) {
      return project.exprs().stream().map(expr -> nameOf(expr, read)).toList();
    } else if (step instanceof Plan.Aggregate aggregate) {
      return Nodes.concat(
          aggregate.keys().stream().map(key -> nameOf(key, read)).toList(),
          aggregate.calls().stream()
              .map(call -> call.function().name().toLowerCase(Locale.ROOT))
              .toList());
    }
    return Nodes.concat(read, Collections.nCopies(Nodes.width(step), UNNAMED));
  }

  private static String nameOf(Expr expr, List<String> read) {
    BitSet columns = Exprs.columns(expr);
    return columns.cardinality() == 1 ? read.get(columns.nextSetBit(0)) : UNNAMED;
  }

  /** A word for what a step does. */
  static String kindOf(Plan step) {
    String kind =
        step instanceof Plan.Join join
            ? join.kind() + "_join"
            : step instanceof Plan.SetOperation set
                ? set.kind().name()
                : step.getClass().getSimpleName();
    return kind.toLowerCase(Locale.ROOT);
  }
}
