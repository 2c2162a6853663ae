package dev.lara.adapter.relational.sqlite;

import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.Table;
import dev.lara.adapter.Write;
import dev.lara.adapter.relational.jdbc.WriteText;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Precedence;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.plan.Expr;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** The statements of a write to SQLite, which finds a row again by its rowid. */
final class SqliteWriteText extends WriteText {
  private static final String QUOTED = "quote($0)";

  private final SqliteCatalog catalog;

  SqliteWriteText(Write write, SqliteCatalog catalog) {
    super(write, catalog.dialect());
    this.catalog = catalog;
  }

  /**
   * A table without rowids goes by its key, quoted, since Lara may not spell a value as it is
   * stored.
   */
  static RowIdentity identify(Table table, SqliteCatalog catalog) {
    String name = table.name().name();
    List<String> shape =
        catalog.ask(
            session ->
                session.query(
                    "SELECT iif(wr, 'keyed', type) FROM pragma_table_list WHERE schema = 'main' AND name = ?",
                    row -> row.getString(1),
                    name));
    if (shape.contains("keyed")) {
      List<StoredColumn> key =
          catalog.ask(
              session ->
                  session.query(
                      "SELECT name FROM pragma_table_info(?) WHERE pk > 0",
                      row ->
                          hidden(
                              "stored " + row.getString(1), Quoting.name(row.getString(1)), QUOTED),
                      name));
      return SqlTable.identify(table, key, Collections.nCopies(key.size(), DataType.VARCHAR));
    } else if (shape.contains("view")) {
      throw Writes.unidentified(table, "a view");
    }
    String rowid =
        Stream.of("rowid", "_rowid_", "oid")
            .filter(alias -> table.header().names().stream().noneMatch(alias::equalsIgnoreCase))
            .findFirst()
            .orElseThrow(() -> Writes.unidentified(table, "a table whose columns hide its rowid"));
    return SqlTable.identify(
        table,
        List.of(hidden("row number", rowid, StoredColumn.AS_STORED)),
        List.of(DataType.BIGINT));
  }

  private static StoredColumn hidden(String name, String identifier, String reading) {
    boolean number = reading.equals(StoredColumn.AS_STORED);
    return new StoredColumn(
        name,
        identifier,
        number ? "BIGINT" : "TEXT",
        reading,
        number ? StoredColumn.Fidelity.ORDER : StoredColumn.Fidelity.READING);
  }

  @Override
  protected String matches(StoredColumn identity, String value) {
    return identity.reading().replace("$0", alias() + "." + identity.identifier()) + " = " + value;
  }

  @Override
  protected boolean fits(Sql value, StoredColumn column) {
    return !SqlTable.of(table).finerColumns().contains(column.name())
        && keeps(value.type(), column.declaredType());
  }

  /**
   * Whether a column keeps each value of a type as {@link #stored} gives it, whatever its affinity.
   */
  static boolean keeps(DataType type, String declared) {
    boolean text = SqliteTypes.keepsText(declared);
    return switch (type.kind()) {
      case VARCHAR -> text;
      case BOOLEAN, SMALLINT, INTEGER, BIGINT, DATE, TIME, TIMESTAMP, BINARY, UUID ->
          SqliteTypes.read(declared).equals(Optional.of(type));
      case DOUBLE, REAL -> !text && SqliteTypes.read(declared).equals(Optional.of(type));
      case DECIMAL -> !text && type.precision() <= SqliteValues.DOUBLE_DIGITS.getPrecision();
      default -> false;
    };
  }

  @Override
  protected String assigned(Sql value, StoredColumn column) {
    return stored(value);
  }

  /** A query computes a decimal as a whole number of its last place. */
  static String stored(Sql value) {
    return value.kind() == TypeKind.DECIMAL && !value.isShipped()
        ? value.within(Precedence.ATOM) + " / 1e" + value.type().scale()
        : value.text();
  }

  /** SQLite has no DEFAULT in an UPDATE. */
  @Override
  protected String defaultOf(StoredColumn column) {
    String sql = "SELECT coalesce(dflt_value, 'NULL') FROM pragma_table_xinfo(?) WHERE name = ?";
    return "("
        + catalog
            .ask(
                session ->
                    session.query(sql, row -> row.getString(1), table.name().name(), column.name()))
            .get(0)
        + ")";
  }

  /** A subquery of an UPDATE sees the rows that have been changed so far. */
  @Override
  protected boolean readsOldRows(Write.Clause clause, List<Expr> values, Expr condition) {
    return !hasSubquery(values, condition);
  }

  @Override
  protected String delete(String source, String condition) {
    List<String> identity =
        Lists.map(write.target().columns(), name -> alias() + "." + column(name).identifier());
    String list = String.join(", ", identity);
    return deleteWhere(
        " WHERE ("
            + list
            + ") IN (SELECT "
            + list
            + " FROM "
            + source
            + ", "
            + target()
            + " WHERE "
            + condition
            + ")");
  }
}
