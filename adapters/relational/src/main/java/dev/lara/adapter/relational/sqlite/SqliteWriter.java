package dev.lara.adapter.relational.sqlite;

import dev.lara.adapter.Execution;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.data.ValueText;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;

/**
 * One write to a SQLite file. The rows wait in a temporary table until all have come. They may be
 * read from this very file, which cannot be written while it is read, and others are locked out
 * only for the last step.
 *
 * @param declared the declaration of each shipped column
 * @param numbersAsText the columns whose numbers are shipped as text
 */
record SqliteWriter(
    StoreConfig config,
    TableName name,
    List<String> keys,
    List<String> declared,
    Set<String> numbersAsText) {
  static final String STAGE = "lara_stage";

  private static final String RESOLVES_CONFLICTS =
      "SELECT 1 FROM sqlite_schema WHERE type = 'table' AND name = ? AND rootpage > 0 AND sql LIKE '%ON%CONFLICT%'";

  static boolean resolvesConflicts(Session session, TableName table) throws SQLException {
    return !session.query(RESOLVES_CONFLICTS, row -> true, table.name()).isEmpty();
  }

  /**
   * Puts rows into a temporary table, in the form in which they are stored.
   *
   * @param first the position of the first value that goes into a column
   */
  long stage(SqliteSession session, Shipment rows, int first, Execution execution)
      throws SQLException {
    List<Column> columns = rows.header().columns();
    long staged =
        session.stage(
            STAGE,
            rows,
            execution,
            Writes.keyCheck(config, name, rows.header(), keys),
            (i, value) ->
                SqliteValues.toStored(
                    parsed(value, columns.get(i)), columns.get(i), declared.get(i)));
    for (int i = first; i < columns.size(); i++) {
      if (!numbersAsText.contains(columns.get(i).name())) {
        SqliteAffinity.check(
            session,
            "SELECT c" + i + " AS given FROM temp." + STAGE,
            name,
            columns.get(i),
            declared.get(i));
      }
    }
    return staged;
  }

  private Object parsed(Object value, Column column) {
    if (!(value instanceof String text && numbersAsText.contains(column.name()))) {
      return value;
    }
    // This refuses what is no number, before its digits are taken unrounded.
    ValueText.parse(text, DataType.NUMERIC);
    return new BigDecimal(text.strip());
  }

  /**
   * A table may say that a repeated key replaces or skips a row. An upsert overrides that for this
   * table alone, whereas OR ABORT would also override the statements of its triggers.
   */
  long insertStaged(SqliteSession session, List<String> columns) throws SQLException {
    String insert =
        "INSERT INTO "
            + SqliteCatalog.identifier(name)
            + Writes.columnList(columns, Quoting::name)
            + " SELECT * FROM temp."
            + STAGE;
    if (resolvesConflicts(session, name)) {
      insert +=
          " WHERE true ON CONFLICT DO UPDATE SET %s = %s(%s)"
              .formatted(
                  Quoting.name(columns.get(0)),
                  SqliteFunctions.DUPLICATE,
                  Quoting.text(name.name()));
    }
    return session.change(insert);
  }
}
