package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.Execution;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TransactionalStore;
import dev.lara.adapter.relational.jdbc.ComputedRows;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.util.Map;
import java.util.UUID;

/** Makes, replaces, renames, empties and drops the tables of a store. */
record PostgresTables(StoreConfig config, PostgresSessions sessions) {
  /** Whoever waits for a table's exclusive lock keeps all its new readers waiting too. */
  private static final String BRIEFLY =
      "SET LOCAL lock_timeout = '10s'; %s; SET LOCAL lock_timeout TO DEFAULT";

  /**
   * The statements that give a new table, which is the first parameter, the rights on an old one.
   */
  private static final String GRANTS =
      """
      SELECT format('GRANT %s ON %s TO %s%s', a.privilege_type, ?::text,
        CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE a.grantee::regrole::text END,
        CASE WHEN a.is_grantable THEN ' WITH GRANT OPTION' END)
      FROM pg_catalog.pg_class c, aclexplode(c.relacl) a WHERE c.oid = to_regclass(?::text)
      """;

  private static final String PROTECTED =
      "SELECT FROM pg_catalog.pg_class WHERE oid = to_regclass(?::text) AND relrowsecurity";

  long create(TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    return writeNew(
        name,
        rows,
        options,
        execution,
        session -> fill(session, name, name, rows, options, execution));
  }

  /** The new table is filled under another name, so the old one is locked only for the swap. */
  long replace(TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    TableName stage =
        new TableName(name.schema(), "lara_stage_" + UUID.randomUUID().toString().replace("-", ""));
    String table = identifier(name);
    return writeNew(
        name,
        rows,
        options,
        execution,
        session -> {
          if (!session.query(PROTECTED, row -> true, table).isEmpty()) {
            throw new LaraException(
                    ErrorKind.UNSUPPORTED,
                    config.name()
                        + "."
                        + name
                        + " has row-level security, which a new table would lack")
                .withHint("DELETE its rows and INSERT the new ones, between BEGIN and COMMIT");
          }
          long count = fill(session, stage, name, rows, options, execution);
          for (String grant :
              session.query(GRANTS, row -> row.getString(1), identifier(stage), table)) {
            session.execute(grant);
          }
          session.execute(
              BRIEFLY.formatted(
                  "DROP TABLE IF EXISTS "
                      + table
                      + "; ALTER TABLE "
                      + identifier(stage)
                      + " RENAME TO "
                      + quote(name.name())));
          String key = Quoting.name(name.name() + "_pkey");
          if (session
              .query(
                  "SELECT to_regclass(?::text) IS NULL",
                  row -> row.getBoolean(1),
                  quote(name.schema()) + "." + key)
              .get(0)) {
            session.execute(
                "ALTER INDEX IF EXISTS "
                    + identifier(new TableName(name.schema(), stage.name() + "_pkey"))
                    + " RENAME TO "
                    + key);
          }
          return count;
        });
  }

  private long writeNew(
      TableName name,
      Shipment rows,
      Map<String, String> options,
      Execution execution,
      Session.Question<ServerSession, Long> work) {
    Writes.checkCreatable(config, rows.header(), options);
    return Writes.namingNullKeys(
        rows.header().keys(),
        config.name() + "." + name,
        () -> sessions.write(execution, false, work));
  }

  private long fill(
      ServerSession session,
      TableName made,
      TableName shown,
      Shipment rows,
      Map<String, String> options,
      Execution execution)
      throws SQLException {
    Header header = rows.header();
    String table = identifier(made);
    session.execute(
        "CREATE TABLE "
            + table
            + Writes.definition(
                Header.of(header.columns()),
                this::quote,
                column ->
                    PostgresTypes.declaration(column)
                        + Writes.computedDefault(column, options, PostgresTables::spell)));
    boolean binary = header.types().stream().noneMatch(type -> type.kind() == TypeKind.ARRAY);
    long count =
        rows instanceof ComputedRows computed
            ? session.execute(computed.insertInto(table, Sql::text))
            : new CopyWriter(session, binary)
                .copy(
                    table, rows, execution, Writes.keyCheck(config, shown, header, header.keys()));
    // Building the index at the end is several times faster than growing it.
    if (!header.keys().isEmpty()) {
      session.execute(
          "ALTER TABLE "
              + table
              + " ADD PRIMARY KEY "
              + Writes.columnList(header.keys(), this::quote));
    }
    session.execute("ANALYZE " + table);
    return count;
  }

  private static String spell(TransactionalStore.ComputedDefault value) {
    return switch (value) {
      case NOW -> "now()";
      case TODAY -> "current_date";
      case RANDOM_UUID -> "gen_random_uuid()";
    };
  }

  void rename(Table table, TableName name, Execution execution) {
    alter(
        execution,
        session ->
            "ALTER TABLE " + SqlTable.of(table).identifier() + " RENAME TO " + quote(name.name()));
  }

  void truncate(Table table, Execution execution) {
    alter(execution, session -> "TRUNCATE " + SqlTable.of(table).identifier());
  }

  void drop(Table table) {
    try (Execution execution = new Execution()) {
      alter(
          execution,
          session ->
              "DROP "
                  + PostgresCatalog.kind(session, table)
                  + " "
                  + SqlTable.of(table).identifier());
    }
  }

  private void alter(Execution execution, Session.Question<ServerSession, String> statement) {
    Writes.checkWritable(config);
    sessions.write(
        execution, false, session -> session.execute(BRIEFLY.formatted(statement.ask(session))));
  }

  private String identifier(TableName name) {
    return quote(name.schema()) + "." + quote(name.name());
  }

  /** The server would silently cut a long name. */
  private String quote(String name) {
    if (name.getBytes(StandardCharsets.UTF_8).length > PostgresCatalog.MAX_NAME_BYTES) {
      throw new LaraException(
          ErrorKind.LIMIT_EXCEEDED,
          "the name \"%s\" is longer than the %s bytes that store %s allows"
              .formatted(name, PostgresCatalog.MAX_NAME_BYTES, config.name()));
    }
    return Quoting.name(name);
  }
}
