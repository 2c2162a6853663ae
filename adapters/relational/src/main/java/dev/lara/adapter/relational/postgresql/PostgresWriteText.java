package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.Table;
import dev.lara.adapter.Write;
import dev.lara.adapter.relational.jdbc.WriteText;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.sql.Precedence;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.RowText;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.data.DataType;
import dev.lara.plan.Plan;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The statements of a write to PostgreSQL, which finds a row again by its address. */
final class PostgresWriteText extends WriteText {
  private static final StoredColumn ADDRESS =
      new StoredColumn("row address", "ctid", "tid", "$0::text", StoredColumn.Fidelity.READING);
  private static final StoredColumn PARTITION =
      new StoredColumn(
          "row partition", "tableoid", "oid", "$0::int8", StoredColumn.Fidelity.READING);

  /** A column's type beneath any domains, without a length, at which a cast would cut a text. */
  private static final String BASE_TYPE =
      """
      WITH RECURSIVE step(type) AS (
        SELECT atttypid FROM pg_catalog.pg_attribute WHERE attrelid = ?::regclass AND attname = ?::text
        UNION ALL SELECT typbasetype FROM step JOIN pg_catalog.pg_type ON oid = type WHERE typtype = 'd')
      SELECT format_type(oid, -1) FROM step JOIN pg_catalog.pg_type ON oid = type WHERE typtype <> 'd'
      """;

  private final PostgresSessions sessions;
  private final Map<String, String> baseTypes = new HashMap<>();

  PostgresWriteText(Write write, PostgresSessions sessions) {
    super(write, PostgresDialect.of(Plan.Scan.of(write.table())));
    this.sessions = sessions;
  }

  /** The rows of partitions and children can share an address. */
  static RowIdentity identify(Table table, boolean parent) {
    return parent
        ? SqlTable.identify(
            table, List.of(ADDRESS, PARTITION), List.of(DataType.VARCHAR, DataType.BIGINT))
        : SqlTable.identify(table, List.of(ADDRESS), List.of(DataType.VARCHAR));
  }

  @Override
  protected String matches(StoredColumn identity, String value) {
    return super.matches(identity, value + "::" + identity.declaredType());
  }

  @Override
  protected String assigned(Sql value, StoredColumn column) {
    DataType type = value.type();
    String declared = column.declaredType();
    // The server would convert between instants and wall times in its own zone.
    if (declared.equals("timestamptz")
        && Set.of(DataType.DATE, DataType.TIMESTAMP).contains(type)) {
      return Sql.atom(type, "(#0::timestamp AT TIME ZONE 'UTC')", value).text();
    } else if (type.equals(DataType.TIMESTAMPTZ)
        && Set.of("date", "timestamp").contains(declared)) {
      return Sql.atom(type, "(#0 AT TIME ZONE 'UTC')", value).text();
    } else if (PostgresTypes.takesBinary(column, type)
        || (type.kind().isNumeric() && declared.matches("numeric|oid|(int|float)\\d"))) {
      return value.text();
    }
    String base =
        baseTypes.computeIfAbsent(
            column.name(),
            name ->
                sessions
                    .ask(
                        session ->
                            session.query(BASE_TYPE, row -> row.getString(1), identifier(), name))
                    .get(0));
    return value.within(Precedence.ATOM) + "::text::" + base;
  }

  @Override
  protected Optional<String> onConflict(Write.Upsert upsert) {
    String arbiter =
        upsert
            .constraint()
            .map(name -> " ON CONSTRAINT " + Quoting.name(name))
            .orElse(
                upsert.arbiter().isEmpty()
                    ? ""
                    : " " + Writes.columnList(upsert.arbiter(), Quoting::name));
    if (upsert.values().isEmpty() && upsert.defaulted().isEmpty()) {
      return Optional.of(" ON CONFLICT" + arbiter + " DO NOTHING");
    }
    return RowText.write(
            table,
            List.of(alias(), "excluded"),
            List.copyOf(upsert.values().values()),
            upsert.condition(),
            dialect)
        .map(
            row ->
                " ON CONFLICT"
                    + arbiter
                    + " DO UPDATE SET "
                    + assignments(
                        List.copyOf(upsert.values().keySet()), row.values(), upsert.defaulted())
                    + row.where());
  }
}
