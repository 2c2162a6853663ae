package dev.lara.algebra;

import static java.util.stream.Collectors.joining;

import dev.lara.algebra.scalar.ExprText;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Writes an expression of the algebra in the notation of the language, for EXPLAIN. */
public final class Printer {
  private Printer() {}

  public static String print(LaraRel table) {
    if (table instanceof LaraTable scalar && scalar.label().isEmpty()) {
      return scalar.source().exprs().stream()
          .map(value -> ExprText.of(value, List.of()))
          .collect(joining(", ", "(", ")"));
    } else if (table instanceof LaraTable stored) {
      return stored.label() + heading(stored.shape());
    } else if (table instanceof LaraUnion union) {
      return print(union.left())
          + " union"
          + operators(union.operators())
          + " "
          + operand(union.right(), LaraUnion.class, BagUnion.class);
    } else if (table instanceof LaraJoin join) {
      return print(join);
    } else if (table instanceof LaraExt ext) {
      return isSilent(ext) ? print(ext.input()) : print(ext);
    } else if (table instanceof BagUnion) {
      return table.operands().stream()
          .map(bag -> operand(bag, LaraUnion.class))
          .collect(joining(" union[all] "));
    } else if (table instanceof RelationalOperator relational) {
      return print(relational);
    }
    return "E(" + String.join(", ", table.shape().keyNames()) + ")";
  }

  private static String heading(Shape shape) {
    String values = shape.values().isEmpty() ? "" : "; " + String.join(", ", shape.valueNames());
    return "(" + String.join(", ", shape.keyNames()) + values + ")";
  }

  /** Whether an ext changes nothing that the notation shows: the order, or rows at the default. */
  private static boolean isSilent(LaraExt ext) {
    Shape before = ext.input().shape();
    return ext.isPlain()
        && (ext.condition().equals(Exprs.TRUE) || ext.condition().equals(before.support()))
        && Set.copyOf(before.names()).equals(Set.copyOf(ext.shape().names()))
        && ext.columns().equals(ext.shape().names().stream().map(before::ref).toList());
  }

  private static String print(RelationalOperator relational) {
    Plan step = relational.step();
    List<String> names =
        relational.operands().stream().flatMap(input -> input.shape().names().stream()).toList();
    List<String> terms =
        new ArrayList<>(step.exprs().stream().map(expr -> ExprText.of(expr, names)).toList());
    if (step instanceof Plan.Sort sort && sort.limit() != Plan.Sort.NO_LIMIT) {
      terms.add("limit " + sort.limit());
    }
    return Lifter.kindOf(step)
        + relational.operands().stream().map(Printer::print).collect(joining(", ", "(", ""))
        + (terms.isEmpty() ? "" : "; " + String.join(", ", terms))
        + ")";
  }

  private static String print(LaraJoin join) {
    Map<String, Operator> operators = new LinkedHashMap<>();
    join.products().forEach(product -> operators.put(product.name(), product.operator()));
    String text =
        operand(join.left(), LaraUnion.class, BagUnion.class)
            + " join"
            + operators(operators)
            + " "
            + operand(join.right(), LaraUnion.class, BagUnion.class, LaraJoin.class);
    return join.condition().equals(Exprs.TRUE)
        ? text
        : "filter(" + text + "; " + ExprText.of(join.condition(), join.shape().names()) + ")";
  }

  private static String print(LaraExt ext) {
    Shape before = ext.input().shape();
    List<String> names = columnNames(ext);
    boolean onSupport = ext.condition().equals(before.support());
    String input =
        onSupport || ext.condition().equals(Exprs.TRUE)
            ? print(ext.input())
            : "filter(" + print(ext.input()) + "; " + ExprText.of(ext.condition(), names) + ")";
    if (ext.isPlain() && ext.columns().equals(before.refs())) {
      // It only gives the attributes other names, which the language does by position.
      return ext.shape().names().equals(names)
          ? input
          : (ext.input() instanceof LaraTable stored && input.equals(print(stored))
                  ? stored.label()
                  : input.startsWith("filter(") ? input : "(" + input + ")")
              + heading(ext.shape());
    }
    List<String> parts = new ArrayList<>();
    for (String name : ext.shape().names()) {
      String value = ExprText.of(ext.columns().get(parts.size()), names);
      parts.add(value.equals(name) ? name : name + " := " + value);
    }
    int keys = ext.shape().keys().size();
    String values = String.join(", ", parts.subList(keys, parts.size()));
    if (parts.subList(0, keys).equals(before.keyNames())) {
      return parts.equals(before.names())
          ? input
          : (onSupport ? "mapnz(" : "map(") + input + "; " + values + ")";
    }
    String keyList = String.join(", ", parts.subList(0, keys));
    return "ext(" + input + "; " + keyList + (values.isEmpty() ? "" : "; " + values) + ")";
  }

  /** What the expressions of an ext call each column that they can read. */
  private static List<String> columnNames(LaraExt ext) {
    List<String> names = new ArrayList<>(ext.input().shape().names());
    for (LaraExt.Lookup lookup : ext.lookups()) {
      names.add(
          operand(lookup.table(), LaraUnion.class, LaraJoin.class)
              + lookup.key().stream()
                  .map(key -> ExprText.of(key, names))
                  .collect(joining(", ", "[", "]")));
    }
    ext.elements()
        .ifPresent(
            elements ->
                names.addAll(
                    Collections.nCopies(
                        LaraExt.elementTypes(elements).size(),
                        "each(" + ExprText.of(elements, names) + ")")));
    return names;
  }

  private static String operand(LaraRel table, Class<?>... bracketed) {
    if (table instanceof LaraExt ext && isSilent(ext)) {
      return operand(ext.input(), bracketed);
    }
    return List.of(bracketed).contains(table.getClass()) ? "(" + print(table) + ")" : print(table);
  }

  private static String operators(Map<String, Operator> operators) {
    List<String> names = operators.values().stream().map(Operator::symbol).distinct().toList();
    if (names.size() <= 1) {
      return names.isEmpty() ? "" : "[" + names.get(0) + "]";
    }
    return operators.entrySet().stream()
        .map(entry -> entry.getKey() + ": " + entry.getValue().symbol())
        .collect(joining(", ", "[", "]"));
  }
}
