package dev.lara.engine.session;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeWrite;
import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.Table;
import dev.lara.adapter.TransactionalStore;
import dev.lara.adapter.Write;
import dev.lara.catalog.Destination;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import dev.lara.engine.exec.Profile;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.statement.Statement;
import dev.lara.optimizer.explain.Explanation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.session.Result;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** INSERT. A column that is left out takes the default that it was created with, if any. */
final class Insert implements Writing {
  private final Context context;
  private final Table table;
  private final Destination destination;
  private final Assignment source;
  private final DeclaredSizes sizes;

  /** The columns that the query gives, in its order. */
  private final List<String> given;

  private final Map<String, Object> defaults;

  /** The columns that the store gets, in the table's order. */
  private final Header written;

  Insert(Statement.Insert statement, Context context) {

    this.context = context;
    this.table = context.withScope(context.scope().forTarget()).table(statement.table(), "INSERT");
    this.destination = context.scope().destination(table);
    Header header = destination.declared(table);
    this.sizes = new DeclaredSizes(destination.sizes(table));
    PlannedQuery query = context.plan(statement.query());
    int width = query.header().map(known -> known.columns().size()).orElse(-1);
    List<String> names = header.names();
    this.given =
        statement.columns().isEmpty()
            ? names.subList(0, width < 0 ? names.size() : Math.min(width, names.size()))
            : Writes.match(statement.columns(), names, destination);
    if (width >= 0 && width != given.size()) {
      throw Writes.wrongWidth(given.size(), width).at(statement.query().start());
    }
    this.source =
        new Assignment(
            query,
            given.stream()
                .map(name -> new Column(name, header.types().get(header.indexOf(name))))
                .toList(),
            table,
            destination.finerColumns(table));
    this.defaults = header.defaults();
    List<Column> columns =
        header.columns().stream()
            .filter(
                column ->
                    given.contains(column.name())
                        || defaults.containsKey(column.name())
                        || needsValue(column))
            .map(this::asShipped)
            .toList();
    this.written =
        new Header(columns, given.containsAll(header.keys()) ? header.keys() : List.of(), Map.of());
  }

  private Column asShipped(Column column) {
    int position = given.indexOf(column.name());
    return position < 0
        ? column
        : new Column(column.name(), source.header().types().get(position), column.nullable());
  }

  /** A store that does not know that a column is NOT NULL would let it be left out. */
  private boolean needsValue(Column declared) {
    return !declared.nullable() && !table.header().columns().contains(declared);
  }

  @Override
  public Optional<PlannedQuery> query() {
    return Optional.of(source.declared());
  }

  @Override
  public Destination destination() {
    return destination;
  }

  boolean isBatchable() {
    return context.scope().tablesRead().isEmpty();
  }

  @Override
  public List<Result> run(List<Expr.Literal> parameters, Execution execution, Trace trace) {
    checkAllowed();
    Optional<NativeWrite> inStore = inStore(parameters, execution);
    if (inStore.isPresent()) {
      return List.of(
          new Result.Count(
              trace.record(
                  inStore.get().text(),
                  count -> 0,
                  () ->
                      destination.insert(
                          () -> inStore.get().run(execution, Optional.empty(), returned -> {})))));
    }
    long count =
        Writes.transfer(
            context,
            reading -> source.run(parameters, reading, trace.profile()),
            destination,
            execution,
            rows -> trace.record(loading(), sent -> sent, () -> write(rows, execution)));
    return List.of(new Result.Count(count));
  }

  @Override
  public Explanation plan(List<Expr.Literal> parameters, Execution execution) {
    Optional<NativeWrite> inStore = inStore(parameters, execution);
    return ending(
        source.declared().explain(parameters, false, execution),
        inStore.map(NativeWrite::text).orElse(loading()),
        inStore.isPresent());
  }

  private String loading() {
    return "INSERT INTO " + destination;
  }

