package dev.lara.adapter.array.kernels;

import static dev.lara.adapter.array.kernels.TestPlans.KERNELS;
import static dev.lara.adapter.array.kernels.TestPlans.apply;
import static dev.lara.adapter.array.kernels.TestPlans.column;
import static dev.lara.adapter.array.kernels.TestPlans.row;
import static dev.lara.adapter.array.kernels.TestPlans.run;
import static dev.lara.adapter.array.kernels.TestPlans.shipment;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Site;
import dev.lara.adapter.relational.DuckDbHub;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every scalar function of the kernels, on every pair of a type's edge values, against the hub. */
class ScalarsAgreeTest {
  private static final DuckDbHub HUB = new DuckDbHub();

  @AfterAll
  static void closeHub() {
    HUB.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "smallint | -32768 -7 -1 0 2 32767",
        "integer | -2147483648 -7 -1 0 2 2147483647",
        "bigint | -9223372036854775808 -7 -1 0 2 9007199254740993 9223372036854775807",
        "decimal(6,2) | -9999.99 -2.5 0 0.01 1.5",
        "decimal(30,4) | -99999999999999999999999999.9999 -0.5 0 922337203685477.5808",
        "real | -Infinity -3e38 -0.0 0 0.1 2.5 NaN",
        "double | -Infinity -1e308 -2.5 -0.0 0 0.1 1e308 Infinity NaN"
      })
  void inValueAndInError(String typeName, String edges) {
    DataType type = DataType.parse(typeName).orElseThrow();
    List<Object> values =
        new ArrayList<>(
            Arrays.stream(edges.split(" ")).map(text -> ValueText.parse(text, type)).toList());
    values.add(null);
    Plan input = new Plan.Input(0, List.of(type, type));
    List<List<Object>> pairs =
        values.stream().flatMap(a -> values.stream().map(b -> row(a, b))).toList();
    for (Expr expr : functions(column(input, 0), column(input, 1))) {
      Plan plan = new Plan.Project(input, List.of(column(input, 0), column(input, 1), expr));
      Map<Boolean, List<List<Object>>> byFailure =
          pairs.stream().collect(Collectors.partitioningBy(pair -> fails(KERNELS, plan, pair)));
      Map<Integer, Shipment> sound = Map.of(0, shipment(input, byFailure.get(false)));
      assertThat(text(run(KERNELS, plan, sound)))
          .as("%s", expr)
          .containsExactlyInAnyOrderElementsOf(text(run(HUB, plan, sound)));
      assertThat(byFailure.get(true)).as("%s", expr).allMatch(pair -> fails(HUB, plan, pair));
      if (type.equals(DataType.DOUBLE) || type.equals(DataType.BIGINT)) {
        for (List<Object> pair : pairs) {
          Map<Integer, Shipment> one = Map.of(0, shipment(input, List.of(pair)));
          TestPlans.fused(plan, one)
              .ifPresent(
                  fused ->
                      assertThat(text(fused))
                          .as("%s", expr)
                          .isEqualTo(text(run(KERNELS, plan, one))));
        }
      }
    }
  }

  private static List<Expr> functions(Expr a, Expr b) {
    DataType type = a.type();
    List<Expr> exprs = new ArrayList<>();
    Stream.of("ADD", "SUBTRACT", "MULTIPLY", "GREATEST", "LEAST", "COALESCE")
        .forEach(name -> exprs.add(apply(ScalarFunction.valueOf(name), a, b)));
    Stream.of(
            "EQUAL",
            "NOT_EQUAL",
            "LESS",
            "LESS_OR_EQUAL",
            "GREATER",
            "GREATER_OR_EQUAL",
            "IS_DISTINCT",
            "IS_NOT_DISTINCT")
        .forEach(name -> exprs.add(Exprs.test(ScalarFunction.valueOf(name), a, b)));
    Expr among = Exprs.test(ScalarFunction.IN, a, b, new Expr.Literal(type.zero(), type));
    Stream.of("NOT", "IS_TRUE", "IS_NOT_TRUE", "IS_NULL")
        .forEach(name -> exprs.add(Exprs.test(ScalarFunction.valueOf(name), among)));
    Stream.of("NEGATE", "ABS")
        .forEach(name -> exprs.add(Exprs.call(ScalarFunction.valueOf(name), type, a)));
    exprs.add(Exprs.cast(a, DataType.DOUBLE));
    if (type.equals(DataType.DOUBLE)) {
      Stream.of(ScalarFunction.SIGN, ScalarFunction.EXP, ScalarFunction.LN)
          .forEach(function -> exprs.add(Exprs.call(function, type, a)));
      exprs.add(apply(ScalarFunction.POWER, a, b));
    }
    if (type.kind() != TypeKind.DECIMAL) {
      exprs.add(apply(ScalarFunction.DIVIDE, a, b));
    }
    if (type.kind().isExact()) {
      exprs.addAll(
          List.of(
              apply(ScalarFunction.MODULO, a, b),
              Exprs.cast(a, DataType.INTEGER),
              Exprs.cast(a, DataType.decimal(20, 1))));
    } else if (type.equals(DataType.DOUBLE)) {
      Stream.of("SQRT", "FLOOR", "CEIL")
          .forEach(name -> exprs.add(Exprs.call(ScalarFunction.valueOf(name), type, a)));
    }
    return exprs;
  }

  private static boolean fails(Site site, Plan plan, List<Object> pair) {
    try {
      run(site, plan, Map.of(0, shipment(plan.inputs().get(0), List.of(pair))));
      return false;
    } catch (LaraException e) {
      assertThat(e.kind()).as(e.getMessage()).isEqualTo(ErrorKind.BAD_VALUE);
      return true;
    }
  }

  /** Either zero may be the greater or the lesser. */
  private static List<String> text(List<List<Object>> rows) {
    return rows.stream().map(row -> ValueText.format(row).replace("-0.0}", "0.0}")).toList();
  }
}
