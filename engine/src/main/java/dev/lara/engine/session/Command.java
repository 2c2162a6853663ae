package dev.lara.engine.session;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.catalog.Relation;
import dev.lara.catalog.Scope;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.statement.Statement;
import dev.lara.language.statement.StatementReader;
import dev.lara.language.statement.Text;
import dev.lara.plan.Expr;
import dev.lara.session.Prepared;
import dev.lara.session.Result;
import java.security.Signature;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One statement of a session. It keeps the plan of a query or an INSERT for as long as the settings
 * and the meaning of every name in it stay the same.
 */
final class Command implements Prepared {
  /** After this long, tables may have grown enough to call for another plan. */
  private static final Duration PLAN_LIFETIME = Duration.ofMinutes(1);

  private record Plan(Context context, Action action, long madeAt) {}

  private final EngineSession session;
  private final Text text;
  private final String shownText;
  private volatile @Nullable Statement statement;
  private volatile @Nullable Plan plan;

  /** That of the latest attempt to plan, which may have failed. */
  private volatile @Nullable Context attempted;

  /** Null unless the client has prepared the statement. */
  private @Nullable Signature signature;

  private volatile boolean failed;

  Command(EngineSession session, Text text) {
    this.session = session;
    this.text = text;
    this.shownText = RunningQueries.shown(text.content());
  }

  void prepare() {
    try (Execution execution = new Execution()) {
      signature =
          withNewColumns(
              () -> signatureOf(session.block().inTurn(() -> plan(execution, Set.of())).action()));
    } catch (RuntimeException | VirtualMachineError e) {
      throw shown(Faults.translate(e));
    }
  }

  private Signature signatureOf(Action action) {
    return new Signature(
        action.parameterTypes(),
        action.header().map(session.settings().conventions()::present),
        action instanceof Insert insert && insert.isBatchable());
  }

  /** Binds the statement's names, and once more if one may have been unknown only for being new. */
  private <T> T withNewColumns(Supplier<T> binding) {
    try {
      return binding.get();
    } catch (LaraException e) {
      if (!forgetDescriptions(e)) {
        throw e;
      }
      return binding.get();
    }
  }

  /** After an unknown name, has stores drop the descriptions that they kept. Tells if any did. */
  private boolean forgetDescriptions(LaraException error) {
    Context context = attempted;
    return error.kind() == ErrorKind.UNKNOWN_NAME
        && context != null
        && context.scope().forgetDescriptions();
  }

  @Override
  public Signature signature() {
    return requireNonNull(signature);
  }

  @Override
  public Optional<Header> header(List<Expr.Literal> parameters) {
    try (Execution execution = new Execution()) {
      return session
          .block()
          .inTurn(() -> withNewColumns(() -> plan(execution, Set.of()).action().header(parameters)))
          .map(session.settings().conventions()::present);
    } catch (RuntimeException | VirtualMachineError e) {
      throw shown(Faults.translate(e));
    }
  }

  /** Runs an INSERT with rows from elsewhere in place of its query's. */
  long load(String insert, Function<Header, BatchStream> rows, Execution execution) {
    statement = StatementReader.read(insert);
    Insert.Load load = new Insert.Load(rows);
    return run(
        execution,
        Set.of(),
        (action, entry) -> {
          long count = ((Insert) action).load(load, execution);
          entry.addRows(count);
          return count;
        });
  }

  @Override
  public List<Result> execute(List<Expr.Literal> parameters, Execution execution) {
    Plan last = plan;
    return run(
        execution,
        last != null && last.action() instanceof Action.Read read
            ? read.planned().selfChecked(parameters)
            : Set.of(),
        (action, entry) -> {
          checkCount(action, parameters);
          return open(action, parameters, entry, execution);
        });
  }

  @Override
  public List<Long> executeBatch(List<List<Expr.Literal>> runs, Execution execution) {
    return run(
        execution,
        Set.of(),
        (action, entry) -> {
          if (!(action instanceof Insert insert && insert.isBatchable())) {
            throw new LaraException(
                ErrorKind.UNSUPPORTED, "only an INSERT that reads no table is one batch");
          }
          runs.forEach(parameters -> checkCount(action, parameters));
          List<Long> counts = insert.runAll(runs, execution);
          counts.forEach(entry::addRows);
          return counts;
        });
  }

