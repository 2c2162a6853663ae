package dev.lara.adapter.relational.sql;

import static java.util.stream.Collectors.joining;

import dev.lara.data.DataType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Frame;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import dev.lara.plan.SortKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Writes expressions over a row of written columns. The dialect spells each function. */
final class ExprWriter {
  private static final int MANY_TERMS = 100;

  private final PlanWriter plans;
  private final Dialect dialect;
  private final Scope scope;
  private int depth;

  ExprWriter(PlanWriter plans, Dialect dialect, Scope scope) {
    this.plans = plans;
    this.dialect = dialect;
    this.scope = scope;
  }

  List<Sql> write(List<? extends Expr> exprs, List<Sql> row) {
    List<Sql> written = new ArrayList<>(exprs.size());
    for (Expr expr : exprs) {
      written.add(write(expr, row));
    }
    return written;
  }

  Sql write(Expr expr, List<Sql> row) {
    if (expr instanceof Expr.Ref ref) {
      return row.get(ref.index()).computable();
    } else if (expr instanceof Expr.Literal literal) {
      return dialect.literal(literal.value(), literal.type());
    } else if (expr instanceof Expr.Parameter parameter) {
      dialect.literal(parameter.type().zero(), parameter.type());
      return Sql.verbatim(parameter.type(), SqlStatement.parameterGap(parameter.index()));
    } else if (expr instanceof Expr.Outer outer) {
      return scope.resolve(outer);
    } else if (expr instanceof Expr.Call call) {
      return call(call, argument -> write(argument, row));
    } else if (expr instanceof Expr.Over over) {
      return window(over, row);
    } else if (expr instanceof Expr.Subquery subquery) {
      List<Sql> operands = write(subquery.operands(), row);
      return scope.enclose(
          subquery.scope(), write(subquery.arguments(), row), () -> subquery(subquery, operands));
    }
    throw dialect.cannot("compute " + expr.getClass().getSimpleName());
  }

  /** The terms of a condition that picks rows, where NULL is as good as FALSE. */
  List<Sql> conditions(Expr condition, List<Sql> row) {
    List<Expr> conjuncts = Exprs.conjuncts(condition);
    if (conjuncts.size() > dialect.maxDepth()) {
      throw dialect.cannot("test more than " + dialect.maxDepth() + " conditions");
    }
    List<Sql> terms = new ArrayList<>();
    List<Sql> many = new ArrayList<>();
    for (Expr term : conjuncts) {
      if (term instanceof Expr.Call call
          && !call.arguments().isEmpty()
          && call.arguments().stream()
              .allMatch(part -> part instanceof Expr.Ref || part instanceof Expr.Literal)) {
        List<Sql> arguments = write(call.arguments(), row);
        dialect.indexHint(call.function(), arguments).ifPresent(terms::add);
        terms.add(dialect.call(call.function(), arguments, call.type()));
      } else {
        (conjuncts.size() > MANY_TERMS && Exprs.is(term, ScalarFunction.OR) ? many : terms)
            .add(
                Exprs.is(term, ScalarFunction.OR) && readsSentRows(term, row)
                    ? branch(term, row)
                    : write(term, row));
      }
    }
    if (!many.isEmpty()) {
      terms.add(dialect.longCondition(Sql.connect(Precedence.AND, many)));
    }
    return terms;
  }

  private static boolean readsSentRows(Expr term, List<Sql> row) {
    return Exprs.columns(term).stream().anyMatch(i -> row.get(i).isShipped());
  }

  /**
   * A part of an OR. Tests of stored columns stay as they are, for their statistics and indexes.
   */
  private Sql branch(Expr term, List<Sql> row) {
    if (term instanceof Expr.Call call
        && (call.function() == ScalarFunction.AND || call.function() == ScalarFunction.OR)) {
      return call(call, argument -> branch(argument, row));
    }
    boolean onlySent =
        readsSentRows(term, row)
            && Exprs.columns(term).stream().allMatch(i -> row.get(i).isShipped());
    return onlySent ? dialect.testOfSentRows(write(term, row)) : write(term, row);
  }

  private Sql call(Expr.Call call, Function<Expr, Sql> writer) {
    // Stores parse a chain of AND or OR as a tree that is as deep as the chain is long.
    boolean chain = call.function() == ScalarFunction.AND || call.function() == ScalarFunction.OR;
    int levels = chain ? call.arguments().size() : 1;
    depth += levels;
    if (depth > dialect.maxDepth()) {
      throw dialect.cannot("nest an expression more than " + dialect.maxDepth() + " deep");
    }
    List<Sql> arguments = new ArrayList<>();
    for (Expr argument : call.arguments()) {
      arguments.add(writer.apply(argument));
    }
    depth -= levels;
    Sql written = dialect.call(call.function(), arguments, call.type());
    return levels > MANY_TERMS ? dialect.longCondition(written) : written;
  }

  /** The terms that sort rows, which need not be one for each key. */
  List<OrderTerm> rowOrder(List<SortKey> keys, List<Sql> row) {
    return order(keys, row).stream()
        .flatMap(
            term ->
                dialect.sortValues(term.value()).stream()
                    .map(value -> new OrderTerm(value, term.descending(), term.nullsFirst())))
        .toList();
  }

  private List<OrderTerm> order(List<SortKey> keys, List<Sql> row) {
    return Lists.map(
        keys, key -> new OrderTerm(write(key.expr(), row), key.descending(), key.nullsFirst()));
  }

  Sql aggregate(Aggregation call, List<Sql> arguments, List<Sql> row, String over) {
    Optional<Sql> filter =
        call.filter().equals(Exprs.TRUE)
            ? Optional.empty()
            : Optional.of(write(call.filter(), row));
    return dialect.aggregate(
        new AggregateCall(
            dialect,
            call.function(),
            arguments,
            call.distinct(),
            filter,
            order(call.order(), row),
            over,
            call.type()));
  }

