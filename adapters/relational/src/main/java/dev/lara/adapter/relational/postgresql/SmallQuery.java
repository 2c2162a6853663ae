package dev.lara.adapter.relational.postgresql;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.Translation;
import dev.lara.adapter.relational.server.ServerPool;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a small query in one round trip: prepared, outside any transaction, and together with a
 * question for the versions of its tables' descriptions. If its rows turn out too many or too long,
 * it is streamed as any other query is, then and from then on.
 */
final class SmallQuery implements Site {
  /** The driver holds the whole answer in the heap, which these two bound. */
  private static final int MOST_ROWS = 256;

  private static final int LONGEST_ROW = 16 << 10;

  /** A row is null if it is too long. */
  private record Answer(List<@Nullable String> versions, List<byte @Nullable []> rows) {}

  private record Written(Template template, List<String> versionQueries, String sql) {}

  private final Store store;
  private final ServerPool pool;
  private final Descriptions descriptions;
  private final List<Table> tables;
  private volatile @Nullable Written last;
  private volatile boolean outgrown;

  private SmallQuery(Store store, ServerPool pool, Descriptions descriptions, List<Table> tables) {
    this.store = store;
    this.pool = pool;
    this.descriptions = descriptions;
    this.tables = tables;
  }

  static Optional<Site> of(Plan plan, Store store, ServerPool pool, Descriptions descriptions) {
    List<Table> tables =
        Plans.find(plan, Plan.Scan.class).stream().map(Plan.Scan::table).distinct().toList();
    boolean fits =
        descriptions.isUnicode()
            && tables.stream().allMatch(table -> descriptions.writersOf(table).isPresent())
            && SettingFree.is(plan);
    return fits ? Optional.of(new SmallQuery(store, pool, descriptions, tables)) : Optional.empty();
  }

  @Override
  public String name() {
    return store.name();
  }

  @Override
  public SiteKind kind() {
    return store.kind();
  }

  @Override
  public Translation translate(Plan plan) {
    Template.Split split = Template.split(plan);
    Optional<Written> written = outgrown ? Optional.empty() : write(split.shape());
    if (written.isEmpty()) {
      return streamed(plan);
    }
    return new NativeQuery() {
      @Override
      public String text() {
        return store.translate(plan) instanceof NativeQuery query
            ? query.text()
            : written.get().sql;
      }

      @Override
      public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
        Optional<BatchStream> rows =
            inputs.values().stream().allMatch(SmallQuery::isSendable)
                ? read(
                    written.get(),
                    written.get().template.values(split.constants(), inputs),
                    execution)
                : Optional.empty();
        return rows.orElseGet(() -> ((NativeQuery) streamed(plan)).open(execution, inputs));
      }
    };
  }

  /**
   * Values such as NULL give a plan another shape, but mostly it is that of the last run. A table
   * may keep its columns and yet become one that is checked in another way, or a view.
   */
  private Optional<Written> write(Plan shape) {
    List<String> versions =
        tables.stream().map(descriptions::writersOf).flatMap(Optional::stream).toList();
    Written known = last;
    if (versions.size() < tables.size()) {
      return Optional.empty();
    } else if (known != null
        && known.versionQueries.equals(versions)
        && known.template.shape().equals(shape)) {
      return Optional.of(known);
    }
    Optional<Written> written =
        Template.of(shape, name()).map(it -> new Written(it, versions, with(versions, it.sql())));
    last = written.orElse(null);
    return written;
  }

  private static String with(List<String> versionQueries, String query) {
    return "SELECT ARRAY(SELECT CASE WHEN length(r) <= %s THEN r END FROM (SELECT record_send(q.*) AS r FROM (%s) q LIMIT %s) s)"
            .formatted(LONGEST_ROW, query, MOST_ROWS + 1)
        + versionQueries.stream().map(version -> ", (" + version + ")").collect(joining());
  }

  /** What NULL means in an array depends on a setting, and the server cannot hold U+0000. */
  private static boolean isSendable(Shipment rows) {
    return rows instanceof Shipment.Buffered
        && rows.rowCount().orElseThrow() <= MOST_ROWS
        && rows.open().toRows().stream()
            .flatMap(List::stream)
            .allMatch(
                value ->
                    value != null && !(value instanceof String text && text.indexOf('\0') >= 0));
  }

  private Optional<BatchStream> read(Written query, List<Object> values, Execution execution) {
    Answer answer = pool.askFor(execution, session -> ask(session, query.sql, values));
    for (int i = 0; i < tables.size(); i++) {
      check(tables.get(i), descriptions.isDescribedBy(tables.get(i), answer.versions.get(i)));
    }
    if (answer.rows.size() > MOST_ROWS || answer.rows.contains(null)) {
      outgrown = true;
      return Optional.empty();
    }
    CopyDecoder decoder = new CopyDecoder(query.template.columns(), name());
    answer.rows.forEach(row -> decoder.acceptRecord(requireNonNull(row)));
    return Optional.of(BatchStream.of(Stream.ofNullable(decoder.take()).toList()));
  }

  private Answer ask(ServerSession session, String sql, List<Object> values) throws SQLException {
    try (PreparedStatement statement = session.jdbc().prepareStatement(sql)) {
      for (int i = 0; i < values.size(); i++) {
        statement.setObject(i + 1, values.get(i));
      }
      try (ResultSet result = statement.executeQuery()) {
        result.next();
        List<@Nullable String> versions = new ArrayList<>();
        for (int i = 0; i < tables.size(); i++) {
          versions.add(result.getString(i + 2));
        }
        return new Answer(versions, Arrays.asList((byte[][]) result.getArray(1).getArray()));
      }
    }
  }

  /** The engine has left it to this site to check the tables. */
  private Translation streamed(Plan plan) {
    tables.forEach(table -> check(table, store.describe(table.name()).equals(Optional.of(table))));
    return store.translate(plan);
  }

  private void check(Table table, boolean unchanged) {
    if (!unchanged) {
      // Describing it again keeps the next attempt from meeting the same version.
      var unused = store.describe(table.name());
      throw new LaraException(
          ErrorKind.CONFLICT, "the table " + table + " was changed during the statement");
    }
  }
}