  /**
   * {@code selfChecked} has the tables that the last plan's queries check for changes themselves.
   */
  private <T> T run(
      Execution execution,
      Set<Table> selfChecked,
      BiFunction<Action, RunningQueries.Entry, T> work) {
    RunningQueries.Entry entry = session.register(shownText, execution);
    try {
      execution.checkCancelled();
      execution.start(session.block().started());
      // An engine that is full must still be able to show why, and to make room.
      if (!(statement() instanceof Statement.Kill)
          && !statement().equals(Statement.ShowList.QUERIES)) {
        entry.admit();
      }
      return session
          .block()
          .run(
              statement(),
              session.settings().transactionIdle(),
              () -> attempt(execution, selfChecked, action -> work.apply(action, entry)));
    } catch (RuntimeException | VirtualMachineError e) {
      if (statement == null) {
        session.block().fail(e);
      }
      throw failure(e, entry, execution);
    }
  }

  /** Runs the statement, and again while it only loses races. */
  private <T> T attempt(Execution execution, Set<Table> selfChecked, Function<Action, T> work) {
    TransactionBlock block = session.block();
    // What earlier statements wrote would be lost with a transaction that starts over.
    boolean mayStartOver = block.store().isEmpty();
    try (Retries retries = new Retries()) {
      for (Set<Table> unasked = selfChecked; ; unasked = Set.of()) {
        Plan planned = null;
        try {
          Set<Table> trusted = unasked;
          planned = withNewColumns(() -> plan(execution, trusted));
          return work.apply(planned.action());
        } catch (TransactionBlock.Begun e) {
          execution.checkCancelled();
        } catch (LaraException e) {
          if (planned != null) {
            // A program's names are bound as it runs. It runs again below if its tables changed.
            forgetDescriptions(e);
          }
          if (!mayStartOver) {
            throw e;
          } else if (!unasked.isEmpty()
              && planned != null
              && !execution.isCancelled()
              && e.kind() != ErrorKind.STORE_UNAVAILABLE
              && !isCurrent(planned, execution, Set.of())) {
            // Whatever went wrong, it may have come of a plan for a table that is no longer so.
            continue;
          }
          block.release();
          Optional<Plan> tried = Optional.ofNullable(planned);
          if (!retries.allow(
              e,
              tried.map(Plan::action),
              () ->
                  tried
                      .filter(
                          old ->
                              old.context().transaction().isEmpty()
                                  && !isCurrent(old, execution, Set.of()))
                      .isPresent(),
              execution)) {
            throw e;
          }
        }
      }
    }
  }

  /** Runs the action in a phase of its own, which can end before its results have been read. */
  private List<Result> open(
      Action action,
      List<Expr.Literal> parameters,
      RunningQueries.Entry entry,
      Execution execution) {
    Phase work = new Phase(execution);
    OpenResults open = new OpenResults(execution, work, session.buffers());
    List<Result> results;
    try {
      results =
          action.run(parameters, work.execution()).stream()
              .map(result -> watch(readAhead(result, execution), open, entry, execution))
              .toList();
      if (session.block().store().isPresent()) {
        work.close();
      }
    } catch (RuntimeException | VirtualMachineError e) {
      work.close();
      throw e;
    } finally {
      // Shared this late, it is closed before the stores that the action has opened.
      execution.share(open, OpenResults.class, () -> open);
    }
    entry.handOver(open);
    return results;
  }

  /** A transaction's one connection must be free for its next statement. */
  private Result readAhead(Result result, Execution execution) {
    return result instanceof Result.Rows rows && session.block().store().isPresent()
        ? new Result.Rows(Spool.of(rows.shipment(), session.buffers(), execution))
        : result;
  }

