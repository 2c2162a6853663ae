package dev.lara.adapter.array.kernels;

import dev.lara.adapter.DenseTable;
import dev.lara.adapter.Effort;
import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.array.matrix.Blas;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * What a plan will take on the kernels. It follows the {@link Compiler}'s choices, with expected
 * sizes. The constants are nanoseconds on two cores.
 */
final class Forecast {
  /** For each key of a row: its look-up in a dictionary, and its share of the sort into rows. */
  private static final double INDEX = 5;

  private static final double SPARSE_MULTIPLICATION = 1.2;

  /** For each value of a product's entry. */
  private static final double ENTRY = 1.5;

  /** For each expression that a row passes through. */
  private static final double APPLY = 2;

  /** For each pair of a join that is not a product, and then for each key of its group. */
  private static final double PAIR = 12;

  private static final double GROUP_KEY = 20;

  /** For each value of a table in a multiway join: its code, and its share of the sort. */
  private static final double TRIE = 8;

  /** For each code that an intersection reads. */
  private static final double INTERSECTION = 0.5;

  /** For each step of a fused plan in each cell. */
  private static final double CELL = 0.3;

  private final Effort.Expectations expected;
  private final Set<List<Plan>> counted = new HashSet<>();
  private double nanos;
  private double bytes;

  private Forecast(Effort.Expectations expected) {
    this.expected = expected;
  }

  static Effort of(Plan plan, Effort.Expectations expected, MemoryBudget memory) {
    Forecast forecast = new Forecast(expected);
    forecast.add(plan, false);
    if (forecast.isFused(plan)) {
      forecast.nanos = forecast.fusedNanos(plan);
    }
    return new Effort(forecast.nanos, forecast.bytes <= memory.total());
  }

  /** Whether every table is expected to be dense, and no aggregate has a better kernel. */
  private boolean isFused(Plan plan) {
    if (plan instanceof Plan.Input input) {
      return isDense(input);
    }
    return !(plan instanceof Plan.Aggregate sum && Compiler.hasProductKernel(sum))
        && plan.inputs().stream().allMatch(this::isFused);
  }

  private boolean isDense(Plan.Input input) {
    double rows = expected.rows(input);
    double cells = 1;
    for (Expr column : Exprs.refs(input.types())) {
      cells *=
          cells < rows / 2 && !column.type().kind().isFloating()
              ? distinct(input, List.of(column))
              : 1;
    }
    return cells >= rows / 2 && DenseTable.isDense(rows, cells);
  }

  private double fusedNanos(Plan plan) {
    if (plan instanceof Plan.Input) {
      return INDEX * fresh(plan, false) * plan.types().size();
    }
    double steps = 1.0 + plan.exprs().stream().filter(Expr.Call.class::isInstance).count();
    return CELL * steps * expected.rows(plan instanceof Plan.Unary unary ? unary.input() : plan)
        + plan.inputs().stream().distinct().mapToDouble(this::fusedNanos).sum();
  }

  private void add(Plan plan, boolean masked) {
    if (plan instanceof Plan.Input) {
      hold(plan, plan);
    } else if (plan instanceof Plan.Aggregate aggregate) {
      Reshaping.of(aggregate)
          .ifPresentOrElse(
              reshaped -> add(reshaped, masked),
              () ->
                  CyclicShape.of(aggregate)
                      .ifPresentOrElse(
                          shape -> addMultiwayJoin(shape, aggregate),
                          () ->
                              addAggregate(JoinView.flatten(aggregate).orElse(aggregate), masked)));
    } else if (plan instanceof Plan.Join join) {
      addOperands(join, false);
      nanos += PAIR * expected.rows(join);
    } else {
      plan.inputs().forEach(input -> add(input, masked));
      long computed = plan.exprs().stream().filter(Expr.Call.class::isInstance).count();
      nanos +=
          plan instanceof Plan.Unary unary ? APPLY * computed * fresh(unary.input(), masked) : 0;
    }
  }

