package dev.lara.adapter.relational.postgresql;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeWrite;
import dev.lara.adapter.Write;
import dev.lara.adapter.relational.jdbc.Cursor;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Shipments;
import dev.lara.adapter.relational.jdbc.SqlWrite;
import dev.lara.adapter.relational.jdbc.WriteText;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.IntStream;

/** Runs a write in PostgreSQL, where even a MERGE is one statement. */
final class PostgresWrite extends SqlWrite<ServerSession> {
  /**
   * Fewer rows travel inside the statement, since a temporary table churns the server's catalog.
   */
  private static final long FEWEST_ROWS_COPIED = 5000;

  private static final String TEMPORARY = "pg_temp." + STAGE;

  private final PostgresSessions sessions;

  PostgresWrite(Write write, PostgresSessions sessions) {
    super(new PostgresWriteText(write, sessions));
    this.sessions = sessions;
  }

  @Override
  protected long transact(
      Execution execution, boolean readsFirst, Session.Question<ServerSession, Long> work) {
    return sessions.write(
        execution,
        readsFirst,
        session -> {
          long count = work.ask(session);
          if (readsFirst) {
            new Rewrites().check(session, write.table().store());
          }
          return count;
        });
  }

  @Override
  protected Optional<NativeWrite> overQuery(String query, List<Sql> fields) {
    if (!write.returning().isEmpty()) {
      return Optional.empty();
    }
    // The parts of a WITH run when they are first counted, which is in this order.
    String sql =
        "WITH "
            + STAGE
            + " AS MATERIALIZED ("
            + query
            + ")"
            + write.order().stream()
                .map(
                    n ->
                        ",\nlara_clause"
                            + n
                            + " AS ("
                            + text.of(n, STAGE, fields)
                            + " RETURNING 1)")
                .collect(joining())
            + "\nSELECT EXISTS (SELECT FROM "
            + STAGE
            + " WHERE "
            + isAmbiguous()
            + "), "
            + write.order().stream()
                .map(n -> "(SELECT count(*) FROM lara_clause" + n + ")")
                .collect(joining(" + "));
    return Optional.of(
        running(
            sql,
            true,
            (session, run) -> {
              try (Statement statement = session.jdbc().createStatement();
                  ResultSet outcome = statement.executeQuery(sql)) {
                outcome.next();
                if (outcome.getBoolean(1)) {
                  throw write.ambiguity();
                }
                return outcome.getLong(2);
              }
            }));
  }

  @Override
  protected String stage(ServerSession session, Shipment rows, Execution execution)
      throws SQLException {
    List<DataType> types = rows.header().types();
    if (rows.rowCount().orElseThrow() < FEWEST_ROWS_COPIED
        || !session
            .query(
                "SELECT has_database_privilege(current_database(), 'TEMP')",
                row -> row.getBoolean(1))
            .get(0)) {
      return inline(rows, execution);
    }
    Header fields =
        Header.of(
            IntStream.range(0, types.size())
                .mapToObj(i -> new Column(WriteText.field(i), types.get(i)))
                .toList());
    session.execute(
        "CREATE TEMP TABLE "
            + STAGE
            + Writes.definition(
                fields, Quoting::name, column -> PostgresTypes.name(column.type())));
    new CopyWriter(session, types.stream().allMatch(type -> type.element() == null))
        .copy(TEMPORARY, new Shipment.Streamed(fields, rows::open), execution, batch -> {});
    return TEMPORARY;
  }

  /** A query that has the rows in its text, as an array for each column. */
  private static String inline(Shipment rows, Execution execution) throws SQLException {
    List<DataType> types = rows.header().types();
    List<StringJoiner> arrays = Lists.map(types, unused -> new StringJoiner(",", "{", "}"));
    Shipments.drain(
        rows,
        execution,
        batch -> {
          for (int column = 0; column < types.size(); column++) {
            for (int row = 0; row < batch.rows(); row++) {
              Object value = batch.vector(column).get(row);
              arrays
                  .get(column)
                  .add(
                      PostgresText.element(
                          value instanceof List<?> ? PostgresText.format(value) : value));
            }
          }
        });
    return IntStream.range(0, types.size())
        .mapToObj(
            i -> {
              String type = PostgresTypes.name(types.get(i));
              return "unnest("
                  + PostgresText.quote(arrays.get(i).toString())
                  + (types.get(i).element() == null ? "::" + type + "[])" : "::text[])::" + type)
                  + " AS "
                  + WriteText.field(i);
            })
        .collect(joining(", ", "(SELECT ", ")"));
  }

  @Override
  protected void unstage(ServerSession session, String source) throws SQLException {
    if (source.equals(TEMPORARY)) {
      super.unstage(session, source);
    }
  }

  @Override
  protected Cursor.Reader reader(ServerSession session, SqlStatement statement) {
    return new CopyReader(
        session,
        statement.bind(Object::toString, PostgresDialect.POSTGRES::output),
        new CopyDecoder(statement.columns(), write.table().store()),
        () -> {});
  }
}
