package dev.lara.adapter.array.dense;

import dev.lara.adapter.array.columns.Block;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Predicate;

/** Runs those parts of a plan on dense arrays whose tables turn out to be dense. */
public final class Fusion {
  /** A matrix product with this many rows, columns and terms is faster in BLAS. */
  private static final int SHORTEST_SIDE_FOR_BLAS = 48;

  /**
   * A plan's rows, which are written out only if they are read. A later fusion reads the arrays
   * behind them instead.
   */
  public static final class Result {
    private final Grid grid;
    private final Block rows;

    private Result(Grid grid, Block rows) {
      this.grid = grid;
      this.rows = rows;
      Densifier.remember(rows, grid);
    }

    public Block rows() {
      return rows;
    }

    /** The most values that a column can have, if it is a key. */
    public OptionalLong distinct(int column) {
      Field.Coded coded = grid.fields().get(column).coded();
      return coded == null ? OptionalLong.empty() : OptionalLong.of(coded.domain().size());
    }

    /** What its arrays take, or its rows once they are read. */
    public long bytes() {
      return Rows.bytes(grid);
    }

    /** The same arrays, without the rows and indexes that have been made of them. */
    public Result afresh() {
      return new Result(grid, Rows.of(grid, rows.rows()));
    }
  }

  private final Resources resources;
  private final Function<Plan, Block> leaves;
  private final Predicate<Plan.Aggregate> isMatrixProduct;
  private final int fewestRows;

  /** A plan whose top must run on rows still uses what has been computed below it. */
  private final IdentityHashMap<Plan, Optional<List<Grid>>> known = new IdentityHashMap<>();

  private final Map<Plan.Aggregate, Grid> folded = new HashMap<>();

  /**
   * Prepares for one run of a plan.
   *
   * @param leaves gives the rows of a node without inputs
   * @param fewestRows a plan is fused only if one of its tables has so many
   */
  public Fusion(
      Resources resources,
      Function<Plan, Block> leaves,
      Predicate<Plan.Aggregate> isMatrixProduct,
      int fewestRows) {
    this.resources = resources;
    this.leaves = leaves;
    this.isMatrixProduct = isMatrixProduct;
    this.fewestRows = fewestRows;
  }

  /** Nothing if the plan must run on rows, which is also how any error of its values is raised. */
  public Optional<Result> run(Plan plan) {
    List<Block> tables =
        Plans.find(plan, Plan.class).stream()
            .filter(node -> node.inputs().isEmpty())
            .distinct()
            .map(leaves)
            .sorted(Comparator.comparing(table -> -table.rows()))
            .toList();
    if (tables.get(0).rows() < fewestRows
        || !tables.stream()
            .allMatch(table -> table.rows() == 0 || Densifier.of(table, resources).isPresent())) {
      return Optional.empty();
    }
    try {
      Grid grid = Rows.stored(grid(plan), resources);
      return Optional.of(new Result(grid, Rows.of(grid, resources)));
    } catch (NotDense e) {
      return Optional.empty();
    }
  }

  private Grid grid(Plan plan) {
    List<Grid> branches = branches(plan);
    NotDense.unless(branches.size() <= 1);
    return branches.isEmpty() ? Grid.empty(plan.types()) : branches.get(0);
  }

  /**
   * The rows of a plan, as several grids if it is a UNION ALL, and as none if it is known to be
   * empty.
   */
  private List<Grid> branches(Plan plan) {
    Optional<List<Grid>> grids = known.get(plan);
    if (grids == null) {
      known.put(plan, Optional.empty());
      grids = Optional.of(compute(plan));
      known.put(plan, grids);
    }
    return grids.orElseThrow(NotDense::new);
  }

  private List<Grid> compute(Plan plan) {
    if (plan instanceof Plan.Project project) {
      return branches(project.input()).stream().map(grid -> grid.project(project.exprs())).toList();
    } else if (plan instanceof Plan.Filter filter) {
      return branches(filter.input()).stream()
          .map(grid -> grid.filter(filter.condition(), List.of()))
          .toList();
    } else if (plan instanceof Plan.SetOperation) {
      return plan.inputs().stream().flatMap(input -> branches(input).stream()).toList();
    } else if (plan instanceof Plan.Join join) {
      return join(join);
    } else if (plan instanceof Plan.Aggregate aggregate) {
      return aggregate(aggregate);
    }
    Block table = leaves.apply(plan);
    return table.rows() == 0
        ? List.of()
        : List.of(Densifier.of(table, resources).orElseThrow(NotDense::new));
  }

  /**
   * Each branch of the left side is joined by itself, and of the right side too if the join is
   * inner.
   */
  private List<Grid> join(Plan.Join join) {
    List<Grid> lefts = branches(join.left());
    List<Grid> rights = branches(join.right());
    if (lefts.isEmpty() || rights.isEmpty()) {
      return Joins.unmatched(join, lefts, rights);
    }
    NotDense.unless(
        join.kind() == JoinKind.INNER
            || (rights.size() == 1 && (lefts.size() == 1 || join.kind() != JoinKind.FULL)));
    return lefts.stream()
        .flatMap(left -> rights.stream().map(right -> Joins.of(join, left, right, resources)))
        .toList();
  }

  private List<Grid> aggregate(Plan.Aggregate aggregate) {
    Grid result = folded.get(aggregate);
    if (result == null) {
      List<Grid> inputs = branches(aggregate.input());
      if (inputs.isEmpty()) {
        return aggregate.keys().isEmpty()
            ? List.of(Grouping.of(aggregate, List.of(grid(aggregate.input())), resources))
            : inputs;
      }
      NotDense.unless(
          inputs.stream().noneMatch(Fusion::isLargeCube) || !isMatrixProduct.test(aggregate));
      result = Grouping.of(aggregate, inputs, resources);
      folded.put(aggregate, result);
    }
    return List.of(result);
  }

  private static boolean isLargeCube(Grid grid) {
    return grid.dimensions().stream()
            .filter(dimension -> dimension.size >= SHORTEST_SIDE_FOR_BLAS)
            .count()
        >= 3;
  }
}