  private Sql window(Expr.Over over, List<Sql> row) {
    dialect.require(Feature.WINDOWS, "run window functions");
    List<Sql> partition = write(over.partition(), row);
    partition.removeIf(Sql::isConstant);
    partition.replaceAll(dialect::partitionKey);
    String order =
        rowOrder(over.order(), row).stream()
            .map(term -> dialect.sortKey(term.value(), term.descending(), term.nullsFirst()))
            .collect(joining(", "));
    String clause =
        (partition.isEmpty() ? "" : " PARTITION BY " + Sql.list(partition))
            + (order.isEmpty() ? "" : " ORDER BY " + order)
            + (ignoresFrame(over.call().function()) ? "" : frame(over.frame()));
    Aggregation call = over.call();
    return aggregate(call, write(call.arguments(), row), row, " OVER (" + clause.strip() + ")");
  }

  private static boolean ignoresFrame(AggregateFunction function) {
    return switch (function) {
      case ROW_NUMBER, RANK, DENSE_RANK, PERCENT_RANK, CUME_DIST, NTILE, LAG, LEAD -> true;
      default -> false;
    };
  }

  private String frame(Frame frame) {
    if (frame.equals(Frame.DEFAULT)) {
      return "";
    }
    return (frame.rows() ? " ROWS" : frame.groups() ? " GROUPS" : " RANGE")
        + " BETWEEN "
        + bound(frame, frame.start())
        + " AND "
        + bound(frame, frame.end())
        + (frame.exclusion() == Frame.Exclusion.NO_OTHERS
            ? ""
            : " EXCLUDE " + frame.exclusion().name().replace('_', ' '));
  }

  private String bound(Frame frame, Frame.Bound bound) {
    String edge = bound.edge().name().replace('_', ' ');
    if (bound.offset() == null) {
      return edge;
    }
    if (!frame.rows()) {
      dialect.require(Feature.RANGE_DISTANCES, "measure a window's frame by value");
    }
    return dialect.untyped(write(bound.offset(), List.of())).text() + " " + edge;
  }

  private Sql subquery(Expr.Subquery subquery, List<Sql> operands) {
    Plan plan = subquery.plan();
    return switch (subquery.kind()) {
      case EXISTS -> exists(plans.rows(plan));
      case IN -> operands.size() == 1 ? in(operands, plan) : rowIn(operands, plan);
      case SCALAR -> {
        if (!Shapes.hasAtMostOneRow(plan)) {
          dialect.require(Feature.CHECKED_SCALAR_SUBQUERY, "check that a subquery has one row");
        }
        Select select = plans.unordered(plan);
        List<Sql> value = List.of(select.columns.get(0).computable());
        yield Sql.verbatim(subquery.type(), "(" + select.write(value, dialect) + ")");
      }
    };
  }

  Sql exists(Select rows) {
    return Sql.verbatim(DataType.BOOLEAN, "EXISTS (" + rows.write(List.of(), dialect) + ")");
  }

  /** Whether the operands are among the plan's rows. For several, only TRUE can be relied on. */
  Sql in(List<Sql> operands, Plan plan) {
    Select select = plans.unordered(plan);
    if (select.stage == Select.Stage.SEALED || select.isLimited()) {
      select = plans.nestUnordered(select, plan);
    }
    List<Sql> sought = new ArrayList<>();
    List<Sql> offered = new ArrayList<>();
    for (int i = 0; i < operands.size(); i++) {
      List<Sql> pair =
          dialect.equatable(List.of(operands.get(i), select.columns.get(i).computable()));
      sought.add(pair.get(0));
      offered.add(pair.get(1));
    }
    // A store hashes an array only if its elements have just the type of the column.
    if (plan instanceof Plan.Input keys
        && dialect.has(Feature.KEY_ARRAYS)
        && offered.equals(select.columns)
        && operands.size() == 1
        && operands.get(0).stored().isPresent()
        && operands.get(0).type().equals(offered.get(0).type())) {
      return Sql.compare(
          sought.get(0), "= ANY", Sql.verbatim(DataType.BOOLEAN, SqlStatement.listGap(keys.id())));
    }
    String query =
        plan instanceof Plan.Input input
                && dialect.has(Feature.KEY_LISTS)
                && offered.equals(select.columns)
            ? SqlStatement.listGap(input.id())
            : "(" + select.write(offered, dialect) + ")";
    Sql left = sought.size() == 1 ? sought.get(0) : Sql.call(DataType.BOOLEAN, "", sought);
    return Sql.compare(left, "IN", Sql.verbatim(DataType.BOOLEAN, query));
  }

  /** Stores differ on rows with NULLs in them, so this spells out SQL's three values. */
  private Sql rowIn(List<Sql> operands, Plan plan) {
    return Sql.atom(
        DataType.BOOLEAN,
        "CASE WHEN $0 THEN TRUE WHEN NOT $1 THEN FALSE END",
        existsMatch(operands, plan, "$0"),
        existsMatch(operands, plan, "#0 IS NOT FALSE"));
  }

  private Sql existsMatch(List<Sql> operands, Plan plan, String test) {
    Select rows = plans.rows(plan);
    for (int i = 0; i < operands.size(); i++) {
      List<Sql> sides = List.of(operands.get(i), rows.columns.get(i).computable());
      Sql equal = dialect.call(ScalarFunction.EQUAL, sides, DataType.BOOLEAN);
      rows.where.add(Sql.of(Precedence.AND, DataType.BOOLEAN, test, equal));
    }
    return exists(rows);
  }
}
