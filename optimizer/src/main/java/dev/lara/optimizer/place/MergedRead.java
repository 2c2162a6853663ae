package dev.lara.optimizer.place;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Literals;
import dev.lara.data.DataType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * One query in place of several reads of a table that have the same {@link TableRead#shape}.
 *
 * @param parts for each read, its own rows from those of the query
 */
record MergedRead(Plan query, List<UnaryOperator<Plan>> parts) {
  static MergedRead of(List<TableRead> reads) {
    List<Expr> common =
        reads.get(0).terms().stream()
            .filter(term -> reads.stream().allMatch(read -> read.terms().contains(term)))
            .toList();
    List<Expr> own =
        reads.stream()
            .map(
                read ->
                    Exprs.and(
                        read.terms().stream().filter(term -> !common.contains(term)).toList()))
            .toList();
    List<Expr> any =
        own.contains(Exprs.TRUE) ? List.of() : List.of(Exprs.or(own.stream().distinct().toList()));
    Plan rows = Nodes.filter(Plan.Scan.of(reads.get(0).table()), Nodes.concat(common, any));
    return reads.get(0).sum().isPresent() ? ofSums(rows, reads, own) : ofRows(rows, reads, own);
  }

  /** Each row says which of the reads want it. */
  private static MergedRead ofRows(Plan rows, List<TableRead> reads, List<Expr> own) {
    List<Expr> columns = new ArrayList<>();
    List<UnaryOperator<Plan>> parts = new ArrayList<>();
    for (int i = 0; i < reads.size(); i++) {
      List<Expr> picked =
          reads.get(i).columns().stream().map(column -> add(column, columns)).toList();
      List<Expr> wanted = Exprs.conjuncts(add(own.get(i), columns));
      parts.add(all -> Nodes.project(Nodes.filter(all, wanted), picked));
    }
    return new MergedRead(Nodes.project(rows, columns), parts);
  }

  /** Each call takes only the rows of its own read. */
  private static MergedRead ofSums(Plan rows, List<TableRead> reads, List<Expr> own) {
    List<Expr> keys = reads.get(0).sum().orElseThrow().keys();
    List<Expr> columns = new ArrayList<>(Exprs.refs(rows.types()));
    List<Aggregation> calls = new ArrayList<>();
    Function<Aggregation, Expr> result =
        call -> {
          if (!calls.contains(call)) {
            calls.add(call);
          }
          return new Expr.Ref(keys.size() + calls.indexOf(call), call.type());
        };
    List<UnaryOperator<Plan>> parts = new ArrayList<>();
    for (int i = 0; i < reads.size(); i++) {
      TableRead read = reads.get(i);
      Expr wanted = add(own.get(i), columns);
      List<Expr> picked = new ArrayList<>(Exprs.refs(Exprs.types(keys)));
      read.sum()
          .orElseThrow()
          .calls()
          .forEach(call -> picked.add(result.apply(only(wanted, call))));
      // A group that has only the rows of other reads is no group of this one.
      List<Expr> hasRows =
          keys.isEmpty() || wanted.equals(Exprs.TRUE)
              ? List.of()
              : List.of(
                  Exprs.test(
                      ScalarFunction.GREATER,
                      result.apply(
                          only(wanted, Aggregation.of(AggregateFunction.COUNT, DataType.BIGINT))),
                      Literals.bigint(0)));
      parts.add(all -> read.rest().apply(Nodes.project(Nodes.filter(all, hasRows), picked)));
    }
    return new MergedRead(new Plan.Aggregate(Nodes.project(rows, columns), keys, calls), parts);
  }

  private static Aggregation only(Expr wanted, Aggregation call) {
    Expr filter = Exprs.and(Nodes.concat(Exprs.conjuncts(wanted), Exprs.conjuncts(call.filter())));
    return new Aggregation(
        call.function(), call.arguments(), call.distinct(), filter, call.order(), call.type());
  }

  /** The column that has an expression's value. A constant needs none. */
  private static Expr add(Expr expr, List<Expr> columns) {
    if (expr instanceof Expr.Literal) {
      return expr;
    } else if (!columns.contains(expr)) {
      columns.add(expr);
    }
    return new Expr.Ref(columns.indexOf(expr), expr.type());
  }
}
