package dev.lara.adapter.gremlin;

import dev.lara.adapter.Execution;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.Translation;
import dev.lara.adapter.gremlin.client.GremlinClient;
import dev.lara.adapter.gremlin.client.GremlinSettings;
import dev.lara.adapter.gremlin.client.Requests;
import dev.lara.adapter.gremlin.read.TraversalQuery;
import dev.lara.adapter.gremlin.schema.GraphSchema;
import dev.lara.adapter.gremlin.schema.GraphTable;
import dev.lara.adapter.gremlin.write.GraphWrites;
import dev.lara.data.Shipment;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** One graph of a Gremlin Server, in which each label of vertices or of edges is a table. */
final class GremlinStore implements Store {
  private final StoreConfig config;
  private final GremlinClient client;
  private final GraphSchema schema;
  private final GraphWrites writes;

  GremlinStore(StoreConfig config) {
    GremlinSettings settings = new GremlinSettings(config);
    this.config = config;
    this.client = new GremlinClient(settings);
    this.schema = new GraphSchema(config, client, settings.surveyLifetime());
    this.writes = new GraphWrites(config, client, schema);
  }

  @Override
  public String name() {
    return config.name();
  }

  /** Like such a server, it is quick to find what has a known key, and slow to scan. */
  @Override
  public SiteKind kind() {
    return SiteKind.KEY_VALUE_SERVER;
  }

  @Override
  public void ping() {
    client.list(Requests.G.inject(0));
  }

  @Override
  public List<TableName> tables() {
    return schema.names().stream().map(TableName::of).toList();
  }

  @Override
  public Optional<Table> describe(TableName name) {
    return name.schema().isEmpty() ? schema.describe(name.name()) : Optional.empty();
  }

  @Override
  public boolean forgetDescription(Table table) {
    boolean wasKept = schema.isKept(table);
    if (wasKept) {
      schema.forget(GraphTable.of(table).label());
    }
    return wasKept;
  }

  @Override
  public TableStatistics statistics(Table table) {
    return schema.statistics(table);
  }

  @Override
  public Translation translate(Plan plan) {
    return TraversalQuery.of(plan, client::during, schema);
  }

  @Override
  public long create(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    return writes.create(name, rows, options, execution);
  }

  @Override
  public long insert(Table table, Shipment rows, Execution execution) {
    return writes.insert(table, rows, execution);
  }

  @Override
  public Set<String> finerColumns(Table table) {
    return GraphTable.of(table).finerColumns();
  }

  @Override
  public void drop(Table table) {
    try (Execution execution = new Execution()) {
      drop(table, execution);
    }
  }

  @Override
  public void drop(Table table, Execution execution) {
    writes.drop(table, execution);
  }

  @Override
  public void close() {
    client.close();
  }
}
