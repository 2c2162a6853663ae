package dev.lara.adapter.gremlin.write;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.gremlin.client.GremlinClient;
import dev.lara.adapter.gremlin.client.Requests;
import dev.lara.adapter.gremlin.client.WriteSession;
import dev.lara.adapter.gremlin.read.TraversalQuery;
import dev.lara.adapter.gremlin.schema.Element;
import dev.lara.adapter.gremlin.schema.Field;
import dev.lara.adapter.gremlin.schema.GraphSchema;
import dev.lara.adapter.gremlin.schema.GraphTable;
import dev.lara.adapter.gremlin.schema.Source;
import dev.lara.adapter.gremlin.schema.TableDescriptor;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.IntStream;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversal;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.__;

/**
 * CREATE TABLE, INSERT and DROP TABLE. Each is one transaction where the graph has those, and
 * otherwise takes back what it has written if it fails.
 */
public final class GraphWrites {
  private static final int MOST_DROPPED_PER_REQUEST = 50_000;
  private static final long LOCK_PATIENCE_MILLIS = 50;

  private final StoreConfig config;
  private final GremlinClient client;
  private final GraphSchema schema;

  /** A graph locks no key that is absent, and TinkerGraph breaks under two writers. */
  private final ReentrantLock writing = new ReentrantLock();

  public GraphWrites(StoreConfig config, GremlinClient client, GraphSchema schema) {
    this.config = config;
    this.client = client;
    this.schema = schema;
  }

  public long create(
      TableName name, Shipment shipment, Map<String, String> options, Execution execution) {
    checkWritable();
    List<TableDescriptor> layouts =
        new NewTable(config.name(), name.name(), shipment.header(), options).layouts();
    TableDescriptor best = layouts.get(0);
    try (StagedRows rows =
            StagedRows.of(config.name() + "." + name, shipment, best.keys(), execution);
        Execution.Resource unused = lock(execution)) {
      checkFree(best, rows.table(), execution);
      try {
        create(best, rows, execution);
      } catch (LaraException e) {
        boolean mayBeForIds =
            Set.of(ErrorKind.DUPLICATE_KEY, ErrorKind.BAD_VALUE, ErrorKind.STORE_ERROR)
                .contains(e.kind());
        if (mayBeForIds && layouts.size() > 1 && !e.isAfterPartialWrite()) {
          // Other vertices have these ids, or the graph takes none of their type.
          create(layouts.get(1), rows, execution);
        } else {
          throw mayBeForIds && best.element() == Element.EDGE
              ? e.withHint(
                  "columns src and dst make a table of edges; OPTIONS (element 'vertex') writes each row as a vertex")
              : e;
        }
      }
      return rows.count();
    }
  }

  private void checkFree(TableDescriptor descriptor, String table, Execution execution) {
    schema.forget(descriptor.name());
    if (schema.describe(descriptor.name()).isPresent()) {
      throw exists(table);
    } else if (descriptor.isAttached()) {
      GraphTraversal<?, ?> taken =
          Element.VERTEX
              .labelled(descriptor.label())
              .properties(descriptor.table(Optional.empty()).propertyKeys());
      for (Object key : client.during(execution).list(taken.limit(1).key())) {
        throw new LaraException(
                ErrorKind.ALREADY_EXISTS,
                "the vertices labelled "
                    + descriptor.label()
                    + " already have a property \""
                    + key
                    + "\"")
            .withHint("give the column another name, or drop the table that wrote it");
      }
    }
  }

  private static LaraException exists(String table) {
    return new LaraException(ErrorKind.ALREADY_EXISTS, "table " + table + " already exists");
  }

  private void create(TableDescriptor descriptor, StagedRows rows, Execution execution) {
    try (WriteSession session = client.beginWrite(execution)) {
      TableDescriptor.Stored stored = descriptor.add(session);
      GraphTable table = descriptor.table(Optional.of(stored));
      Load load = new Load(table, rows, session, execution);
      try {
        if (TableDescriptor.find(session, descriptor.name()).size() > 1) {
          throw exists(rows.table());
        }
        load.check();
        load.write();
        stored.mark(session, true);
        session.commit();
      } catch (LaraException e) {
        throw undone(
            e,
            session,
            () -> {
              load.undo(client);
              if (load.rowsInDoubt() > 0) {
                removeRows(table, client);
              }
              stored.remove(client);
            });
      } finally {
        schema.forget(table.label());
        load.labelOfNewEnds().ifPresent(schema::forget);
      }
    }
  }

  public long insert(Table table, Shipment shipment, Execution execution) {
    checkWritable();
    GraphTable.checkFinished(table);
    GraphTable handle = GraphTable.of(table);
    List<String> keys = keys(handle, shipment.header());
    try (StagedRows rows = StagedRows.of(table.toString(), shipment, keys, execution);
        Execution.Resource unused = lock(execution)) {
      checkKeysAreNew(table, keys, rows, execution);
      insert(handle, rows, execution);
      schema.added(table, rows.count());
      return rows.count();
    }
  }

  /** Without a value for the id, the graph chooses one. */
  private static List<String> keys(GraphTable table, Header shipped) {
    Optional<String> id = table.field(Source.ID).map(Field::name);
    return id.isPresent()
        ? id.filter(name -> table.isAttached() || shipped.indexOf(name) >= 0).stream().toList()
        : table.descriptor().map(stored -> stored.definition().keys()).orElse(List.of());
  }