  /** Its intersections read about as many codes as the pairwise joins would give rows. */
  private void addMultiwayJoin(CyclicShape shape, Plan.Aggregate aggregate) {
    for (Plan atom : shape.query().atoms().stream().distinct().toList()) {
      add(atom, false);
      hold(atom, atom);
      nanos += TRIE * expected.rows(atom) * atom.types().size();
    }
    nanos += INTERSECTION * pairs(aggregate.input(), shape.query().atoms());
    boolean listsRows = shape.sums().isEmpty() || !Exprs.columns(shape.residual()).isEmpty();
    nanos +=
        (PAIR + GROUP_KEY * aggregate.keys().size())
            * expected.rows(listsRows ? aggregate.input() : aggregate);
    hold(aggregate, aggregate);
  }

  private double pairs(Plan plan, List<Plan> atoms) {
    return atoms.contains(plan)
        ? 0
        : (plan instanceof Plan.Join ? expected.rows(plan) : 0)
            + plan.inputs().stream().mapToDouble(input -> pairs(input, atoms)).sum();
  }

  private void addAggregate(Plan.Aggregate aggregate, boolean masked) {
    boolean overJoin =
        JoinView.of(aggregate.input()).isPresent() && aggregate.input() instanceof Plan.Join;
    Optional<Plan> regrouped = overJoin ? Regrouping.of(aggregate) : Optional.empty();
    Optional<ProductShape> product = overJoin ? ProductShape.of(aggregate) : Optional.empty();
    if (regrouped.isPresent()) {
      add(regrouped.get(), masked);
    } else if (product.isPresent()) {
      addProduct(product.get(), masked);
    } else {
      add(aggregate.input(), false);
      hold(aggregate, aggregate);
      nanos +=
          expected.rows(aggregate.input())
              * (GROUP_KEY * aggregate.keys().size() + APPLY * aggregate.calls().size());
    }
  }

  private void addProduct(ProductShape shape, boolean masked) {
    Plan.Join join = (Plan.Join) shape.plan().input();
    addOperands(join, true);
    double multiplications = expected.rows(join);
    if (shape.mayBeDense()) {
      double cube =
          distinct(shape.left().plan(), shape.left().outerKey())
              * distinct(shape.right().plan(), shape.right().innerKey())
              * distinct(shape.right().plan(), shape.right().outerKey());
      multiplications = Math.min(multiplications, cube / Blas.expected().advantage());
    }
    nanos += INDEX * shape.left().outerKey().size() * fresh(join.left(), Mask.appliesToLeft(join));
    nanos +=
        INDEX * shape.right().outerKey().size() * fresh(join.right(), Mask.appliesToRight(join));
    nanos += SPARSE_MULTIPLICATION * multiplications * Math.max(1, shape.terms().size());
    nanos += masked ? 0 : ENTRY * expected.rows(shape.plan()) * shape.plan().types().size();
  }

  private void addOperands(Plan.Join join, boolean holdsLeft) {
    boolean masksLeft = Mask.appliesToLeft(join);
    boolean masksRight = Mask.appliesToRight(join);
    add(join.left(), masksLeft);
    add(join.right(), masksRight);
    nanos +=
        INDEX
            * JoinTerms.of(join).leftKeys().size()
            * (fresh(join.left(), masksLeft) + fresh(join.right(), masksRight));
    if (holdsLeft || masksRight) {
      hold(join.left(), masksLeft ? join.right() : join.left());
    }
    hold(join.right(), masksRight ? join.left() : join.right());
  }

  private double distinct(Plan plan, List<Expr> key) {
    return expected.rows(new Plan.Aggregate(plan, key, List.of()));
  }

  /** Counts a table once. It has no more rows than {@code mask}, which may be the table itself. */
  private void hold(Plan plan, Plan mask) {
    if (plan instanceof Plan.Project project) {
      hold(project.input(), mask.equals(plan) ? project.input() : mask);
    } else if (counted.add(List.of(plan, mask))) {
      bytes +=
          Math.min(expected.rows(plan), expected.rows(mask))
              * plan.types().size()
              * Run.BYTES_PER_VALUE;
    }
  }

  /** The rows that have to be worked on in every run: none if resident, and few if masked. */
  private double fresh(Plan plan, boolean masked) {
    return masked || isResident(plan) ? 0 : expected.rows(plan);
  }

  private boolean isResident(Plan plan) {
    if (plan instanceof Plan.Input input) {
      return expected.repeats(input.id());
    }
    return (plan instanceof Plan.Project || plan instanceof Plan.Filter)
        && isResident(plan.inputs().get(0));
  }
}
