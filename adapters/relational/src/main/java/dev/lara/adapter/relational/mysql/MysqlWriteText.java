package dev.lara.adapter.relational.mysql;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Write;
import dev.lara.adapter.relational.jdbc.WriteText;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The statements of a write to MySQL, which finds a row again by its primary key. */
final class MysqlWriteText extends WriteText {
  MysqlWriteText(Write write, Flavor flavor) {
    super(write, MysqlDialect.of(flavor).forWrites());
  }

  /** What goes into an enum, a set or a timestamp must be checked by {@link MysqlRows}. */
  @Override
  protected boolean fits(Sql value, StoredColumn column) {
    return column.fidelity() != StoredColumn.Fidelity.OPAQUE
        && !MysqlTimes.isInstant(column)
        && !MysqlRows.hasMembers(column.declaredType());
  }

  /** MySQL assigns from left to right, and a later value sees the earlier ones. */
  @Override
  protected boolean readsOldRows(Write.Clause clause, List<Expr> values, Expr condition) {
    BitSet assigned = new BitSet();
    for (int i = 0; i < values.size(); i++) {
      if (Exprs.columns(values.get(i)).intersects(assigned)) {
        return false;
      }
      assigned.set(table.header().indexOf(clause.columns().get(i)));
    }
    return !hasSubquery(values, condition);
  }

  @Override
  protected String update(String assignments, String source, String condition) {
    return "UPDATE " + target() + " JOIN " + source + " ON " + condition + " SET " + assignments;
  }

  @Override
  protected String delete(String source, String condition) {
    return "DELETE " + target() + " FROM " + target() + " JOIN " + source + " ON " + condition;
  }

  /** A DELETE takes an alias only on a connection that has a database. */
  @Override
  protected String alias() {
    return identifier();
  }

  @Override
  protected String insertDefaults() {
    return "INSERT INTO " + identifier() + " () VALUES ()";
  }

  /**
   * A table whose columns have the types and collations of those that they are for, but take NULL.
   */
  String createStage(String stage, int width) {
    Map<Integer, StoredColumn> columns = columnsByPosition();
    return "CREATE TEMPORARY TABLE "
        + stage
        + " AS SELECT "
        + IntStream.range(0, width)
            .mapToObj(
                i ->
                    (columns.containsKey(i)
                            ? alias() + "." + columns.get(i).identifier()
                            : "nullif(-1000000000, 0)")
                        + " AS "
                        + field(i))
            .collect(joining(", "))
        + " FROM (SELECT 1) AS one LEFT JOIN "
        + target()
        + " ON FALSE LIMIT 0";
  }

  /** The FROM clause of the rows that a source names, by their keys before or after its change. */
  String fromChanged(String source, List<Sql> fields, boolean after) {
    Write.Clause clause = write.clauses().get(0);
    List<String> keys = table.header().keys();
    return " FROM "
        + target()
        + " JOIN "
        + source
        + " AS "
        + SOURCE
        + " ON "
        + IntStream.range(0, keys.size())
            .mapToObj(
                i -> {
                  int assigned = after ? clause.columns().indexOf(keys.get(i)) : -1;
                  return matches(
                      column(keys.get(i)),
                      fields.get(assigned < 0 ? i : clause.positions().get(assigned)).text());
                })
            .collect(joining(" AND "));
  }

  /** A digest of all values of some rows. A float's own text would lack its last digits. */
  String digest() {
    return SqlTable.of(table).columns().stream()
        .map(
            column ->
                "coalesce(md5("
                    + alias()
                    + "."
                    + column.identifier()
                    + (column.declaredType().startsWith("float") ? " * 1e0" : "")
                    + "), '')")
        .collect(
            joining(
                ", ",
                "SELECT concat(count(*), ' ', bit_xor(CAST(conv(left(md5(concat_ws(',', ",
                ")), 16), 16, 10) AS UNSIGNED)))"));
  }
}