  private Result watch(
      Result result, OpenResults open, RunningQueries.Entry entry, Execution execution) {
    if (result instanceof Result.Rows rows) {
      Shipment counted =
          Shipments.map(
              open.add(rows.shipment()),
              session.settings().conventions().present(rows.shipment().header()),
              batch -> {
                execution.checkCancelled();
                entry.addRows(batch.rows());
                return batch;
              });
      return new Result.Rows(
          Shipments.mapErrors(counted, fault -> failure(fault, entry, execution)));
    }
    entry.addRows(((Result.Count) result).rows());
    return result;
  }

  private LaraException failure(Throwable fault, RunningQueries.Entry entry, Execution execution) {
    LaraException error = Faults.translate(fault);
    try {
      // Cancelling also closes the result, which a reader may notice before it learns why.
      if (error.kind() == ErrorKind.CANCELLED) {
        execution.checkCancelled();
      }
    } catch (LaraException reason) {
      error = reason;
    }
    failed = true;
    Plan last = plan;
    if (error.kind() == ErrorKind.BAD_VALUE && error.position().isEmpty() && last != null) {
      // A store does not say which expression failed, and the statement's text may not show it.
      Scope scope = last.context().scope();
      for (Relation.View view : scope.viewsRead().stream().filter(scope.views()::shows).toList()) {
        error =
            error.withDetail(
                "It may come from the view " + view.name() + ": " + Faults.abridged(view.text()));
      }
    }
    if (error.kind() == ErrorKind.CONFLICT) {
      error = error.withHint("nothing was written; retry the statement, or the whole transaction");
    }
    entry.fail(error.kind());
    return shown(error);
  }

  private LaraException shown(LaraException error) {
    Context context = attempted;
    return Faults.inStatement(
        session.fitForUser(context == null ? error : Redaction.of(error, context)), text);
  }

  /** Whether it only reads, and has done so without an error. */
  boolean isQuery() {
    Plan last = plan;
    return last != null && last.action() instanceof Action.Read && !failed;
  }

  private Statement statement() {
    Statement parsed = statement;
    if (parsed == null) {
      parsed = StatementReader.read(text.content());
      statement = parsed;
    }
    return parsed;
  }

  private synchronized Plan plan(Execution execution, Set<Table> unasked) {
    User user = session.refreshUser();
    if (plan == null || !plan.context().user().equals(user) || !holds(plan, execution, unasked)) {
      Context context = session.newContext(execution);
      attempted = context;
      plan = new Plan(context, session.plan(statement(), context), System.nanoTime());
    }
    return plan;
  }

  private boolean holds(Plan known, Execution execution, Set<Table> unasked) {
    return (known.action() instanceof Action.Read
            || known.action() instanceof Insert
            || known.action() instanceof Modification)
        && known.context().settings().equals(session.settings())
        && !known.context().system().isUsed()
        && known.context().transaction().equals(session.block().store())
        && System.nanoTime() - known.madeAt() < PLAN_LIFETIME.toNanos()
        && isCurrent(known, execution, unasked)
        // A client that prepares a statement has asked not to pay for planning it again.
        && (signature != null || known.context().scope().hasSameStatistics());
  }

  private synchronized boolean isCurrent(Plan known, Execution execution, Set<Table> unasked) {
    try {
      return known.context().scope().renew(execution, unasked);
    } catch (LaraException e) {
      if (e.kind() == ErrorKind.STORE_UNAVAILABLE) {
        throw e;
      }
      // Planning again meets the same fault, and knows its place in the text.
      return false;
    }
  }

  private static void checkCount(Action action, List<Expr.Literal> parameters) {
    int wanted = action.parameterTypes().size();
    if (wanted != parameters.size() && !(parameters.isEmpty() && isPlainExplain(action))) {
      throw new LaraException(
          ErrorKind.ARITY,
          "the statement has "
              + wanted
              + " of the parameter ?, but was given "
              + parameters.size());
    }
  }

  private static boolean isPlainExplain(Action action) {
    return action instanceof Action.Explain explain && !explain.how().analyze();
  }

  @Override
  public void close() {}
}
