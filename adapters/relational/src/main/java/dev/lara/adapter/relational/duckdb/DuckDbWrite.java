package dev.lara.adapter.relational.duckdb;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.Table;
import dev.lara.adapter.Write;
import dev.lara.adapter.relational.jdbc.Cursor;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.SqlWrite;
import dev.lara.adapter.relational.jdbc.WriteText;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;

/** Runs a write in DuckDB, which finds a row again by its rowid. */
final class DuckDbWrite extends SqlWrite<DuckDbSession> {
  private static final StoredColumn ROWID =
      new StoredColumn(
          "row number", "rowid", "BIGINT", StoredColumn.AS_STORED, StoredColumn.Fidelity.ORDER);

  private final DuckDbTransactions transactions;

  DuckDbWrite(Write write, DuckDbTransactions transactions) {
    super(new WriteText(write, DuckDbDialect.INSTANCE));
    this.transactions = transactions;
  }

  /** A column named rowid hides DuckDB's own. */
  static RowIdentity identify(Table table) {
    return table.header().names().stream().anyMatch(ROWID.identifier()::equalsIgnoreCase)
        ? RowIdentity.ofKey(table)
        : SqlTable.identify(table, List.of(ROWID), List.of(DataType.BIGINT));
  }

  @Override
  protected long transact(
      Execution execution, boolean readsFirst, Session.Question<DuckDbSession, Long> work) {
    return transactions.writeAlone(execution, work);
  }

  @Override
  protected String stage(DuckDbSession session, Shipment rows, Execution execution)
      throws SQLException {
    Loader.load(session, "temp", STAGE, rows, execution, batch -> {});
    return IntStream.range(0, rows.header().columns().size())
        .mapToObj(i -> "c" + i + " AS " + WriteText.field(i))
        .collect(joining(", ", "(SELECT ", " FROM temp.main." + STAGE + ")"));
  }

  @Override
  protected void unstage(DuckDbSession session, String source) throws SQLException {
    super.unstage(session, "temp.main." + STAGE);
  }

  @Override
  protected Cursor.Reader reader(DuckDbSession session, SqlStatement statement) {
    return new ChunkReader(session, statement, Object::toString);
  }
}
