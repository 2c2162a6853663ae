package dev.lara.adapter.gremlin.read;

import dev.lara.adapter.gremlin.read.Term.Cell;
import dev.lara.adapter.gremlin.schema.Field;
import dev.lara.data.DataType;
import dev.lara.data.ValueOrder;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads a plan as a {@link Selection}, and throws a {@link Refusal} if it is more than that. */
final class PlanReader {
  private int variables;

  Selection read(Plan plan) {
    if (plan instanceof Plan.Scan scan) {
      Variable variable = new Variable(variables++, scan.table());
      List<Field> fields = variable.handle().fields();
      return new Selection(
          GraphPattern.of(variable),
          List.of(),
          scan.columns().stream()
              .<Term>map(column -> new Cell(variable, fields.get(column)))
              .toList());
    } else if (plan instanceof Plan.Project project) {
      Selection input = read(project.input());
      return input.withOutputs(
          project.exprs().stream().map(expr -> term(expr, input.outputs())).toList());
    } else if (plan instanceof Plan.Filter filter) {
      return filter(read(filter.input()), filter.condition());
    } else if (plan instanceof Plan.Join join) {
      return join.kind() == JoinKind.SEMI && join.right() instanceof Plan.Input keys
          ? matchKeys(join, keys)
          : join(join);
    } else if (plan instanceof Plan.Aggregate aggregate && aggregate.groupingSets().isEmpty()) {
      return count(aggregate);
    } else if (plan instanceof Plan.Sort sort && sort.keys().isEmpty() && sort.offset() == 0) {
      Selection input = read(sort.input());
      return new Selection(
          input.pattern(),
          input.keySets(),
          input.outputs(),
          input.groups(),
          Math.min(input.limit(), sort.limit()));
    }
    throw new Refusal("a traversal only picks elements, follows edges and counts");
  }

  /** A plan that has a row for each match of its pattern. */
  private Selection matches(Plan plan) {
    return matches(read(plan));
  }

  private static Selection matches(Selection read) {
    if (read.groups().isPresent() || read.limit() != Plan.Sort.NO_LIMIT) {
      throw new Refusal("a traversal ends with its counts or its limit");
    }
    return read;
  }

  private static Selection filter(Selection input, Expr condition) {
    if (holdsForEveryGroup(condition, input)) {
      return input;
    }
    GraphPattern pattern = matches(input).pattern();
    return new Selection(
        pattern.where(conditions(Exprs.conjuncts(condition), input.outputs(), pattern.variables())),
        input.keySets(),
        input.outputs());
  }

  /** A program asks only for the counts that are not 0, and a group has at least one row. */
  private static boolean holdsForEveryGroup(Expr condition, Selection input) {
    return input.groups().filter(keys -> !keys.isEmpty()).isPresent()
        && Exprs.is(condition, ScalarFunction.NOT_EQUAL)
        && term(condition.children().get(0), input.outputs()) instanceof Term.Sum
        && condition.children().get(1) instanceof Expr.Literal zero
        && zero.value() instanceof Number number
        && ValueOrder.compare(number, 0L) == 0;
  }

  private static Term term(Expr expr, List<Term> columns) {
    if (expr instanceof Expr.Ref ref) {
      return columns.get(ref.index());
    } else if (expr instanceof Expr.Literal literal) {
      return new Term.Constant(literal.value());
    } else if (Exprs.is(expr, ScalarFunction.CAST)) {
      Expr operand = expr.children().get(0);
      Term term = term(operand, columns);
      if (expr.type().equals(DataType.BIGINT) && operand.type().kind().isWhole()) {
        return term;
      } else if (term instanceof Term.Sum sum && Term.Sum.TYPES.contains(expr.type())) {
        return new Term.Sum(sum.each(), expr.type());
      }
    }
    throw new Refusal("a traversal computes no expressions");
  }

  /** A column of an element that every match has. */
  private static Cell cell(Expr expr, List<Term> columns, List<Variable> bound) {
    if (term(expr, columns) instanceof Cell cell && bound.contains(cell.variable())) {
      return cell;
    }
    throw new Refusal("a traversal tests only the columns of elements that it has reached");
  }

  private static List<Condition> conditions(
      List<Expr> terms, List<Term> columns, List<Variable> bound) {
    return terms.stream()
        .map(term -> Condition.of(term, expr -> cell(expr, columns, bound)))
        .toList();
  }

