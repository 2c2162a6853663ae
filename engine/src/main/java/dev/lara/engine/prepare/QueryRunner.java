package dev.lara.engine.prepare;

import dev.lara.adapter.ComputeSiteFactory;
import dev.lara.adapter.Execution;
import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.Site;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.catalog.Namespace;
import dev.lara.data.BatchStream;
import dev.lara.engine.exec.Bindings;
import dev.lara.engine.exec.Executor;
import dev.lara.engine.exec.Profile;
import dev.lara.engine.program.FunctionSite;
import dev.lara.engine.program.PreparedProgram;
import dev.lara.engine.query.Query;
import dev.lara.engine.query.QueryContext;
import dev.lara.engine.query.Settings;
import dev.lara.hub.Hub;
import dev.lara.language.bind.EmbeddedPrograms;
import dev.lara.optimizer.cost.RowCounts;
import dev.lara.optimizer.reuse.Copies;
import dev.lara.sql.SqlQuery;
import dev.lara.sql.system.ObjectIds;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Prepares the queries of one engine. It is used by many connections at once. */
public final class QueryRunner implements AutoCloseable {
  private final Hub hub;
  private final ObjectIds objectIds = new ObjectIds();
  private final Executor executor;
  private final List<Site> computeSites;
  private final Map<ZoneId, Scalars> scalars = new ConcurrentHashMap<>();

  public QueryRunner(Hub hub) {
    this(hub, MemoryBudget.ofHeap());
  }

  /** A runner whose compute sites share a budget. */
  public QueryRunner(Hub hub, MemoryBudget memory) {
    this.hub = hub;
    this.executor = new Executor(hub, memory);
    this.computeSites =
        Stream.concat(
                ServiceLoader.load(ComputeSiteFactory.class, QueryRunner.class.getClassLoader())
                    .stream()
                    .map(provider -> provider.get().create(memory)),
                Stream.of(new FunctionSite(hub, executor)))
            .toList();
  }

  /** The names that {@code disabled_rules} takes. */
  public static Set<String> ruleNames() {
    return QueryContext.ruleNames();
  }

  /** The OIDs that all connections to the engine see. */
  public ObjectIds objectIds() {
    return objectIds;
  }

  public Hub hub() {
    return hub;
  }

  public RowCounts rowCounts() {
    return executor.rowCounts();
  }

  public List<String> computeSiteNames() {
    return computeSites.stream().map(Site::name).toList();
  }

  /** Parses a SQL query, or {@code LARA { ... }}. */
  public Query prepare(String text, Namespace namespace, Settings settings) {
    return prepare(text, namespace, settings, UnaryOperator.identity());
  }

  /** The same, with a change to the query if it is SQL. */
  public Query prepare(
      String text, Namespace namespace, Settings settings, UnaryOperator<SqlQuery> change) {
    return prepare(text, context(namespace, settings), change);
  }

  /**
   * The same for a query that is a whole statement, with what may answer in place of its tables.
   */
  public Query prepareResult(
      String text,
      Namespace namespace,
      Settings settings,
      UnaryOperator<SqlQuery> change,
      Copies copies) {
    return prepare(text, context(namespace, settings).forResult(copies), change);
  }

  private static Query prepare(String text, QueryContext context, UnaryOperator<SqlQuery> change) {
    return EmbeddedPrograms.isProgram(text)
        ? PreparedProgram.of(text, context)
        : new SqlOrProgram(change.apply(SqlQuery.parse(text)), List.of(), context);
  }

  public Query prepare(SqlQuery sql, Namespace namespace, Settings settings) {
    return new SqlOrProgram(sql, List.of(), context(namespace, settings));
  }

  /** Plans and runs an expression that the engine has put together itself. */
  public BatchStream stream(
      LaraRel expression, Namespace namespace, Settings settings, Execution execution) {
    QueryContext context = context(namespace, settings);
    return executor.stream(
        context.newPlanner().plan(expression, context.newRuleLog(execution)),
        Bindings.of(List.of(), context.scalars().coercions(), execution),
        execution,
        Profile.discarding());
  }

  private QueryContext context(Namespace namespace, Settings settings) {
    return new QueryContext(
        namespace,
        settings,
        scalars.computeIfAbsent(settings.timeZone(), Scalars::new),
        hub,
        computeSites,
        executor);
  }

  @Override
  public void close() {
    executor.close();
  }
}
