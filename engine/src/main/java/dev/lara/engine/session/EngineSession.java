package dev.lara.engine.session;

import dev.lara.adapter.Execution;
import dev.lara.catalog.Catalog;
import dev.lara.catalog.Location;
import dev.lara.catalog.Scope;
import dev.lara.catalog.StoreTransaction;
import dev.lara.catalog.Workspace;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Name;
import dev.lara.engine.cache.FragmentCache;
import dev.lara.engine.prepare.QueryRunner;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.statement.JdbcEscapes;
import dev.lara.language.statement.Script;
import dev.lara.language.statement.Statement;
import dev.lara.language.statement.StatementReader;
import dev.lara.language.statement.Text;
import dev.lara.session.Prepared;
import dev.lara.session.Result;
import dev.lara.session.Session;
import dev.lara.sql.system.SystemCatalog;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A connection to an engine in this process. */
public final class EngineSession implements Session {
  /** It is set and shown like a setting, but is none, since RESET ALL must not commit. */
  private static final String AUTOCOMMIT = "autocommit";

  private final Catalog catalog;
  private final Workspace workspace;
  private final Supplier<QueryRunner> runner;
  private final Buffers buffers;
  private final FragmentCache cache;
  private final RunningQueries running;
  private final Supplier<User> currentUser;
  private volatile User user;
  private volatile SessionSettings settings = SessionSettings.DEFAULT;
  private volatile SessionView.Client client = SessionView.Client.PLAIN;
  private final Runnable onClose;
  private final AtomicBoolean closed = new AtomicBoolean();
  private final TransactionBlock block = new TransactionBlock();
  private final RecentQueries recent = new RecentQueries();

  /** Takes over the workspace, and closes it when the session is closed. */
  public EngineSession(
      Catalog catalog,
      Workspace workspace,
      Supplier<QueryRunner> runner,
      Buffers buffers,
      FragmentCache cache,
      RunningQueries running,
      Supplier<User> currentUser,
      Runnable onClose) {
    this.onClose = onClose;
    this.catalog = catalog;
    this.workspace = workspace;
    this.runner = runner;
    this.buffers = buffers;
    this.cache = cache;
    this.running = running;
    this.currentUser = currentUser;
    this.user = currentUser.get();
  }

  @Override
  public List<Result> execute(String text, Position origin, Execution execution) {
    List<Text> statements = split(text, origin);
    List<Result> results = new ArrayList<>();
    for (Text statement : statements.subList(0, Math.max(0, statements.size() - 1))) {
      // A later statement may change what an earlier one reads, so its rows are read first.
      try (Phase phase = new Phase(execution)) {
        for (Result result : new Command(this, statement).execute(List.of(), phase.execution())) {
          results.add(
              result instanceof Result.Rows rows
                  ? new Result.Rows(Spool.of(rows.shipment(), buffers, execution))
                  : result);
        }
      }
    }
    if (!statements.isEmpty()) {
      Text last = statements.get(statements.size() - 1);
      results.addAll(
          recent
              .take(last, execution, () -> new Command(this, last))
              .execute(List.of(), execution));
    }
    return results;
  }

  @Override
  public Prepared prepare(String text) {
    List<Text> statements = split(text, Position.START);
    if (statements.size() != 1) {
      throw new LaraException(
          ErrorKind.SYNTAX,
          "a prepared statement is one statement, but the text has " + statements.size());
    }
    Command command = new Command(this, statements.get(0));
    command.prepare();
    return command;
  }

  /**
   * Inserts rows that a client sends, all or none.
   *
   * @param text the statement to list and to log
   * @param insert an INSERT of NULLs into the columns that the rows have
   * @param rows gives them in the types of a header. It is called at most once
   */
  public long load(
      String text, String insert, Function<Header, BatchStream> rows, Execution execution) {
    return new Command(this, new Text(text, Position.START)).load(insert, rows, execution);
  }

  /** Logs a statement that failed before it could run. */
  public void logFailure(String text, ErrorKind kind) {
    try (Execution execution = new Execution()) {
      register(RunningQueries.shown(text), execution).fail(kind);
    }
  }

  /** The session's transaction, for a protocol that reports and steers it. */
  public Transactions transactions() {
    return block;
  }

  /** The settings as SHOW ALL gives them, without running a statement. */
  public Map<String, String> settingValues() {
    Map<String, String> values = new LinkedHashMap<>();
    for (SessionSettings.Key key : SessionSettings.Key.values()) {
      values.put(key.toString(), settings.show(key));
    }
    return values;
  }

  /** The name that a setting has there, given any spelling of it. */
  public String settingName(String name) {
    return SessionSettings.Key.named(new Text(name, Position.START)).toString();
  }

  /** Drops the connection's own tables and views. */
  public void emptyTemp() {
    List<String> drops = new ArrayList<>();
    try (Execution execution = new Execution()) {
      Scope scope = newContext(execution).scope();
      scope.views().names().stream()
          .filter(scope.views()::isTemporary)
          .forEach(scope.views()::drop);
      scope
          .tablesIn(Location.TEMP)
          .forEach(table -> drops.add("DROP TABLE temp." + Name.quote(table.name())));
    }
    drops.forEach(this::rows);
  }

  /** Changes a setting as SET does, without running a statement. */
  public void set(String name, String value) {
    try (Execution execution = new Execution()) {
      Optional<Text> setting = Optional.of(new Text(name, Position.START));
      perform(
          new Statement.SetSetting(setting, List.of(new Text(value, Position.START))),
          newContext(execution),
          execution);
    } catch (LaraException e) {
      throw fitForUser(e);
    }
  }