  private Selection matchKeys(Plan.Join join, Plan.Input keys) {
    Selection left = matches(join.left());
    List<Expr> equalities = Exprs.conjuncts(join.condition());
    List<Cell> cells = new ArrayList<>();
    for (Expr equality : equalities) {
      if (Exprs.is(equality, ScalarFunction.EQUAL)
          && equality.children().get(0) instanceof Expr.Ref own
          && own.index() < left.outputs().size()
          && equality
              .children()
              .get(1)
              .equals(new Expr.Ref(left.outputs().size() + cells.size(), own.type()))) {
        cells.add(Condition.comparable(cell(own, left.outputs(), left.pattern().variables())));
      }
    }
    if (cells.isEmpty()
        || cells.size() != equalities.size()
        || cells.size() != keys.types().size()) {
      throw new Refusal("a traversal takes rows of other sites only as keys");
    }
    return new Selection(
        left.pattern(),
        GraphPattern.concat(left.keySets(), List.of(new Selection.KeySet(cells, keys.id()))),
        left.outputs());
  }

  private Selection join(Plan.Join join) {
    Selection left = matches(join.left());
    Selection right = matches(join.right());
    JoinKind kind = join.kind();
    if (kind == JoinKind.FULL
        || (kind != JoinKind.INNER && !right.keySets().isEmpty())
        || (kind == JoinKind.LEFT && !right.outputs().stream().allMatch(Cell.class::isInstance))) {
      throw new Refusal("a traversal cannot make this " + kind + " join");
    }
    List<Term> columns = GraphPattern.concat(left.outputs(), right.outputs());
    List<Expr> terms = new ArrayList<>(Exprs.conjuncts(join.condition()));
    GraphPattern.Link link = takeLink(terms, columns, left.pattern(), right.pattern());
    List<Condition> others =
        conditions(
            terms,
            columns,
            GraphPattern.concat(left.pattern().variables(), right.pattern().variables()));
    return new Selection(
        left.pattern().join(kind, link, right.pattern().where(others)),
        GraphPattern.concat(left.keySets(), right.keySets()),
        kind.keepsRightColumns() ? columns : left.outputs());
  }

  /** Takes from a join's terms the first which says that its sides meet at a vertex. */
  private static GraphPattern.Link takeLink(
      List<Expr> terms, List<Term> columns, GraphPattern left, GraphPattern right) {
    for (int i = 0; i < terms.size(); i++) {
      Expr equality = terms.get(i);
      if (Exprs.is(equality, ScalarFunction.EQUAL)
          && term(equality.children().get(0), columns) instanceof Cell a
          && term(equality.children().get(1), columns) instanceof Cell b
          && a.namesVertex()
          && b.namesVertex()) {
        GraphPattern.Link link =
            left.variables().contains(a.variable())
                ? new GraphPattern.Link(a, b)
                : new GraphPattern.Link(b, a);
        if (left.variables().contains(link.from().variable())
            && right.variables().contains(link.to().variable())) {
          terms.remove(i);
          return link;
        }
      }
    }
    throw new Refusal("a traversal joins only along edges, on ids that tell vertices apart");
  }

  private Selection count(Plan.Aggregate aggregate) {
    Selection input = matches(aggregate.input());
    List<Term> keys = aggregate.keys().stream().map(key -> term(key, input.outputs())).toList();
    List<Term> counts = aggregate.calls().stream().map(call -> count(call, input)).toList();
    return new Selection(
        input.pattern(),
        input.keySets(),
        GraphPattern.concat(keys, counts),
        Optional.of(keys),
        Plan.Sort.NO_LIMIT);
  }

  private static Term count(Aggregation call, Selection input) {
    if (!call.distinct() && call.filter().equals(Exprs.TRUE) && call.arguments().size() <= 1) {
      Term argument =
          call.arguments().isEmpty()
              ? new Term.Constant(1L)
              : term(call.arguments().get(0), input.outputs());
      Object constant = argument instanceof Term.Constant known ? known.value() : null;
      if (call.function() == AggregateFunction.COUNT && call.type().equals(DataType.BIGINT)) {
        if (argument instanceof Cell cell
            && (cell.field().isProperty()
                || !input.pattern().variables().contains(cell.variable()))) {
          return new Term.Count(Optional.of(Condition.withoutStoredNulls(cell)));
        } else if (argument instanceof Cell || constant != null) {
          return new Term.Count(Optional.empty());
        }
      } else if (call.function() == AggregateFunction.SUM
          && constant instanceof Number each
          && isSmallWhole(each)
          && Term.Sum.TYPES.contains(call.type())) {
        return new Term.Sum(each.longValue(), call.type());
      }
    }
    throw new Refusal("a traversal counts, but its sums and its order of values are not Lara's");
  }

  /** Adding up such a number never rounds, and so is the same as multiplying it. */
  private static boolean isSmallWhole(Number number) {
    return number.doubleValue() == number.byteValue() && number.byteValue() != 0;
  }
}
