package dev.lara.sql;

import dev.lara.algebra.scalar.Literals;
import dev.lara.data.DataType;
import dev.lara.data.ValueOrder;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Frame;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import dev.lara.plan.SortKey;
import dev.lara.sql.text.Form;
import java.math.BigDecimal;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNumericLiteral;
import org.apache.calcite.sql.SqlOrderBy;
import org.jspecify.annotations.Nullable;

/**
 * ORDER BY, OFFSET and LIMIT.
 *
 * @param withTies whether rows that tie with the last one are kept beyond the limit
 */
record Tail(List<SqlNode> order, long offset, long limit, boolean withTies) {
  static final Tail NONE = new Tail(List.of(), 0, Plan.Sort.NO_LIMIT, false);

  static Tail of(SqlOrderBy node, BindContext source) {
    List<SqlNode> order =
        node.orderList.stream()
            .filter(term -> Form.of(term).filter(Tail::isCount).isEmpty())
            .toList();
    Map<Form, SqlNode> counts = new EnumMap<>(Form.class);
    for (SqlNode term : node.orderList.subList(order.size(), node.orderList.size())) {
      if (counts.put(Form.OFFSET.is(term) ? Form.OFFSET : Form.LIMIT, term) != null) {
        throw new LaraException(ErrorKind.SYNTAX, "a query has one LIMIT and one OFFSET")
            .at(Syntax.position(term));
      }
    }
    boolean withTies = counts.values().stream().anyMatch(Form.LIMIT_WITH_TIES::is);
    if (withTies && order.isEmpty()) {
      throw new LaraException(ErrorKind.SYNTAX, "WITH TIES needs ORDER BY");
    }
    return new Tail(
        order,
        count(counts.get(Form.OFFSET), source).orElse(0L),
        count(counts.get(Form.LIMIT), source).orElse(Plan.Sort.NO_LIMIT),
        withTies);
  }

  private static boolean isCount(Form form) {
    return form == Form.LIMIT || form == Form.LIMIT_WITH_TIES || form == Form.OFFSET;
  }

  private static Optional<Long> count(@Nullable SqlNode clause, BindContext source) {
    if (clause == null) {
      return Optional.empty();
    }
    return Syntax.at(
        clause,
        () -> {
          Expr written =
              new ExprBinder(source, Scope.EMPTY, "LIMIT").bind(Syntax.operands(clause).get(0));
          Expr known =
              source.withParameterValues(source.coercions().cast(written, DataType.BIGINT));
          if (!(known instanceof Expr.Literal count) || ValueOrder.compare(count.value(), 0L) < 0) {
            throw new LaraException(
                ErrorKind.BAD_VALUE, "LIMIT and OFFSET take a whole number that is not negative");
          }
          return Optional.ofNullable((Long) count.value());
        });
  }

  /** Sorts rows by keys over their columns, and cuts them. */
  Plan apply(Plan rows, List<SortKey> keys) {
    if (equals(NONE)) {
      return rows;
    } else if (!withTies || limit == 0 || limit > Plan.Sort.NO_LIMIT - offset) {
      return new Plan.Sort(rows, keys, offset, limit);
    }
    Plan ranked = firstRows(rows, AggregateFunction.RANK, List.of(), keys, offset + limit);
    return new Plan.Sort(ranked, keys, offset, Plan.Sort.NO_LIMIT);
  }

  /** The rows whose number or rank within their partition is at most {@code count}. */
  static Plan firstRows(
      Plan rows,
      AggregateFunction numbering,
      List<Expr> partition,
      List<SortKey> keys,
      long count) {
    List<Expr> columns = Exprs.refs(rows.types());
    Expr number =
        new Expr.Over(Aggregation.of(numbering, DataType.BIGINT), partition, keys, Frame.DEFAULT);
    Plan numbered =
        new Plan.Project(rows, Stream.concat(columns.stream(), Stream.of(number)).toList());
    Expr early =
        Exprs.test(
            ScalarFunction.LESS_OR_EQUAL,
            new Expr.Ref(columns.size(), DataType.BIGINT),
            Literals.bigint(count));
    return new Plan.Project(new Plan.Filter(numbered, early), columns);
  }

  /** Reads a term with its DESC and NULLS FIRST. */
  static SortKey sortKey(SqlNode term, Function<SqlNode, Expr> binder) {
    return switch (term.getKind()) {
      case DESCENDING -> new SortKey(binder.apply(Syntax.operands(term).get(0)), true, true);
      case NULLS_FIRST, NULLS_LAST -> {
        SortKey key = sortKey(Syntax.operands(term).get(0), binder);
        yield new SortKey(key.expr(), key.descending(), term.getKind() == SqlKind.NULLS_FIRST);
      }
      default -> SortKey.ascending(binder.apply(term));
    };
  }

  /** The output column that a term names, by its position or its name. */
  static Optional<Expr> output(SqlNode term, List<Scope.Field> outputs) {
    return Syntax.at(
        term,
        () -> {
          if (term instanceof SqlNumericLiteral number && number.isInteger()) {
            double position = number.getValueAs(BigDecimal.class).doubleValue();
            if (position < 1 || position > outputs.size()) {
              throw new LaraException(
                  ErrorKind.UNKNOWN_NAME,
                  "there is no column " + number + ": the query has " + outputs.size());
            }
            return Optional.of(outputs.get((int) position - 1).expr());
          }
          List<Scope.Field> distinct = outputs.stream().distinct().toList();
          return Syntax.isSimpleName(term)
              ? Scope.EMPTY
                  .withFields(distinct)
                  .find(List.of(Syntax.name(term)))
                  .map(Scope.Field::expr)
              : Optional.empty();
        });
  }
}