  /** Gives the system catalog the database that a client named, and its protocol's settings. */
  public void describeClient(String database, Supplier<Map<String, String>> protocolSettings) {
    client = new SessionView.Client(database, protocolSettings);
  }

  public ZoneId timeZone() {
    return settings.query().timeZone();
  }

  private static List<Text> split(String text, Position origin) {
    StatementReader.checkLength(text);
    return Script.split(text).stream()
        .map(part -> new Text(JdbcEscapes.expand(part.content()), part.start().within(origin)))
        .toList();
  }

  @Override
  public boolean isAlive(Duration patience) {
    return !closed.get();
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      try (workspace) {
        block.release();
      } finally {
        onClose.run();
      }
    }
  }

  /** Looks the user up again, whose role and rights may have changed since the last statement. */
  public User refreshUser() {
    User now = currentUser.get();
    user = now;
    return now;
  }

  Buffers buffers() {
    return buffers;
  }

  SessionSettings settings() {
    return settings;
  }

  TransactionBlock block() {
    return block;
  }

  /** Hosts, users and paths are an admin's business, in errors as in SHOW STORES. */
  public LaraException fitForUser(LaraException error) {
    return settings.conventions().present(user.isAdmin() ? error : catalog.conceal(error));
  }

  RunningQueries.Entry register(String shownText, Execution execution) {
    return running.register(user, shownText, execution);
  }

  Context newContext(Execution execution) {
    if (closed.get()) {
      throw new LaraException(ErrorKind.CANCELLED, "the connection is closed");
    }
    SessionSettings now = settings;
    Optional<StoreTransaction> transaction = block.store();
    Scope scope = workspace.scope(now.searchPath(), transaction, execution);
    return new Context(
        user,
        now,
        scope,
        new SystemCatalog(
            scope,
            new SessionView(user, now, client, catalog, runner),
            () -> runner.get().objectIds()),
        runner,
        buffers,
        workspace,
        block,
        transaction);
  }

  Action plan(Statement statement, Context context) {
    if (statement instanceof Statement.Select select) {
      return new Action.Read(
          context.planResult(select.query(), StatementCopies.of(context, cache)));
    } else if (statement instanceof Statement.Insert insert) {
      return new Insert(insert, context);
    } else if (statement instanceof Statement.Change change) {
      return Modification.of(change.text(), context);
    } else if (statement instanceof Statement.CreateTable create) {
      return new CreateTable(create, context);
    } else if (statement instanceof Statement.ShowSetting show
        && show.setting().content().equals(AUTOCOMMIT)) {
      return (parameters, execution) ->
          List.of(
              Result.of(
                  List.of(new Column(AUTOCOMMIT, DataType.VARCHAR)),
                  List.of(List.of(block.isOpen() ? "off" : "on"))));
    } else if (statement instanceof Statement.Report report) {
      return Reports.plan(report, catalog, running, cache, context, this::fitForUser);
    } else if (statement instanceof Statement.Explain explain) {
      Action explained = plan(explain.statement(), context);
      if (explained.query().isEmpty()) {
        throw new LaraException(
            ErrorKind.UNSUPPORTED, "the statement has no query, and so no plan");
      }
      return new Action.Explain(explain, explained, context.scope());
    }
    return (parameters, execution) -> {
      perform(statement, context, execution);
      return List.of(new Result.Count(0));
    };
  }

  private void perform(Statement statement, Context context, Execution execution) {
    if (statement instanceof Statement.StoreChange change) {
      Definitions.changeStore(change, catalog, context, execution);
    } else if (statement instanceof Statement.DropTable drop) {
      Definitions.dropTable(drop, context, execution);
    } else if (statement instanceof Statement.Truncate truncate) {
      Definitions.truncate(truncate, context, execution);
    } else if (statement instanceof Statement.RenameTable rename) {
      Definitions.renameTable(rename, context, execution);
    } else if (statement instanceof Statement.Transaction transaction) {
      block.perform(transaction, execution);
    } else if (statement instanceof Statement.SetSetting set
        && set.setting().filter(name -> name.content().equals(AUTOCOMMIT)).isPresent()) {

      block.setAutocommit(
          set.values().isEmpty() || SessionSettings.flag(AUTOCOMMIT, set.values().get(0).content()),
          execution);
    } else if (statement instanceof Statement.CreateView create) {
      Definitions.createView(create, context);
    } else if (statement instanceof Statement.DropView drop) {
      Definitions.dropView(drop, context);
    } else if (statement instanceof Statement.Materialized change) {
      MaterializedStatements.perform(change, context, execution);
    } else if (statement instanceof Statement.ClearCache) {
      context.require(Role.WRITER, "CLEAR CACHE");
      cache.clear(context.scope()::allows);
    } else if (statement instanceof Statement.Analyze analyze) {
      Analyzer.analyze(analyze.table(), context, execution);
    } else if (statement instanceof Statement.Kill kill) {
      running.kill(kill.query(), user);
    } else {
      Statement.SetSetting set = (Statement.SetSetting) statement;
      settings =
          set.setting()
              .map(
                  name ->
                      settings.with(
                          SessionSettings.Key.named(name),
                          set.values(),
                          context.scope(),
                          () -> sites(context.scope())))
              .orElse(SessionSettings.DEFAULT);
    }
  }

  private List<String> sites(Scope scope) {
    return Stream.of(
            List.of("hub", Catalog.TEMP), runner.get().computeSiteNames(), scope.storeNames())
        .flatMap(List::stream)
        .distinct()
        .toList();
  }
}
