package dev.lara.adapter.relational.sql;

import dev.lara.adapter.Table;
import dev.lara.data.Column;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Expressions over one row of a table, as an UPDATE or a DELETE has them.
 *
 * @param conditions terms that must all hold
 */
public record RowText(List<Sql> values, List<Sql> conditions) {
  /**
   * Writes expressions, unless the dialect cannot.
   *
   * @param aliases the expressions read the table's columns once under each of these names
   */
  public static Optional<RowText> write(
      Table table, List<String> aliases, List<Expr> values, Expr condition, Dialect dialect) {
    List<Sql> row =
        aliases.stream()
            .flatMap(alias -> columns(table, Plan.Scan.of(table).columns(), alias + ".").stream())
            .toList();
    ExprWriter writer = new PlanWriter(table.store(), dialect).exprs();
    try {
      return Optional.of(
          new RowText(
              Lists.map(
                  values,
                  value ->
                      value instanceof Expr.Ref ref
                          ? row.get(ref.index())
                          : writer.write(value, row)),
              condition.equals(Exprs.TRUE) ? List.of() : writer.conditions(condition, row)));
    } catch (Refusal refusal) {
      return Optional.empty();
    }
  }

  /** The values of a table's columns, as Lara reads them, each named after a prefix. */
  public static List<Sql> columns(Table table, List<Integer> positions, String prefix) {
    List<Sql> columns = new ArrayList<>();
    for (int position : positions) {
      StoredColumn column = SqlTable.of(table).columns().get(position);
      Column read = table.header().columns().get(position);
      String bare = prefix + column.identifier();
      columns.add(
          Sql.atom(read.type(), column.reading(), Sql.verbatim(read.type(), bare))
              .from(new Origin.Stored(table, column, bare, read.nullable())));
    }
    return columns;
  }

  /** The WHERE clause, with a blank before it, or nothing. */
  public String where() {
    return conditions.isEmpty() ? "" : " WHERE " + Sql.connect(Precedence.AND, conditions).text();
  }
}
