package dev.lara.adapter.relational.postgresql;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.jdbc.HeldSession;
import dev.lara.adapter.relational.jdbc.Snapshot;
import dev.lara.adapter.relational.server.ServerAddress;
import dev.lara.adapter.relational.server.ServerPool;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.error.LaraException;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/**
 * Begins transactions, each in one round trip. The settings are local to them, as a pooler between
 * Lara and the server requires.
 */
final class PostgresTransactions implements Snapshot.Source<ServerSession> {
  private static final String SAVEPOINT = "SAVEPOINT lara";

  /** Takes a reading transaction back to its start, after a query was stopped or a setting made. */
  static final String RESTORE = "ROLLBACK TO " + SAVEPOINT;

  /** Keeps a transaction that may write from doing so, until it goes back to its savepoint. */
  static final String NO_WRITES = "SET LOCAL transaction_read_only = on";

  /**
   * Those under which a query's text has its reference form. A write does without them, since its
   * triggers would see them.
   */
  private static final String TEXT_FORMS =
      "SET LOCAL IntervalStyle = postgres; SET LOCAL bytea_output = hex; SET LOCAL extra_float_digits = 3;";

  /**
   * A transaction lies idle while Lara waits for another store. Lara itself ends one whose client
   * has stopped reading.
   */
  private static final String MAY_IDLE = "SET LOCAL idle_in_transaction_session_timeout = 0;";

  /**
   * Makes the server stop a query whose client has gone. Some versions can do that only on Linux.
   */
  private static final String WATCH_CLIENT =
      "CASE WHEN version() LIKE '%linux%' AND current_setting('client_connection_check_interval') = '0'"
          + " THEN set_config('client_connection_check_interval', '500', true) END";

  /**
   * The driver starts each session with DateStyle ISO, which hides the order of day and month that
   * its role or database has. Setting ISO again keeps that order, and the output that the driver
   * needs.
   */
  private static final String DATE_ORDER =
      """
      (SELECT set_config('DateStyle', 'ISO', set_config('DateStyle', substr(setting, 11), true) IS NOT NULL)
       FROM (SELECT setting FROM pg_catalog.pg_db_role_setting, unnest(setconfig) setting
             WHERE setting ILIKE 'datestyle=%' AND setrole IN (0, (SELECT oid FROM pg_catalog.pg_roles WHERE rolname = session_user))
               AND setdatabase IN (0, (SELECT oid FROM pg_catalog.pg_database WHERE datname = current_database()))
             ORDER BY setrole DESC, setdatabase DESC LIMIT 1) own)""";

  /** Begins a transaction that a standby can run, whatever the role's default is. */
  static final String ASKING = "BEGIN ISOLATION LEVEL READ COMMITTED";

  private static final String READING = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;";

  /** A snapshot, and the tables that were locked before it was taken. */
  private record State(String id, Set<TableName> locked, Rewrites rewrites) {}

  private final ServerPool pool;
  private final Descriptions descriptions;
  private final String querySettings;
  private final String settings;
  private final Map<ServerSession, State> seen = new ConcurrentHashMap<>();

  /** The first sessions of statements that have failed to get another, and do not try again. */
  private final Set<ServerSession> alone = ConcurrentHashMap.newKeySet();

  PostgresTransactions(ServerPool pool, ServerAddress address, Descriptions descriptions) {
    int cores = Capacity.sharedCores(address);
    this.settings = "SET LOCAL array_nulls = on;" + MAY_IDLE + zoneSetting(address);
    this.querySettings =
        "set_config('max_parallel_workers_per_gather', least(current_setting('max_parallel_workers_per_gather')::int, "
            + Capacity.mostWorkers(cores)
            + ")::text, true), "
            + WATCH_CLIENT
            + ", "
            + DATE_ORDER;
    this.pool = pool;
    this.descriptions = descriptions;
  }

  /** Where the server's zone is unknown, UTC at least does not depend on Lara's machine. */
  private static String zoneSetting(ServerAddress address) {
    if (address.timeZone().isEmpty() && PostgresProtocol.keepsZone(address)) {
      return "";
    }
    ZoneId zone = address.timeZone().orElse(ZoneOffset.UTC);
    // As a name, an offset would count westwards.
    return zone instanceof ZoneOffset offset
        ? "SET LOCAL TIME ZONE INTERVAL '" + offset.getTotalSeconds() + " seconds';"
        : "SET LOCAL TIME ZONE " + Quoting.text(zone.getId()) + ";";
  }

  ServerSession beginWriting(Execution execution, boolean oneSnapshot) {
    String begin = oneSnapshot ? "BEGIN ISOLATION LEVEL REPEATABLE READ;" : "BEGIN;";
    return pool.begin(
        execution,
        session ->
            session.execute(begin + settings + "SELECT " + WATCH_CLIENT + ", " + DATE_ORDER));
  }

