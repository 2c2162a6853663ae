package dev.lara.adapter.relational.sql;

import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/** Writes joins: in FROM where the store has a word for them, otherwise as IN or EXISTS. */
record JoinWriter(PlanWriter plans, ExprWriter exprs, Dialect dialect, Scope scope) {
  /** A term of a join's condition that equates a value of the left row with one of the right. */
  private record Equality(Expr left, Expr right) {}

  Select join(Plan.Join join) {
    Select left = plans.rows(join.left());
    // DuckDB can lose rows of a SEMI JOIN whose condition does not tie its sides together.
    if (!join.kind().keepsRightColumns()
        && (!dialect.has(Feature.SEMI_JOIN) || equalities(join, left.columns.size()).isEmpty())) {
      Sql kept = membership(join, left);
      left.where.add(kept);
      return left;
    }
    Select right = plans.rows(join.right());
    if (join.kind() == JoinKind.FULL) {
      checkFull(join, left.columns.size());
      left = left.computed || !left.where.isEmpty() ? plans.nestUnordered(left, join.left()) : left;
    }
    if (join.kind() != JoinKind.INNER && (right.computed || !right.where.isEmpty())) {
      right = plans.nestUnordered(right, join.right());
    }
    List<Sql> row = Lists.concat(left.columns, right.columns);
    List<Sql> terms = exprs.conditions(join.condition(), row);
    if (join.kind() == JoinKind.INNER
        && terms.isEmpty()
        && !dialect.has(Feature.ORDERED_CROSS_JOIN)) {
      left.from += " CROSS JOIN " + right.joinOperand();
    } else {
      String keyword = join.kind() == JoinKind.INNER ? " JOIN " : " " + join.kind() + " JOIN ";
      String on = terms.isEmpty() ? "TRUE" : Sql.connect(Precedence.AND, terms).text();
      left.from += keyword + right.joinOperand() + " ON " + on;
    }
    left.joined = true;
    left.where.addAll(right.where);
    left.computed |= right.computed;
    if (join.kind().keepsRightColumns()) {
      left.columns = join.kind() == JoinKind.INNER ? row : Lists.map(row, Sql::padded);
    }
    return left;
  }

  Select lateral(Plan.Lateral lateral) {
    dialect.require(Feature.LATERAL, "run a lateral join");
    Optional<Plan> series = SeriesWriter.asUnnest(lateral);
    if (series.isPresent()) {
      return plans.write(series.get());
    }
    Select left = plans.rows(lateral.left());
    Select right =
        scope.enclose(
            lateral.scope(),
            exprs.write(lateral.arguments(), left.columns),
            () -> plans.nestUnordered(plans.unordered(lateral.right()), lateral.right()));
    left.from +=
        lateral.outer()
            ? " LEFT JOIN LATERAL " + right.from + " ON TRUE"
            : " CROSS JOIN LATERAL " + right.from;
    left.joined = true;
    left.columns = Lists.concat(left.columns, right.columns);
    return left;
  }

  private void checkFull(Plan.Join join, int leftWidth) {
    if (!dialect.has(Feature.FULL_JOIN)) {
      dialect.require(Feature.FULL_EQUIJOIN, "run a full join");
      if (equalities(join, leftWidth).isEmpty()) {
        throw dialect.cannot("run a full join without an equality");
      }
    }
  }

  /** The condition under which a semi-join or an anti-join keeps a left row. */
  private Sql membership(Plan.Join join, Select left) {
    int width = left.columns.size();
    List<Equality> keys = equalities(join, width);
    boolean onlyKeys = !keys.isEmpty() && keys.size() == Exprs.conjuncts(join.condition()).size();
    boolean semi = join.kind() == JoinKind.SEMI;
    if (onlyKeys && (semi || (keys.size() == 1 && !dialect.has(Feature.FAST_NOT_EXISTS)))) {
      List<Expr> sought = Lists.map(keys, key -> Exprs.remap(key.right, index -> index - width));
      Plan source = join.right();
      Plan offered =
          sought.equals(Exprs.refs(source.types())) ? source : new Plan.Project(source, sought);
      List<Sql> operands = exprs.write(Lists.map(keys, Equality::left), left.columns);
      List<Sql> indexed = Lists.map(operands, key -> dialect.indexedForm(key).orElse(key));
      if (semi && offered instanceof Plan.Input && !indexed.equals(operands)) {
        left.where.add(exprs.in(indexed, offered));
      }
      Sql among = exprs.in(operands, offered);
      return semi ? among : Sql.test("#0 IS NOT TRUE", among);
    }
    Select right = plans.rows(join.right());
    right.where.addAll(
        exprs.conditions(join.condition(), Lists.concat(left.columns, right.columns)));
    Sql exists = exprs.exists(right);
    return semi ? exists : Sql.of(Precedence.NOT, DataType.BOOLEAN, "NOT $0", exists);
  }

  private static List<Equality> equalities(Plan.Join join, int leftWidth) {
    List<Equality> found = new ArrayList<>();
    for (Expr term : Exprs.conjuncts(join.condition())) {
      if (Exprs.is(term, ScalarFunction.EQUAL)) {
        for (int side = 0; side < 2; side++) {
          Expr left = term.children().get(side);
          Expr right = term.children().get(1 - side);
          BitSet leftColumns = Exprs.columns(left);
          if (!leftColumns.isEmpty()
              && leftColumns.length() <= leftWidth
              && Exprs.columns(right).nextSetBit(0) >= leftWidth) {
            found.add(new Equality(left, right));
          }
        }
      }
    }
    return found;
  }
}
