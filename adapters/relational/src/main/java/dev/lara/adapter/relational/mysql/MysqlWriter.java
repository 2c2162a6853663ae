package dev.lara.adapter.relational.mysql;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TransactionalStore;
import dev.lara.adapter.relational.jdbc.ComputedRows;
import dev.lara.adapter.relational.jdbc.Interrupter;
import dev.lara.adapter.relational.jdbc.MultiRowInsert;
import dev.lara.adapter.relational.jdbc.Quietly;
import dev.lara.adapter.relational.jdbc.Shipments;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Writes a shipment by INSERTs of many rows each. CREATE TABLE cannot be rolled back, so a new
 * table is filled under another name, and renamed when it is whole.
 *
 * @param check sees each batch first
 */
record MysqlWriter(
    MysqlProtocol protocol,
    ServerSession session,
    Shipment rows,
    Shipments.Sink check,
    Execution execution) {
  private static final Pattern STAGE = Pattern.compile("lara_stage_\\p{XDigit}{32}");

  /** Longer statements are no faster. */
  private static final int STATEMENT_LENGTH = 1 << 19;

  private static final Set<Integer> NO_SUCH_TABLE = Set.of(1017, 1146);

  static boolean isStage(TableName table) {
    return STAGE.matcher(table.name()).matches();
  }

  long create(TableName name, Map<String, String> options, boolean replaces) {
    TableName stage = newStage(name);
    String staged = MysqlCatalog.identifier(stage);
    String rename = "RENAME TABLE " + staged + " TO " + MysqlCatalog.identifier(name);
    Header header = rows.header();
    String definition =
        Writes.definition(
            header,
            MysqlCatalog::quote,
            column ->
                MysqlTypes.declaration(column, header, protocol.flavor())
                    + Writes.computedDefault(column, options, value -> spell(value, column)));
    try {
      session.call(
          execution,
          () -> {
            checkMayRename(
                replaces
                    ? "RENAME TABLE " + staged + " TO " + MysqlCatalog.identifier(newStage(name))
                    : rename);
            dropAbandonedStages(name.schema());
            // The lock lasts as long as the connection, and tells others that the table is in use.
            session.execute("DO GET_LOCK('" + stage.name() + "', 0)");
            return session.execute("CREATE TABLE " + staged + definition + " ENGINE = InnoDB");
          });
      long count =
          session.transact(
              execution,
              "START TRANSACTION",
              () ->
                  rows instanceof ComputedRows computed
                      ? MysqlReader.execute(session, computed.insertInto(staged, Sql::text))
                      : send(staged, MysqlText::row, () -> {}));
      if (replaces) {
        // To a snapshot from before the rows, the table would look empty. Rebuilt, it refuses one.
        session.call(execution, () -> session.execute("ALTER TABLE " + staged + " FORCE"));
        // One RENAME swaps both at once. If Lara dies after it, the next writer finds a stage to
        // drop.
        String old = MysqlCatalog.identifier(newStage(name));
        session.call(
            execution,
            () ->
                session.execute(
                    "RENAME TABLE "
                        + MysqlCatalog.identifier(name)
                        + " TO "
                        + old
                        + ", "
                        + staged
                        + " TO "
                        + MysqlCatalog.identifier(name)));
        session.tidy(() -> session.execute("DROP TABLE IF EXISTS " + old));
      } else {
        session.call(execution, () -> session.execute(rename));
      }
      return count;
    } finally {
      session.tidy(
          () -> {
            session.execute("DROP TABLE IF EXISTS " + staged);
            session.execute("DO RELEASE_LOCK('" + stage.name() + "')");
          });
    }
  }

  /**
   * Tries the last step first, while there is nothing to rename. The server checks its rights
   * before it looks for the table, and they include those to fill the table and to drop it.
   */
  private void checkMayRename(String rename) throws SQLException {
    try {
      session.execute(rename);
    } catch (SQLException e) {
      if (protocol.kind(e) == ErrorKind.DENIED) {
        throw session
            .explain(e)
            .withHint(
                "a new table is filled under another name, which needs the rights CREATE, INSERT, ALTER and DROP on its database");
      } else if (!NO_SUCH_TABLE.contains(e.getErrorCode())) {
        throw e;
      }
    }
  }

  private void dropAbandonedStages(String database) throws SQLException {
    for (TableName table : MysqlCatalog.tables(session, database)) {
      if (isStage(table)
          && session
              .query("SELECT IS_FREE_LOCK(?)", row -> row.getBoolean(1), table.name())
              .get(0)) {
        Quietly.run(
            () -> session.execute("DROP TABLE IF EXISTS " + MysqlCatalog.identifier(table)));
      }
    }
  }

  long insert(Table table) throws SQLException {
    MysqlRows writer = new MysqlRows(SqlTable.targets(table, rows.header()));
    return send(
        SqlTable.of(table).identifier()
            + Writes.columnList(rows.header().names(), MysqlCatalog::quote),
        writer::literals,
        () -> writer.checkInstants(session));
  }

  private static TableName newStage(TableName name) {
    return new TableName(
        name.schema(), "lara_stage_" + UUID.randomUUID().toString().replace("-", ""));
  }

  /** Lara keeps an instant as its wall time in UTC. */
  private static String spell(TransactionalStore.ComputedDefault value, Column column) {
    return switch (value) {
      case NOW -> column.type().equals(DataType.TIMESTAMPTZ) ? "utc_timestamp(6)" : "now(6)";
      case TODAY -> "current_date";
      case RANDOM_UUID -> "uuid()";
    };
  }

  /** Inserts the rows, in as many statements as the server's packets need. */
  long send(
      String table,
      Function<List<@Nullable Object>, String> literals,
      Interrupter.Action beforeSending)
      throws SQLException {
    String start = "INSERT INTO " + table + " VALUES ";
    // A char takes at most three bytes.
    long room = Math.min(STATEMENT_LENGTH, protocol.largestPacket() / 4 - start.length());
    MultiRowInsert insert =
        new MultiRowInsert(
            room,
            literals,
            values -> {
              beforeSending.run();
              protocol.checkFits(start + values);
              return session.execute(start + values);
            });
    return insert.write(rows, execution, check);
  }
}