  /** Begins a transaction for many statements. What each sets for its reads ends with those. */
  HeldSession<ServerSession> hold(Execution execution) {
    return new HeldSession<>(
        beginWriting(execution, true),
        SAVEPOINT + "_reads;" + TEXT_FORMS + SAVEPOINT,
        "ROLLBACK TO lara_reads; RELEASE lara_reads");
  }

  @Override
  public ServerSession begin(Execution execution) {
    return begin(execution, List.of());
  }

  @Override
  public ServerSession begin(Execution execution, List<Table> tables) {
    List<Table> locked = tables.stream().filter(descriptions::isLockable).toList();
    return pool.begin(execution, session -> export(session, locked));
  }

  /** The snapshot is exported at once, since the connection is busy when another query needs it. */
  private State export(ServerSession session, List<Table> locked) throws SQLException {
    String lock = locked.isEmpty() ? "" : "LOCK " + list(locked) + " IN ACCESS SHARE MODE;";
    try (PreparedStatement statement =
        session
            .jdbc()
            .prepareStatement(
                READING
                    + settings
                    + TEXT_FORMS
                    + lock
                    + "SELECT pg_export_snapshot(), "
                    + querySettings
                    + "; "
                    + SAVEPOINT)) {
      boolean rows = statement.execute();
      while (!rows) {
        rows = statement.getMoreResults();
      }
      try (ResultSet result = statement.getResultSet()) {
        result.next();
        State state =
            new State(
                result.getString(1),
                locked.stream()
                    .filter(table -> !descriptions.isParent(table))
                    .map(Table::name)
                    .collect(Collectors.toSet()),
                new Rewrites());
        seen.put(session, state);
        return state;
      }
    }
  }

  /** ONLY leaves a parent's partitions to the query, which locks those that it reads. */
  private static String list(List<Table> tables) {
    return tables.stream()
        .map(table -> "ONLY " + SqlTable.of(table).identifier())
        .distinct()
        .collect(joining(", "));
  }

  /**
   * Only its query could lock a parent's partitions, and might then wait as {@link #join} must not.
   */
  @Override
  public boolean mayJoin(List<Table> tables) {
    return tables.stream().noneMatch(descriptions::isParent);
  }

  /**
   * A server that has no room for another connection, or cannot share the snapshot, is no fault.
   * Nor does this wait for a table: it could queue behind a change that waits for the first
   * session, in a circle that the server cannot see.
   */
  @Override
  public Optional<ServerSession> join(
      ServerSession first, Execution execution, List<Table> tables) {
    State state = seen.get(first);
    if (state == null || alone.contains(first)) {
      return Optional.empty();
    }
    String sql =
        READING
            + adopt(state)
            + "SET LOCAL lock_timeout = '100ms';"
            + tables.stream()
                .map(table -> "SELECT FROM " + list(List.of(table)) + " LIMIT 0;")
                .collect(joining())
            + "SET LOCAL lock_timeout TO DEFAULT; SELECT "
            + querySettings
            + "; "
            + SAVEPOINT;
    Optional<ServerSession> spare = Optional.empty();
    try {
      spare = pool.spare(execution);
      spare.ifPresent(session -> session.begin(execution, unused -> session.execute(sql)));
      spare.ifPresent(session -> seen.put(session, state));
      return spare;
    } catch (LaraException e) {
      spare.ifPresent(ServerSession::close);
      if (!execution.isCancelled()) {
        alone.add(first);
      }
      return Optional.empty();
    }
  }

  /** Whether a reading session's tables are safe from {@link Rewrites}. */
  boolean hasLocked(ServerSession session, List<Table> tables) {
    return requireNonNull(seen.get(session)).locked.containsAll(Lists.map(tables, Table::name));
  }

  /** The guard that all sessions of one snapshot share. */
  Rewrites rewrites(ServerSession session) {
    return requireNonNull(seen.get(session)).rewrites;
  }

  /** What makes a new transaction of another program see what a reading session sees. */
  String adoption(ServerSession session) throws SQLException {
    String zone = session.query("SHOW TimeZone", row -> row.getString(1)).get(0);
    return "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY; "
        + adopt(requireNonNull(seen.get(session)))
        + "SET LOCAL TimeZone = "
        + Quoting.text(zone)
        + ";";
  }

  private String adopt(State state) {
    return "SET TRANSACTION SNAPSHOT " + Quoting.text(state.id) + "; " + settings + TEXT_FORMS;
  }

  @Override
  public void end(ServerSession session) {
    seen.remove(session);
    alone.remove(session);
    session.close();
  }
}
