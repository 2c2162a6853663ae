package dev.lara.adapter.array.kernels;

import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.ValueFault;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Turns a plan without {@link Obstacles} into operators. Equal parts of it share one. */
final class Compiler {
  private record Request(Plan plan, @Nullable Mask mask) {}

  private record Operands(Operator left, Operator right) {
    List<Operator> both() {
      return List.of(left, right);
    }
  }

  private final Map<Request, Operator> compiled = new HashMap<>();

  Operator compile(Plan plan) {
    return compile(plan, null);
  }

  private Operator compile(Plan plan, @Nullable Mask mask) {
    Request request = new Request(plan, plan instanceof Plan.Unary ? mask : null);
    Operator operator = compiled.get(request);
    if (operator == null) {
      operator = fusedIfDense(plan, build(plan, mask));
      compiled.put(request, operator);
    }
    return operator;
  }

  /** Filters and projections alone stay on rows, where a loop finds their results again. */
  private static Operator fusedIfDense(Plan plan, Operator onRows) {
    if (Plans.find(plan, Plan.Join.class).isEmpty()
        && Plans.find(plan, Plan.Aggregate.class).isEmpty()) {
      return onRows;
    }
    return new Operator(
        onRows.types(),
        onRows.text(),
        List.of(),
        run ->
            run.fuse(plan)
                .map(result -> Source.of(List.of(result.rows())))
                .orElseGet(() -> run.open(onRows)));
  }

  /**
   * Whether an aggregate has a kernel that beats a visit to every cell of its join, if that is
   * large.
   */
  static boolean hasProductKernel(Plan.Aggregate aggregate) {
    return CyclicShape.of(aggregate).isPresent()
        || JoinView.flatten(aggregate)
            .filter(
                flat ->
                    Regrouping.of(flat).isPresent()
                        || ProductShape.of(flat).filter(ProductShape::mayBeDense).isPresent())
            .isPresent();
  }

  private Operator build(Plan plan, @Nullable Mask mask) {
    List<DataType> types = plan.types();
    if (plan instanceof Plan.Input input) {
      return new Operator(
          types, "input " + input.id(), List.of(), run -> Source.of(List.of(run.leaf(input))));
    } else if (plan instanceof Plan.Values values) {
      return new Operator(types, "values", List.of(), run -> Source.of(List.of(run.leaf(values))));
    } else if (plan instanceof Plan.Project project) {
      Operator input = compile(project.input(), mask == null ? null : mask.below(project));
      Function<Run, Source<Block>> body =
          run -> run.open(input).map(block -> block.project(project.exprs()));
      return project.exprs().stream().allMatch(Expr.Ref.class::isInstance)
          ? new Operator(types, input.text(), List.of(), body)
          : new Operator(types, "apply", List.of(input), body);
    } else if (plan instanceof Plan.Filter filter) {
      Operator input = compile(filter.input(), mask);
      return new Operator(
          types,
          "select",
          List.of(input),
          run -> run.open(input).map(block -> block.filter(filter.condition())));
    } else if (plan instanceof Plan.Join join) {
      return pairing(join, operands(join));
    } else if (plan instanceof Plan.Aggregate aggregate) {
      return Reshaping.of(aggregate)
          .map(reshaped -> compile(reshaped, mask))
          .or(() -> CyclicShape.of(aggregate).map(shape -> multiwayJoin(shape, aggregate)))
          .or(
              () ->
                  JoinView.flatten(aggregate)
                      .map(flat -> overJoin(flat, mask, reduction(aggregate))))
          .orElseGet(() -> reduction(aggregate));
    }
    List<Operator> parts = plan.inputs().stream().map(this::compile).toList();
    return new Operator(types, "stack", parts, run -> Source.of(parts).flatMap(run::open));
  }

  private static Operator pairing(Plan.Join join, Operands operands) {
    return new Operator(
        join.types(),
        Pairing.describe(join),
        operands.both(),
        run -> Pairing.of(run, join, operands.left, operands.right));
  }

