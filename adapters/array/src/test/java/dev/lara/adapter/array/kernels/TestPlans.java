package dev.lara.adapter.array.kernels;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Execution;
import dev.lara.adapter.KeptTable;
import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Site;
import dev.lara.adapter.Translation;
import dev.lara.data.Batch;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.TypeKind;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Builds plans over matrices, which are inputs with the columns row, column and value. */
final class TestPlans {
  static final Site KERNELS = new KernelSiteFactory().create();

  /** Fuses whatever is dense, however small. */
  static final Site FUSING = new KernelSite(MemoryBudget.ofHeap(), 1);

  private TestPlans() {}

  static Plan.Input matrix(int id, DataType key, DataType value) {
    return new Plan.Input(id, List.of(key, key, value));
  }

  static Expr column(Plan plan, int position) {
    return new Expr.Ref(position, plan.types().get(position));
  }

  static List<Expr> columns(Plan plan, int... positions) {
    return Arrays.stream(positions).mapToObj(position -> column(plan, position)).toList();
  }

  /** A join on pairs of positions, each counted within its own side. */
  static Plan.Join join(JoinKind kind, Plan left, Plan right, int... pairs) {
    List<Expr> terms = new ArrayList<>();
    for (int i = 0; i < pairs.length; i += 2) {
      Expr other =
          new Expr.Ref(left.types().size() + pairs[i + 1], right.types().get(pairs[i + 1]));
      terms.add(Exprs.test(ScalarFunction.EQUAL, column(left, pairs[i]), other));
    }
    return new Plan.Join(kind, left, right, Exprs.and(terms));
  }

  /** Applies an operator, with the type that SQL gives its result. */
  static Expr apply(ScalarFunction operator, Expr a, Expr b) {
    DataType type = a.type();
    if (type.kind() == TypeKind.DECIMAL && operator == ScalarFunction.MULTIPLY) {
      type =
          DataType.decimal(
              Math.min(38, type.precision() + b.type().precision()),
              type.scale() + b.type().scale());
    } else if (type.kind() == TypeKind.DECIMAL
        && (operator == ScalarFunction.ADD || operator == ScalarFunction.SUBTRACT)) {
      type =
          DataType.decimal(
              Math.min(38, type.precision() + 1), Math.max(type.scale(), b.type().scale()));
    }
    return Exprs.call(operator, type, a, b);
  }

  static Aggregation fold(AggregateFunction function, Expr value) {
    DataType type = value.type();
    if (function == AggregateFunction.COUNT) {
      return Aggregation.of(function, DataType.BIGINT, value);
    } else if (function != AggregateFunction.SUM && function != AggregateFunction.AVG) {
      return Aggregation.of(function, type, value);
    } else if (type.kind().isFloating()) {
      return Aggregation.of(function, DataType.DOUBLE, Exprs.cast(value, DataType.DOUBLE));
    }
    DataType sum =
        type.equals(DataType.INTEGER) ? DataType.BIGINT : DataType.decimal(38, type.scale());
    return Aggregation.of(
        function, function == AggregateFunction.AVG ? DataType.DOUBLE : sum, value);
  }

  static Aggregation countRows() {
    return Aggregation.of(AggregateFunction.COUNT, DataType.BIGINT);
  }

  static Plan.Aggregate product(Plan a, Plan b, AggregateFunction plus, ScalarFunction times) {
    Plan join = join(JoinKind.INNER, a, b, 1, 0);
    return new Plan.Aggregate(
        join,
        columns(join, 0, 4),
        List.of(fold(plus, apply(times, column(join, 2), column(join, 5)))));
  }

  static Plan.Aggregate product(Plan a, Plan b) {
    return product(a, b, AggregateFunction.SUM, ScalarFunction.MULTIPLY);
  }

  static List<Object> row(Object... values) {
    return Arrays.asList(values);
  }

  /** Rows in two batches, so that they have to be put together. */
  static Shipment shipment(Plan input, List<List<Object>> rows) {
    List<DataType> types = input.types();
    Header header =
        Header.of(
            IntStream.range(0, types.size())
                .mapToObj(i -> new Column("c" + i, types.get(i)))
                .toList());
    int half = rows.size() / 2;
    return Shipment.of(
        header,
        List.of(
            Batch.of(types, rows.subList(0, half)),
            Batch.of(types, rows.subList(half, rows.size()))));
  }

  static NativeQuery translate(Site site, Plan plan) {
    Translation translation = site.translate(plan);
    assertThat(translation).isInstanceOf(NativeQuery.class);
    return (NativeQuery) translation;
  }

  /** The rows, if the whole plan runs on dense arrays. */
  static Optional<List<List<Object>>> fused(Plan plan, Map<Integer, Shipment> inputs) {
    try (Execution execution = new Execution()) {
      Optional<KeptTable> kept =
          translate(FUSING, plan).keep(shipment(plan, List.of()).header(), execution, inputs);
      kept.ifPresent(table -> execution.share(table, KeptTable.class, () -> table));
      return kept.map(table -> table.open().toRows());
    }
  }

  static List<List<Object>> run(Site site, Plan plan, Map<Integer, Shipment> inputs) {
    try (Execution execution = new Execution()) {
      return translate(site, plan).open(execution, inputs).toRows();
    }
  }
}