  private void insert(GraphTable table, StagedRows rows, Execution execution) {
    try (WriteSession session = client.beginWrite(execution)) {
      if (table.descriptor().filter(stored -> !stored.isCurrent(session)).isPresent()) {
        throw new LaraException(
            ErrorKind.CONFLICT, "table " + rows.table() + " was dropped during the statement");
      }
      Load load = new Load(table, rows, session, execution);
      try {
        load.check();
        load.write();
        session.commit();
      } catch (LaraException e) {
        LaraException undone = undone(e, session, () -> load.undo(client));
        throw session.isTransaction() || load.rowsInDoubt() == 0
            ? undone
            : leaving(
                undone,
                "The graph has no transactions, so up to "
                    + load.rowsInDoubt()
                    + " rows of the request that failed may remain.");
      } finally {
        load.labelOfNewEnds().ifPresent(schema::forget);
      }
    }
  }

  /** Looks for the new keys among the table's rows, as a join would. */
  private void checkKeysAreNew(
      Table table, List<String> keys, StagedRows rows, Execution execution) {
    GraphTable handle = GraphTable.of(table);
    if (rows.keys().isEmpty() || (handle.field(Source.ID).isPresent() && !handle.isAttached())) {
      return;
    }
    Plan.Scan scan = new Plan.Scan(table, keys.stream().map(table.header()::indexOf).toList());
    List<DataType> types = scan.types();
    List<Expr> equalities =
        IntStream.range(0, keys.size())
            .<Expr>mapToObj(
                i ->
                    Exprs.test(
                        ScalarFunction.EQUAL,
                        new Expr.Ref(i, types.get(i)),
                        new Expr.Ref(keys.size() + i, types.get(i))))
            .toList();
    Plan matching =
        new Plan.Join(JoinKind.SEMI, scan, new Plan.Input(0, types), Exprs.and(equalities));
    NativeQuery query =
        TraversalQuery.of(matching, client::during, schema) instanceof NativeQuery lookUp
            ? lookUp
            : (NativeQuery) TraversalQuery.of(scan, client::during, schema);
    Header header = Header.of(IntStream.range(0, keys.size()).mapToObj(scan::column).toList());
    try (BatchStream found =
        query.open(
            execution,
            Map.of(0, Shipment.of(header, List.of(Batch.of(types, List.copyOf(rows.keys()))))))) {
      for (Batch batch = found.next(); batch != null; batch = found.next()) {
        for (int row = 0; row < batch.rows(); row++) {
          if (rows.keys().contains(batch.row(row))) {
            throw rows.duplicate(batch.row(row));
          }
        }
      }
    }
  }

  /** The error of a write that failed, once the graph is as it was. */
  private static LaraException undone(LaraException error, WriteSession session, Runnable undo) {
    if (session.isTransaction()) {
      return error;
    } else if (error.kind() != ErrorKind.STORE_UNAVAILABLE) {
      try {
        undo.run();
        return error;
      } catch (LaraException e) {
        error.addSuppressed(e);
      }
    }
    return leaving(
        error,
        "The graph has no transactions, and what was written before could not be taken back.");
  }

  /** A CONFLICT would tell the client to run the statement again, as if it had left nothing. */
  private static LaraException leaving(LaraException error, String remains) {
    return (error.kind() == ErrorKind.CONFLICT
            ? new LaraException(ErrorKind.STORE_ERROR, error.reason())
            : error)
        .withDetail(remains)
        .afterPartialWrite();
  }

  public void drop(Table table, Execution execution) {
    checkWritable();
    if (schema.isDeclared(table)) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED,
              "table " + table + " is declared in its store's file, and cannot be dropped")
          .withHint("remove its entry from that file");
    }
    GraphTable handle = GraphTable.of(table);
    try (Execution.Resource unused = lock(execution);
        WriteSession session = client.beginWrite(execution)) {
      if (handle.element() == Element.VERTEX && !handle.isAttached()) {
        for (Object edges :
            client
                .during(execution)
                .list(Element.VERTEX.labelled(handle.label()).bothE().limit(1).label())) {
          throw new LaraException(
                  ErrorKind.DENIED,
                  "cannot drop table "
                      + table
                      + ", since edges labelled "
                      + edges
                      + " would go with its vertices")
              .withHint("drop the table of those edges first");
        }
      }
      if (!session.isTransaction()) {
        handle.descriptor().ifPresent(stored -> stored.mark(session, false));
      }
      removeRows(handle, session);
      handle.descriptor().ifPresent(stored -> stored.remove(session));
      session.commit();
    } finally {
      schema.forget(handle.label());
    }
  }

  private static void removeRows(GraphTable table, Requests graph) {
    long removed;
    do {
      GraphTraversal<?, ?> some =
          table.keepRows(table.element().labelled(table.label())).limit(MOST_DROPPED_PER_REQUEST);
      removed =
          graph.count(
              some.sideEffect(
                  table.isAttached() ? __.properties(table.propertyKeys()).drop() : __.drop()));
    } while (removed == MOST_DROPPED_PER_REQUEST);
  }

  private void checkWritable() {
    if (config.readOnly()) {
      throw new LaraException(ErrorKind.DENIED, "store " + config.name() + " is read-only");
    }
  }

  private Execution.Resource lock(Execution execution) {
    try {
      while (!writing.tryLock(LOCK_PATIENCE_MILLIS, TimeUnit.MILLISECONDS)) {
        execution.checkCancelled();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new LaraException(ErrorKind.CANCELLED, "the statement was interrupted", e);
    }
    return writing::unlock;
  }
}
