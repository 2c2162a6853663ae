package dev.lara.adapter.relational.postgresql;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TransactionalStore;
import dev.lara.adapter.relational.jdbc.ComputedRows;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.adapter.relational.sql.Precedence;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.data.Column;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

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

  /** What a table has that others rely on, and that a new one would lack. */
  private static final String IRREPLACEABLE =
      """
      SELECT lost FROM (SELECT CASE WHEN relrowsecurity THEN 'row-level security'
        WHEN relkind = 'p' OR EXISTS (SELECT FROM pg_catalog.pg_inherits WHERE c.oid IN (inhrelid, inhparent)) THEN 'a parent or partitions'
        WHEN EXISTS (SELECT FROM pg_catalog.pg_attribute WHERE attrelid = c.oid AND attacl IS NOT NULL) THEN 'grants on its columns' END
        FROM pg_catalog.pg_class c WHERE oid = to_regclass(?::text)) found(lost) WHERE lost IS NOT NULL
      """;

  private static final String OTHER_OWNER =
      "SELECT relowner::regrole::text FROM pg_catalog.pg_class WHERE oid = to_regclass(?::text) AND pg_get_userbyid(relowner) <> current_user";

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
          List<String> lost = session.query(IRREPLACEABLE, row -> row.getString(1), table);
          if (!lost.isEmpty()) {
            throw new LaraException(
                    ErrorKind.UNSUPPORTED,
                    config.name()
                        + "."
                        + name
                        + " has "
                        + lost.get(0)
                        + ", which a new table would lack")
                .withHint("DELETE its rows and INSERT the new ones, between BEGIN and COMMIT");
          }
          long count = fill(session, stage, name, rows, options, execution);
          for (String owner : session.query(OTHER_OWNER, row -> row.getString(1), table)) {
            session.execute("ALTER TABLE " + identifier(stage) + " OWNER TO " + owner);
          }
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
    Map<String, String> types = new HashMap<>();
    for (String column : header.names()) {
      String asked = options.get(TransactionalStore.TYPE_OPTION + column);
      if (asked != null) {
        ColumnDefinitions.resolve(session, made.schema(), asked)
            .ifPresent(type -> types.put(column, type));
      }
    }
    session.execute(
        "CREATE TABLE "
            + table
            + Writes.definition(
                Header.of(header.columns()),
                this::quote,
                column ->
                    types.getOrDefault(column.name(), PostgresTypes.declaration(column))
                        + Writes.computedDefault(column, options, PostgresTables::spell)));
    boolean binary =
        header.columns().stream()
            .noneMatch(
                column ->
                    column.type().kind() == TypeKind.ARRAY
                        || needsCast(column, types.get(column.name())));
    long count =
        rows instanceof ComputedRows computed
            ? session.execute(
                "INSERT INTO "
                    + table
                    + " "
                    + computed
                        .query()
                        .select(
                            (position, value) -> {
                              Column column = header.columns().get(position);
                              String type = types.get(column.name());
                              // A cast to a length would cut what is too long, so the length is
                              // left to the column.
                              return type != null && needsCast(column, type)
                                  ? value.within(Precedence.ATOM)
                                      + "::"
                                      + type.replaceFirst("^bit\\(\\d+\\)", "varbit")
                                          .replaceFirst("\\(\\d+\\)", "")
                                  : value.text();
                            }))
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

  /** Whether the rows hold only the text of a value of the declared type. */
  private static boolean needsCast(Column column, @Nullable String declared) {
    return declared != null
        && PostgresTypes.isText(column.type())
        && !declared.matches("(varchar|bpchar|char|character|character varying|text) ?(\\(.*)?");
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

  void truncate(List<Table> tables, Execution execution) {
    alter(
        execution,
        session ->
            tables.stream()
                .map(table -> SqlTable.of(table).identifier())
                .collect(joining(", ", "TRUNCATE ", "")));
  }

  void drop(Table table, Execution execution) {
    alter(
        execution,
        session ->
            "DROP " + PostgresCatalog.kind(session, table) + " " + SqlTable.of(table).identifier());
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
