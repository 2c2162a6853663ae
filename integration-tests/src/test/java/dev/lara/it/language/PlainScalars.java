package dev.lara.it.language;

import dev.lara.data.ValueOrder;
import dev.lara.language.program.Identifier;
import dev.lara.language.program.Step;
import dev.lara.language.program.Term;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The scalar expressions of {@link PlainEvaluator}. */
final class PlainScalars {
  private final Function<Term, PlainTable> tables;
  private final Map<String, BinaryOperator<Object>> operators = new HashMap<>();

  PlainScalars(Function<Term, PlainTable> tables) {
    this.tables = tables;
    operators.put("+", (a, b) -> (Double) a + (Double) b);
    operators.put("-", (a, b) -> (Double) a - (Double) b);
    operators.put("*", (a, b) -> (Double) a * (Double) b);
    operators.put("/", (a, b) -> (Double) b == 0 ? 0 : (Double) a / (Double) b);
    operators.put("%", (a, b) -> (Double) a % (Double) b);
    operators.put("min", (a, b) -> ValueOrder.compare(a, b) <= 0 ? a : b);
    operators.put("max", (a, b) -> ValueOrder.compare(a, b) >= 0 ? a : b);
    operators.put("and", (a, b) -> Boolean.logicalAnd((Boolean) a, (Boolean) b));
    operators.put("or", (a, b) -> Boolean.logicalOr((Boolean) a, (Boolean) b));
    operators.put("concat", (a, b) -> ((String) a).concat((String) b));
    operators.put("first", (a, b) -> a);
    operators.put("last", (a, b) -> b);
    operators.put("=", PlainTable::same);
    operators.put("<>", (a, b) -> !PlainTable.same(a, b));
    operators.put("<", (a, b) -> ValueOrder.compare(a, b) < 0);
    operators.put(">", (a, b) -> ValueOrder.compare(a, b) > 0);
  }

  Map<String, BinaryOperator<Object>> operators() {
    return operators;
  }

  void define(Step.Define operator) {
    List<Identifier> names = operator.parameters();
    operators.put(
        operator.name().text(),
        (a, b) -> value(operator.body(), Map.of(names.get(0).text(), a, names.get(1).text(), b)));
  }

  Map<String, Object> row(List<String> names, List<Term> terms, Map<String, Object> scope) {
    Map<String, Object> row = new LinkedHashMap<>();
    IntStream.range(0, names.size())
        .forEach(i -> row.put(names.get(i), value(terms.get(i), scope)));
    return row;
  }

  Object value(Term term, Map<String, Object> row) {
    if (term instanceof Term.Constant constant) {
      return constant.value() instanceof Long whole
          ? (Object) whole.doubleValue()
          : constant.value();
    } else if (term instanceof Term.Path path && row.containsKey(path.parts().get(0).text())) {
      return row.get(path.parts().get(0).text());
    } else if (term instanceof Term.Call call
        && call.function().equals("-")
        && call.arguments().size() == 1) {
      return -(Double) value(call.arguments().get(0), row);
    } else if (term instanceof Term.Call call) {
      return call.arguments().stream()
          .map(argument -> value(argument, row))
          .reduce(operators.get(call.function()))
          .orElseThrow();
    } else if (term instanceof Term.Conditional choice) {
      Term.Branch branch = choice.branches().get(0);
      return value((Boolean) value(branch.test(), row) ? branch.value() : choice.otherwise(), row);
    } else if (term instanceof Term.Lookup lookup) {
      PlainTable table = tables.apply(lookup.table());
      return table.at(row(table.keys(), lookup.keys(), row)).get(table.values().get(0));
    }
    return tables.apply(term).rows().get(0).get(0);
  }
}