  /** The statement as one of the store's own, if the store runs all of the query anyway. */
  private Optional<NativeWrite> inStore(List<Expr.Literal> parameters, Execution execution) {
    Optional<TransactionalStore> store = Writes.computing(context, destination);
    if (store.isEmpty()
        || isBatchable()
        || written.columns().stream()
            .anyMatch(column -> isCheckedHere(column) || sizes.has(column.name()))) {
      return Optional.empty();
    }
    List<String> columns =
        Stream.concat(given.stream(), written.names().stream()).distinct().toList();
    Write write =
        new Write(
            new RowIdentity(table, List.of()),
            false,
            List.of(
                new Write.Clause(
                    Write.Kind.INSERT,
                    columns,
                    IntStream.range(0, columns.size()).boxed().toList(),
                    List.of(),
                    Optional.empty())),
            List.of());
    return source
        .inStore()
        .whollyIn(destination.store(), parameters, execution)
        .flatMap(
            plan -> {
              List<Expr> row = new ArrayList<>(Exprs.refs(plan.types()));
              columns.stream()
                  .skip(given.size())
                  .forEach(
                      name ->
                          row.add(
                              new Expr.Literal(
                                  defaults.get(name), written.types().get(written.indexOf(name)))));
              return store
                  .get()
                  .translate(
                      write, row.size() == given.size() ? plan : new Plan.Project(plan, row));
            });
  }

  private boolean isCheckedHere(Column column) {
    return !column.nullable()
        && table.header().columns().get(table.header().indexOf(column.name())).nullable();
  }

  /** Gathers the rows of many runs into full batches, and writes them as one. */
  List<Long> runAll(List<List<Expr.Literal>> runs, Execution execution) {
    checkAllowed();
    Header header = source.header();
    Spool all = Spool.create(header, context.buffers(), execution);
    BatchBuilder pending = new BatchBuilder(header.types());
    List<Long> counts = new ArrayList<>();
    for (List<Expr.Literal> parameters : runs) {
      execution.checkCancelled();
      try (Phase run = new Phase(execution)) {
        var rows = source.run(parameters, run.execution(), Profile.discarding()).open().toRows();
        rows.forEach(pending::addRow);
        counts.add((long) rows.size());
      }
      if (pending.isFull()) {
        all.add(pending.build());
      }
    }
    all.add(pending.build());
    write(all, execution);
    return counts;
  }

  /**
   * Rows that a client sends. They are read to their end before the write starts, so that a slow
   * client holds nothing in the store, and a write that starts over still has them all.
   */
  static final class Load {
    private final Function<Header, BatchStream> source;
    private @Nullable Spool rows;
    private @Nullable LaraException failure;

    Load(Function<Header, BatchStream> source) {
      this.source = source;
    }
  }

  long load(Load load, Execution execution) {
    checkAllowed();
    Header header = source.header();
    if (load.failure != null) {
      throw load.failure;
    } else if (load.rows == null) {
      try {
        load.rows =
            Spool.of(
                new Shipment.Streamed(header, () -> load.source.apply(header)),
                context.buffers(),
                execution);
      } catch (LaraException e) {
        load.failure = e;
        throw e;
      }
    } else if (!load.rows.header().equals(header)) {
      throw new LaraException(
          ErrorKind.STORE_ERROR, destination + " changed while its rows were sent");
    }
    return write(load.rows, execution);
  }

  private void checkAllowed() {
    context.requireWriter(destination.store(), "INSERT");
    destination.checkWritable();
  }

  private long write(Shipment rows, Execution execution) {
    return destination.insert(table, Shipments.map(rows, written, this::arrange), execution);
  }

  private Batch arrange(Batch batch) {
    List<Vector> vectors = new ArrayList<>();
    for (Column column : written.columns()) {
      int position = given.indexOf(column.name());
      vectors.add(position >= 0 ? batch.vector(position) : repeatDefault(column, batch.rows()));
    }
    return Writes.checkNulls(
        sizes.apply(new Batch(batch.rows(), vectors), written.names()), written, destination);
  }

  private Vector repeatDefault(Column column, int rows) {
    VectorBuilder builder = new VectorBuilder(column.type());
    for (int row = 0; row < rows; row++) {
      builder.append(defaults.get(column.name()));
    }
    return builder.build();
  }
}
