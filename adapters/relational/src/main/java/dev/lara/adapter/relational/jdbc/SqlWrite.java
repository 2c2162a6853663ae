package dev.lara.adapter.relational.jdbc;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeWrite;
import dev.lara.adapter.Write;
import dev.lara.adapter.relational.sql.Origin;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.data.Batch;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.plan.Plan;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Chooses how a SQL store runs a write, and runs it. From the cheapest, the ways are: a plain
 * UPDATE or DELETE; one statement over a query; a query into a temporary table, and then a
 * statement for each clause; and a statement over rows that Lara sends.
 */
public abstract class SqlWrite<S extends Session> {
  /** The temporary table that holds a source. */
  protected static final String STAGE = "lara_changes";

  protected final Write write;
  protected final WriteText text;

  protected SqlWrite(WriteText text) {
    this.write = text.write;
    this.text = text;
  }

  /**
   * Does work in a transaction, which is its own unless the store is within one.
   *
   * @param readsFirst whether the work reads rows in one step and changes them in another
   */
  protected abstract long transact(
      Execution execution, boolean readsFirst, Session.Question<S, Long> work);

  /** Makes a source of sent rows, in their order. */
  protected abstract String stage(S session, Shipment rows, Execution execution)
      throws SQLException;

  /** Makes a source of a query's rows. */
  protected String stage(S session, String query, int width) throws SQLException {
    session.execute("CREATE TEMP TABLE " + STAGE + " AS " + query);
    return STAGE;
  }

  /** Removes the temporary table of a source. */
  protected void unstage(S session, String source) throws SQLException {
    session.execute("DROP TABLE " + source);
  }

  protected abstract Cursor.Reader reader(S session, SqlStatement statement);

  /** Runs a statement that changes rows, and counts them. */
  protected long count(S session, String sql) throws SQLException {
    return session.execute(sql);
  }

  /** Whether an UPDATE or a DELETE can have a query of its own table as its source. */
  protected boolean joinsQueries() {
    return true;
  }

  public final Optional<NativeWrite> translate(Plan plan) {
    Write.Clause first = write.clauses().get(0);
    if (first.upsert().isPresent() && first.upsert().flatMap(text::onConflict).isEmpty()) {
      return Optional.empty();
    }
    return plan instanceof Plan.Input input
        ? Optional.of(overSentRows(input.types()))
        : inStore(plan);
  }

  /** The write without any row leaving the store, if that can be done. */
  protected Optional<NativeWrite> inStore(Plan plan) {
    boolean inserts =
        write.clauses().stream().allMatch(clause -> clause.kind() == Write.Kind.INSERT);
    Optional<NativeWrite> direct = text.direct(plan).map(sql -> statement(sql, false));
    if (direct.isPresent()
        || (!inserts && write.target().columns().isEmpty())
        || write.clauses().stream()
            .anyMatch(clause -> clause.kind() == Write.Kind.INSERT && clause.columns().isEmpty())) {
      return direct;
    }
    return SqlStatement.write(plan, write.table().store(), text.dialect)
        .filter(query -> text.takes(query.columns()::get))
        .flatMap(
            query -> {
              if (inserts && !write.numbered()) {
                return Optional.of(statement(text.insert(query), false));
              }
              String named = query.select((i, value) -> value.text() + " AS " + WriteText.field(i));
              List<Sql> fields = WriteText.fields(query.types(), Origin.COMPUTED);
              return write.numbered() || !joinsQueries()
                  ? overQuery(named, fields)
                  : Optional.of(statement(text.of(0, "(" + named + ")", fields), true));
            });
  }

  private NativeWrite statement(String sql, boolean readsFirst) {
    return running(sql, readsFirst, (session, run) -> apply(session, sql, run.returned));
  }

  /** Runs a query once, and then each clause on its rows. */
  protected Optional<NativeWrite> overQuery(String query, List<Sql> fields) {
    String shown =
        STAGE
            + " AS "
            + query
            + ";\n"
            + write.order().stream()
                .map(number -> text.of(number, STAGE, fields))
                .collect(joining(";\n"));
    return Optional.of(
        running(
            "CREATE TEMP TABLE " + shown,
            true,
            (session, run) -> {
              String source = stage(session, query, fields.size());
              if (write.numbered()
                  && !session
                      .query(
                          "SELECT 1 FROM " + source + " WHERE " + isAmbiguous() + " LIMIT 1",
                          row -> true)
                      .isEmpty()) {
                throw write.ambiguity();
              }
              long count = 0;
              for (int number : write.order()) {
                count += apply(session, text.of(number, source, fields), run.returned);
              }
              unstage(session, source);
              return count;
            }));
  }

  protected static String isAmbiguous() {
    return WriteText.field(0) + " = " + Write.AMBIGUOUS;
  }

  private NativeWrite overSentRows(List<DataType> types) {
    List<Sql> fields = WriteText.fields(types, Origin.SHIPPED);
    return running(
        text.of(0, "input", fields),
        false,
        (session, run) -> {
          Shipment rows = run.input.orElseThrow();
          long count = 0;
          if (types.isEmpty()) {
            for (long row = 0; row < rows.rowCount().orElseThrow(); row++) {
              run.execution.checkCancelled();
              count += apply(session, text.of(0, "", fields), run.returned);
            }
            return count;
          }
          String source = stage(session, rows, run.execution);
          count = applyToSent(session, source, fields, run.returned);
          unstage(session, source);
          return count;
        });
  }

  protected long applyToSent(S session, String source, List<Sql> fields, Consumer<Batch> returned)
      throws SQLException {
    return apply(session, text.of(0, source, fields), returned);
  }

  protected final long apply(S session, String sql, Consumer<Batch> returned) throws SQLException {
    return write.returning().isEmpty()
        ? count(session, sql)
        : read(session, text.returning(sql + " RETURNING ", ""), returned);
  }

  protected final long read(S session, SqlStatement statement, Consumer<Batch> returned)
      throws SQLException {
    Cursor.Reader reader = reader(session, statement);
    long count = 0;
    try {
      reader.start();
      for (Batch batch = reader.read(); batch != null; batch = reader.read()) {
        returned.accept(batch);
        count += batch.rows();
      }
      return count;
    } finally {
      Quietly.run(reader::close);
    }
  }

  /** What {@link NativeWrite#run} is given. */
  protected record Run(Execution execution, Optional<Shipment> input, Consumer<Batch> returned) {}

  protected interface Work<S> {
    long run(S session, Run run) throws SQLException;
  }

  protected final NativeWrite running(String shown, boolean readsFirst, Work<S> work) {
    return new NativeWrite() {
      @Override
      public String text() {
        return shown;
      }

      @Override
      public long run(Execution execution, Optional<Shipment> input, Consumer<Batch> returned) {
        Run run = new Run(execution, input, returned);
        return Writes.namingNullKeys(
            write.table().header().keys(),
            write.table().toString(),
            () -> transact(execution, readsFirst, session -> work.run(session, run)));
      }
    };
  }
}
