package dev.lara.sql;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.algebra.scalar.Series;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The functions in a select list that make several rows of each row. Several run side by side, and
 * the shorter ones are filled up with NULL. One inside another runs before it.
 */
final class Expansion {
  /** No subquery has this scope, so it marks an element until its column is known. */
  private static final int ELEMENT = -1;

  private final Scalars scalars;
  private final List<Expr> arrays = new ArrayList<>();

  Expansion(Scalars scalars) {
    this.scalars = scalars;
  }

  /** The stand-ins for the function's columns. */
  List<Expr> add(RowSource source) {
    if (!arrays.contains(source.array())) {
      arrays.add(source.array());
    }
    return source
        .values()
        .apply(new Expr.Outer(ELEMENT, arrays.indexOf(source.array()), source.elementType()));
  }

  /**
   * Computes some columns, after running the functions that they use. Window functions see the rows
   * before that.
   *
   * @param overInput moves an expression from the columns of FROM to those of the input
   */
  Plan project(Plan input, List<Expr> columns, UnaryOperator<Expr> overInput) {
    Set<Expr> used = new LinkedHashSet<>();
    columns.forEach(column -> collect(column, used));
    if (used.isEmpty()) {
      return new Plan.Project(input, List.copyOf(columns));
    }
    Map<Expr, Expr> placed = new HashMap<>();
    List<Expr> before = new ArrayList<>(Exprs.refs(input.types()));
    columns.forEach(
        column ->
            Exprs.visit(
                column,
                part -> {
                  if (part instanceof Expr.Over
                      && placed.putIfAbsent(part, new Expr.Ref(before.size(), part.type()))
                          == null) {
                    before.add(part);
                  }
                }));
    UnaryOperator<Expr> place =
        expr -> Exprs.rewrite(expr, part -> placed.getOrDefault(part, part));
    Plan rows = before.size() == input.types().size() ? input : new Plan.Project(input, before);
    for (List<Expr> level :
        used.stream().collect(groupingBy(this::depth, TreeMap::new, toList())).values()) {
      List<Expr> lists =
          level.stream().map(element -> place.apply(overInput.apply(arrayOf(element)))).toList();
      int width = rows.types().size();
      if (lists.size() == 1) {
        placed.put(level.get(0), new Expr.Ref(width, level.get(0).type()));
        rows = new Plan.Unnest(rows, lists.get(0));
        continue;
      }
      rows =
          new Plan.Project(
              rows, Stream.concat(Exprs.refs(rows.types()).stream(), lists.stream()).toList());
      List<Expr> held = Exprs.refs(rows.types()).subList(width, width + lists.size());
      Expr position = new Expr.Ref(width + lists.size(), DataType.INTEGER);
      for (int i = 0; i < held.size(); i++) {
        placed.put(level.get(i), scalars.call("[]", held.get(i), position));
      }
      rows = new Plan.Unnest(rows, positions(held, scalars));
    }
    return new Plan.Project(rows, columns.stream().map(place).toList());
  }

  /** Finds the elements in an expression, and those that their functions take. */
  private void collect(Expr expr, Set<Expr> elements) {
    Exprs.visit(
        expr,
        part -> {
          if (isElement(part) && elements.add(part)) {
            collect(arrayOf(part), elements);
          }
        });
  }

  /** How deeply functions that give rows are nested in an expression. */
  private int depth(Expr expr) {
    return isElement(expr)
        ? 1 + depth(arrayOf(expr))
        : expr.children().stream().mapToInt(this::depth).max().orElse(0);
  }

  private Expr arrayOf(Expr element) {
    return arrays.get(((Expr.Outer) element).index());
  }

  private static boolean isElement(Expr expr) {
    return expr instanceof Expr.Outer outer && outer.scope() == ELEMENT;
  }

  /** The numbers from 1 to the length of the longest array. */
  static Expr positions(List<Expr> arrays, Scalars scalars) {
    return Series.of(
            List.of(
                Literals.integer(1),
                scalars.call(
                    "greatest",
                    arrays.stream().map(array -> scalars.call("cardinality", array)).toList())),
            scalars.coercions())
        .array();
  }

  static boolean isUsedBy(Expr expr) {
    return Exprs.contains(expr, Expansion::isElement);
  }
}
