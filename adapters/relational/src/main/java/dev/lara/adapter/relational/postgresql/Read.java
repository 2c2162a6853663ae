package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NotedStream;
import dev.lara.adapter.Table;
import dev.lara.adapter.relational.jdbc.Cursor;
import dev.lara.adapter.relational.jdbc.MergedStreams;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Shipments;
import dev.lara.adapter.relational.jdbc.Snapshot;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;

/** One run of a query, whole or in parts, in its statement's snapshot. */
final class Read {
  /** The parts' rows are held in the heap, so past this the forecast is given up as wrong. */
  private static final long MOST_ROWS_HELD = 10 * ReadPlanner.MOST_ROWS_RETURNED;

  /** No fragment has this id. */
  private static final int PARTS_ID = Integer.MAX_VALUE;

  private final String store;
  private final PostgresTransactions transactions;
  private final Snapshot<ServerSession> snapshot;
  private final Plan plan;
  private final List<Table> tablesRead;
  private final Map<Integer, Shipment> inputs;
  private final Map<Integer, String> tables = new ConcurrentHashMap<>();
  private final Map<Integer, String> arrays = new ConcurrentHashMap<>();

  /** The inputs must lie in the heap. */
  Read(
      String store,
      PostgresTransactions transactions,
      Execution execution,
      Plan plan,
      Map<Integer, Shipment> inputs) {
    this.store = store;
    this.transactions = transactions;
    this.snapshot = Snapshot.of(transactions, execution);
    this.plan = plan;
    this.tablesRead = Lists.map(Plans.find(plan, Plan.Scan.class), Plan.Scan::table);
    this.inputs = new HashMap<>(inputs);
  }

  BatchStream whole(SqlStatement statement) {
    return snapshot.open(tablesRead, reader(statement));
  }

  /** Runs a query that may be worth tuning or dividing. */
  BatchStream large(SqlStatement statement, Session.Question<ServerSession, Capacity> server) {
    Optional<ReadPlanner.Choice> chosen =
        snapshot.ask(tablesRead, session -> choose(session, server));
    if (chosen.isEmpty()) {
      return whole(statement);
    }
    ReadPlanner.Choice choice = chosen.get();
    return inParts(choice).orElseGet(() -> open(choice.whole(), choice.tuning()));
  }

  private Optional<ReadPlanner.Choice> choose(
      ServerSession session, Session.Question<ServerSession, Capacity> server) throws SQLException {
    try {
      return new ReadPlanner(session, trial -> write(trial).map(this::bind))
          .choose(plan, rowsSent(plan), server);
    } catch (SQLException e) {
      // The statement's other queries would fail too, and might be the first to say so.
      session.tidy(() -> session.execute(PostgresTransactions.RESTORE));
      throw e;
    }
  }

  private Optional<BatchStream> inParts(ReadPlanner.Choice choice) {
    if (choice.parts().isEmpty()) {
      return Optional.empty();
    }
    Supplier<BatchStream> parts =
        () ->
            MergedStreams.open(
                Lists.<Plan, Supplier<BatchStream>>map(
                    choice.parts(), part -> () -> open(part, choice.tuning().serial())));
    long sentAgain = (choice.parts().size() - 1) * rowsSent(choice.parts().get(0));
    String note = "was read in " + choice.parts().size() + " parts";
    if (choice.finish().isEmpty()) {
      return Optional.of(new NotedStream(parts.get(), note, sentAgain));
    }
    Plan.Input returned = new Plan.Input(PARTS_ID, choice.parts().get(0).types());
    return write(choice.finish().get().apply(returned))
        .flatMap(
            finish ->
                hold(parts, returned.types())
                    .map(
                        rows -> {
                          inputs.put(PARTS_ID, rows);
                          return new NotedStream(
                              whole(finish), note, sentAgain + 2 * rows.rowCount().orElseThrow());
                        }));
  }

  /** Nothing if the rows are too many, or hold a value that only the server can, such as NaN. */
  private static Optional<Shipment> hold(Supplier<BatchStream> source, List<DataType> types) {
    List<Batch> batches = new ArrayList<>();
    try (BatchStream rows = source.get()) {
      long count = 0;
      for (Batch batch = rows.next(); batch != null; batch = rows.next()) {
        batches.add(batch);
        count += batch.rows();
        if (count > MOST_ROWS_HELD) {
          return Optional.empty();
        }
      }
    } catch (LaraException e) {
      if (e.kind() != ErrorKind.BAD_VALUE) {
        throw e;
      }
      return Optional.empty();
    }
    return Optional.of(
        Shipment.of(Header.of(Lists.map(types, type -> new Column("", type))), batches));
  }

  private long rowsSent(Plan query) {
    return Plans.find(query, Plan.Input.class).stream()
        .distinct()
        .mapToLong(input -> Shipments.of(input, inputs).rowCount().orElseThrow())
        .sum();
  }

  private BatchStream open(Plan query, Tuning tuning) {
    Function<ServerSession, Cursor.Reader> reader = reader(write(query).orElseThrow());
    return snapshot.open(
        tablesRead,
        session -> reader.apply(session).after(() -> session.execute(tuning.statements())));
  }

  private Function<ServerSession, Cursor.Reader> reader(SqlStatement statement) {
    String sql = bind(statement);
    return session ->
        new CopyReader(
            session,
            sql,
            new CopyDecoder(statement.columns(), store),
            () -> {
              if (!transactions.hasLocked(session, tablesRead)) {
                transactions.rewrites(session).check(session, store);
              }
            });
  }

  private Optional<SqlStatement> write(Plan query) {
    return SqlStatement.write(query, store, PostgresDialect.of(query));
  }

  private String bind(SqlStatement statement) {
    return statement.bind(
        written(tables, PostgresDialect::inputQuery),
        written(arrays, PostgresDialect::keyArray),
        PostgresDialect.POSTGRES::output);
  }

  private Function<Plan.Input, String> written(
      Map<Integer, String> known, BiFunction<Plan.Input, Shipment, String> form) {
    return input ->
        known.computeIfAbsent(input.id(), id -> form.apply(input, Shipments.of(input, inputs)));
  }
}
