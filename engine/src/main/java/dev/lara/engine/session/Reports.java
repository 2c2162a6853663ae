package dev.lara.engine.session;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.catalog.Catalog;
import dev.lara.catalog.Relation;
import dev.lara.catalog.StoreSummary;
import dev.lara.catalog.Views;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.engine.cache.FragmentCache;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.statement.Statement;
import dev.lara.language.statement.Text;
import dev.lara.optimizer.reuse.Copies;
import dev.lara.plan.Expr;
import dev.lara.session.Result;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** SHOW and DESCRIBE. */
final class Reports {
  private final Catalog catalog;
  private final RunningQueries running;
  private final FragmentCache cache;
  private final Context context;
  private final List<List<@Nullable Object>> rows = new ArrayList<>();

  private Reports(Catalog catalog, RunningQueries running, FragmentCache cache, Context context) {
    this.cache = cache;
    this.catalog = catalog;
    this.running = running;
    this.context = context;
  }

  static Action plan(
      Statement.Report report,
      Catalog catalog,
      RunningQueries running,
      FragmentCache cache,
      Context context,
      UnaryOperator<LaraException> fitForUser) {
    List<Column> columns = columns(report);
    return new Action() {
      @Override
      public List<Result> run(List<Expr.Literal> parameters, Execution execution) {
        Reports reports = new Reports(catalog, running, cache, context);
        reports.gather(report, fitForUser);
        return List.of(Result.of(columns, reports.rows));
      }

      @Override
      public Optional<Header> header() {
        return Optional.of(Header.of(columns));
      }
    };
  }

  private static List<Column> columns(Statement.Report report) {
    if (report instanceof Statement.Browse browse) {
      return Listings.columns(browse.subject());
    } else if (report instanceof Statement.ShowSetting show) {
      return List.of(text(SessionSettings.Key.named(show.setting()).toString()));
    } else if (report instanceof Statement.ShowCreate) {
      return List.of(text("create_statement"));
    } else if (report instanceof Statement.Describe || report instanceof Statement.DescribeQuery) {
      return ColumnRows.COLUMNS;
    }
    return switch ((Statement.ShowList) report) {
      case STORES ->
          List.of(
              text("name"),
              text("type"),
              text("location"),
              new Column("read_only", DataType.BOOLEAN),
              text("problem"));
      case VIEWS -> List.of(text("name"), new Column("temporary", DataType.BOOLEAN), text("query"));
      case QUERIES ->
          List.of(
              new Column("id", DataType.BIGINT),
              text("user"),
              new Column("started", DataType.TIMESTAMPTZ),
              new Column("seconds", DataType.DOUBLE),
              new Column("rows", DataType.BIGINT),
              text("query"));
      case CACHE ->
          List.of(
              text("store"),
              text("tables"),
              text("kind"),
              text("contents"),
              new Column("rows", DataType.BIGINT),
              new Column("bytes", DataType.BIGINT),
              new Column("age_seconds", DataType.DOUBLE),
              new Column("hits", DataType.BIGINT));
      case ALL -> List.of(text("name"), text("value"));
    };
  }

  private static Column text(String name) {
    return new Column(name, DataType.VARCHAR);
  }

  private void gather(Statement.Report report, UnaryOperator<LaraException> fitForUser) {
    if (report instanceof Statement.Browse browse) {
      rows.addAll(Listings.rows(browse, context.scope(), fitForUser));
    } else if (report instanceof Statement.ShowCreate show) {
      add(definition(context.resolve(show.table())));
    } else if (report instanceof Statement.DescribeQuery describe) {
      describe(shape(context.planResult(describe.query(), Copies.NONE)));
    } else if (report instanceof Statement.ShowSetting show) {
      add(context.settings().show(SessionSettings.Key.named(show.setting())));
    } else if (report instanceof Statement.Describe describe) {
      describe(shape(context.resolve(describe.table())));
    } else {
      switch ((Statement.ShowList) report) {
        case STORES -> stores();
        case VIEWS -> views();
        case CACHE -> cache.list().forEach(this::addCached);
        case QUERIES -> running.visibleTo(context.user()).forEach(this::addQuery);
        case ALL ->
            Arrays.stream(SessionSettings.Key.values())
                .forEach(key -> add(key.toString(), context.settings().show(key)));
      }
    }
  }

  private void add(@Nullable Object... values) {
    rows.add(Arrays.asList(values));
  }

  private void stores() {
    List<String> allowed = context.scope().storeNames();
    catalog.summaries().stream()
        .filter(store -> allowed.contains(store.name()))
        .forEach(this::addStore);
  }

  /** Hosts, paths and the names of variables are an admin's business. */
  private void addStore(StoreSummary store) {
    boolean admin = context.user().isAdmin();
    add(
        store.name(),
        store.type(),
        admin ? store.location() : null,
        store.readOnly(),
        admin ? store.problem().orElse(null) : null);
  }

  private void addQuery(QueryRecord query) {
    add(
        query.id(),
        query.user(),
        query.started().truncatedTo(ChronoUnit.MILLIS),
        query.elapsed().toMillis() / 1000.0,
        query.rows(),
        query.text());
  }

  /**
   * A fragment's text and size can tell of what another user asked, so only an admin sees those.
   */
  private void addCached(FragmentCache.Listed entry) {
    if (entry.tables().stream().allMatch(context.scope()::allows)
        && (entry.columns().isPresent() || context.user().isAdmin())) {
      add(
          entry.tables().get(0).store(),
          entry.tables().stream()
              .map(table -> table.name().toString())
              .distinct()
              .collect(joining(", ")),
          entry.columns().isPresent() ? "table" : "fragment",
          entry.columns().map(names -> String.join(", ", names)).orElse(entry.text()),
          entry.rows(),
          entry.bytes(),
          Duration.between(entry.asOf(), Instant.now()).toMillis() / 1000.0,
          entry.hits());
    }
  }

  private void views() {
    Views views = context.scope().views();
    views
        .names()
        .forEach(name -> add(name, views.isTemporary(name), views.query(name).orElse(null)));
  }

  private void describe(Header header) {
    header.columns().forEach(column -> rows.add(ColumnRows.of(column, header)));
  }

  private String definition(Relation relation) {
    return relation instanceof Relation.Stored stored
        ? DefinitionText.ofTable(stored.table(), shape(stored), context.scope())
        : DefinitionText.ofView(((Relation.View) relation).name(), context.scope());
  }

  private static Header shape(PlannedQuery query) {
    return query
        .header()
        .orElseThrow(
            () ->
                new LaraException(
                    ErrorKind.UNSUPPORTED, "the columns are not known until the program runs"));
  }

  private Header shape(Relation relation) {
    if (relation instanceof Relation.Stored stored) {
      return new Header(
          context.scope().destination(stored.table()).declared(stored.table()).columns(),
          stored.keys(),
          stored.defaults());
    }
    Relation.View view = (Relation.View) relation;
    try {
      return shape(context.plan(new Text(view.text(), Position.START), view.scope()));
    } catch (LaraException e) {
      throw e.withSource(view.text()).withDetail("In the view " + view.name());
    }
  }
}