  private Operands operands(Plan.Join join) {
    JoinTerms terms = JoinTerms.of(join);
    if (Mask.appliesToLeft(join)) {
      return new Operands(
          compile(join.left(), Mask.of(join.right(), terms.leftKeys(), terms.rightKeys())),
          compile(join.right()));
    }
    return new Operands(
        compile(join.left()),
        compile(
            join.right(),
            Mask.appliesToRight(join)
                ? Mask.of(join.left(), terms.rightKeys(), terms.leftKeys())
                : null));
  }

  private Operator reduction(Plan.Aggregate aggregate) {
    Operator input = compile(aggregate.input());

    return new Operator(
        aggregate.types(),
        "reduce[" + Reduction.describe(aggregate.calls()) + "]",
        List.of(input),
        run -> Reduction.of(run, aggregate, run.open(input)));
  }

  private Operator multiwayJoin(CyclicShape shape, Plan.Aggregate aggregate) {
    List<Operator> atoms = shape.query().atoms().stream().map(this::compile).toList();
    return orElse(
        new Operator(
            aggregate.types(),
            shape.describe(),
            atoms,
            run -> MultiwayJoin.of(run, shape, atoms.stream().map(run::whole).toList())),
        reduction(aggregate));
  }

  /** The general path is the plan as written, which raises no error that the plan does not have. */
  private Operator overJoin(Plan.Aggregate aggregate, @Nullable Mask mask, Operator general) {
    return Regrouping.of(aggregate)
        .map(regrouped -> orElse(compile(regrouped, mask), general))
        .or(
            () ->
                ProductShape.of(aggregate)
                    .map(
                        shape ->
                            mask != null && mask.covers(shape)
                                ? masked(shape, mask, general)
                                : product(shape, general)))
        .orElse(general);
  }

  /** A fold raises its errors before its first rows, so until then it can be taken back. */
  private static Operator orElse(Operator attempt, Operator general) {
    return new Operator(
        attempt.types(),
        attempt.text(),
        List.of(),
        run -> {
          try {
            return run.open(attempt);
          } catch (ValueFault perhapsOfTheRegrouping) {
            return byTheLetter(run, general);
          }
        });
  }

  /** Each entry is the intersection of a row and a column, so the time goes with the mask. */
  private Operator masked(ProductShape shape, Mask mask, Operator general) {
    Operator whole = product(shape, general);
    Plan.Aggregate restricted = mask.restrict(shape);
    Optional<CyclicShape> cyclic = CyclicShape.of(restricted);
    if (cyclic.isEmpty()) {
      return whole;
    }
    Operator within = multiwayJoin(cyclic.get(), restricted);
    Operator cells = compile(mask.table());
    Operands operands = operands((Plan.Join) shape.plan().input());
    return orElse(
        new Operator(
            general.types(),
            "masked " + shape.describe(),
            operands.both(),
            run ->
                run.open(
                    Mask.isWide(
                            run.whole(cells),
                            shape,
                            run.whole(operands.left),
                            run.whole(operands.right))
                        ? whole
                        : within)),
        general);
  }

  private Operator product(ProductShape shape, Operator general) {
    Operands operands = operands((Plan.Join) shape.plan().input());
    return new Operator(
        general.types(),
        shape.describe(),
        operands.both(),
        run ->
            Multiplication.attempt(run, shape, run.whole(operands.left), run.whole(operands.right))
                .map(rows -> shape.plan().keys().isEmpty() ? oneRow(run, shape.plan(), rows) : rows)
                .orElseGet(() -> byTheLetter(run, general)));
  }

  private static Source<Block> byTheLetter(Run run, Operator general) {
    run.note("on the general path, for the values it met");
    return run.open(general);
  }

  /** Where nothing meets, a product has no entry, but a fold without keys still has its row. */
  private static Source<Block> oneRow(Run run, Plan.Aggregate aggregate, Source<Block> product) {
    Block row = product.next();
    return row != null && row.rows() > 0
        ? Source.of(List.of(row))
        : Reduction.of(run, aggregate, Source.of(List.of()));
  }
}
