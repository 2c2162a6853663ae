package dev.lara.server.postgres;

import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.engine.session.User;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.jdbc.Run;
import dev.lara.plan.Expr;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A statement with its parameters, and how far its client has read the result. */
final class Portal implements AutoCloseable {
  private final Backend backend;
  private final ParsedStatement statement;
  private final List<Expr.Literal> parameters;
  private final List<Format> formats;
  private final Run run;
  private List<Utility.Outcome> outcomes = List.of();
  private boolean started;
  private boolean finished;
  private boolean held;
  private boolean committed;

  /** Whom a cursor was declared for. */
  private Optional<User> owner = Optional.empty();

  private @Nullable Slicer rows;

  Portal(
      Backend backend,
      ParsedStatement statement,
      List<Expr.Literal> parameters,
      List<Format> formats) {
    this.backend = backend;
    this.statement = statement;
    this.parameters = parameters;
    this.formats = formats;
    this.run = backend.newRun();
  }

  ParsedStatement statement() {
    return statement;
  }

  /** Notes that its transaction has committed, and tells whether the portal stays. */
  boolean outliveTransaction() {
    committed = held;
    return held;
  }

  boolean isCommitted() {
    return committed;
  }

  /** Gives the parameters to one who runs the statement in the portal's place. */
  List<Expr.Literal> handOver() {
    checkNotFinished();
    finished = true;
    return parameters;
  }

  private void checkNotFinished() {
    if (finished) {
      throw Errors.badValue("55000", "the portal has already run");
    }
  }

  /** Runs the statement, unless it has run, and gives its one outcome. */
  private Utility.Outcome start() {
    backend.cancellation().watch(run);
    if (!started) {
      started = true;
      outcomes = statement.execute(parameters, run);
    }
    if (outcomes.size() != 1) {
      throw Errors.unsupported(
              "the program has " + outcomes.size() + " outputs, but a portal has one")
          .withHint("send it as a simple query");
    }
    Utility.Outcome outcome = outcomes.get(0);
    if (rows == null && outcome.rows().isPresent()) {
      statement.checkResultTypes(outcome.rows().get().header());
      rows = new Slicer(outcome.rows().get(), run::close);
    }
    return outcome;
  }

  /** Answers Describe. A query starts for it, since only then are a program's columns certain. */
  void describe() {
    Optional<Header> header =
        started || statement.onlyReads()
            ? start().rows().map(Shipment::header)
            : statement.header(parameters);
    header.ifPresent(statement::checkResultTypes);
    RowWriter.describe(header, formats, backend.out());
  }

  /** Answers Execute. */
  void execute(long rowLimit) {
    if (statement.isEmpty()) {
      backend.out().send('I');
      return;
    }
    checkNotFinished();
    Utility.Outcome outcome = start();
    finished = rows == null;
    long sent = rows == null ? 0 : send(rows.next(rowLimit));
    if (sent == rowLimit) {
      backend.out().send('s');
    } else {
      close();
      backend.out().commandComplete(outcome.tag().apply(sent));
    }
  }

  /** Answers one statement of a simple query, with a table for each output. */
  void executeAll() {
    for (Utility.Outcome outcome : statement.execute(parameters, run)) {
      long sent = 0;
      if (outcome.rows().isPresent()) {
        RowWriter.describe(outcome.rows().map(Shipment::header), formats, backend.out());
        sent = send(outcome.rows().get());
      }
      backend.out().commandComplete(outcome.tag().apply(sent));
    }
  }

  private long send(Shipment table) {
    RowWriter writer = new RowWriter(table.header(), formats, backend.session().timeZone());
    return Slicer.forEachRow(table, (batch, row) -> writer.send(batch, row, backend.out()));
  }

  /** Makes it a cursor, whose query starts now. */
  void declare(boolean hold) {
    fetch(0);
    held = hold;
    owner = Optional.of(backend.session().refreshUser());
  }

  /** The next rows, up to a number. */
  Shipment fetch(long count) {
    if (owner.filter(user -> !user.equals(backend.session().refreshUser())).isPresent()) {
      throw new LaraException(
          ErrorKind.DENIED, "the user's rights have changed since the cursor was declared");
    }
    start();
    if (rows == null) {
      throw Errors.unsupported("the statement gives no rows").withHint("add RETURNING");
    }
    return rows.next(count);
  }

  boolean hasSentRows() {
    return rows != null && rows.hasGivenRows();
  }

  @Override
  public void close() {
    run.close();
  }
}
