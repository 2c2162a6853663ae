package dev.lara.adapter.jdbc;

import dev.lara.adapter.relational.jdbc.Cursor;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.RowFilter;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.Batch;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Runs the statements of a scan in turn, and checks each row against the request itself. */
final class ScanReader implements Cursor.Reader {
  private static final int FETCH_ROWS = 4096;

  private final JdbcStore store;
  private final ServerSession session;
  private final ScanRequest request;
  private final RowFilter filter;
  private final RowDecoder decoder;
  private final Iterator<JdbcScan.Select> selects;
  private Map<Integer, Domain> wanted = Map.of();
  private @Nullable PreparedStatement statement;
  private @Nullable ResultSet rows;
  private long remaining;

  ScanReader(
      JdbcStore store,
      ServerSession session,
      ScanRequest request,
      RowFilter filter,
      RowDecoder decoder,
      Iterator<JdbcScan.Select> selects) {
    this.store = store;
    this.session = session;
    this.request = request;
    this.filter = filter;
    this.decoder = decoder;
    this.selects = selects;
    this.remaining = request.limit();
  }

  @Override
  public void start() throws SQLException {
    if (remaining > 0 && selects.hasNext()) {
      Link link = Link.of(session.jdbc());
      rows = link.call(connection -> executeFirst(connection, link));
    }
  }

  /** The statement is planned again if its table has changed since it was described. */
  private ResultSet executeFirst(Connection connection, Link link) throws SQLException {
    int mark = store.swaps().mark();
    try {
      ResultSet first = execute(selects.next(), link);
      if (decoder.expects(first.getMetaData()) || !store.hasChanged(request.table(), connection)) {
        return first;
      }
    } catch (SQLException e) {
      boolean misnamed = String.valueOf(e.getSQLState()).startsWith("42");
      if (!misnamed
          || !(store.hasChanged(request.table(), connection) || store.swaps().anySince(mark))) {
        throw e;
      }
    }
    throw new LaraException(
        ErrorKind.CONFLICT, "table " + request.table() + " changed under the query");
  }

  @Override
  public @Nullable Batch read() throws SQLException {
    if (remaining == 0 || (rows == null && !selects.hasNext())) {
      return null;
    }
    Link link = Link.of(session.jdbc());
    Batch batch = filter.apply(onlyWanted(link.call(unused -> fetch(link))), remaining);
    remaining -= batch.rows();
    return batch;
  }

  private Batch fetch(Link link) throws SQLException {
    if (rows == null) {
      rows = execute(selects.next(), link);
    }
    if (!decoder.fill(rows)) {
      closeStatement();
    }
    return decoder.take();
  }

  private ResultSet execute(JdbcScan.Select select, Link link) throws SQLException {
    wanted = select.wanted();
    PreparedStatement query = link.prepare(select.sql());
    statement = query;
    Moments moments = new Moments();
    for (int i = 0; i < select.parameters().size(); i++) {
      if (select.parameters().get(i) instanceof String text) {
        query.setString(i + 1, text);
      } else {
        moments.set(query, i + 1, select.parameters().get(i));
      }
    }
    // A row that the check drops would count against the limit.
    boolean limited = filter.domains().isEmpty() && remaining < Integer.MAX_VALUE;
    if (limited) {
      query.setMaxRows((int) remaining);
    }
    query.setFetchSize(limited ? (int) Math.min(remaining, FETCH_ROWS) : FETCH_ROWS);
    return query.executeQuery();
  }

  private Batch onlyWanted(Batch batch) {
    if (wanted.isEmpty()) {
      return batch;
    }
    ScanRequest piece =
        new ScanRequest(request.table(), filter.columns(), wanted, List.of(), Plan.Sort.NO_LIMIT);
    return new RowFilter(piece, Map.of()).apply(batch, Plan.Sort.NO_LIMIT);
  }

  private boolean closeStatement() throws SQLException {
    PreparedStatement open = statement;
    statement = null;
    rows = null;
    if (open != null) {
      open.close();
    }
    return true;
  }

  @Override
  public void close() {
    if (statement != null) {
      session.tidy(() -> Link.of(session.jdbc()).call(unused -> closeStatement()));
    }
  }
}
