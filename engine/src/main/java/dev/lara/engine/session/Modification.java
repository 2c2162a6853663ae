package dev.lara.engine.session;

import static java.util.stream.Collectors.joining;

import com.google.common.base.Suppliers;
import dev.lara.adapter.AtomicStore;
import dev.lara.adapter.Change;
import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeWrite;
import dev.lara.adapter.TransactionalStore;
import dev.lara.adapter.Write;
import dev.lara.catalog.Destination;
import dev.lara.catalog.StoreTransaction;
import dev.lara.data.Batch;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.statement.Text;
import dev.lara.optimizer.explain.Explanation;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.session.Result;
import dev.lara.sql.text.ChangeSyntax;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * UPDATE, DELETE, MERGE, and an INSERT that does more than add a query's rows. Each is a query that
 * gives the changes, under a write. A SQL store that can run that query runs both. Otherwise the
 * changes are computed as any query is, and only they are sent.
 */
final class Modification implements Writing {
  private final ChangeSyntax syntax;
  private final Position start;
  private final Context context;
  private final ChangeTarget target;
  private final BiFunction<List<Expr.Literal>, Execution, ChangeRows> changes;

  /** The queries that have all the statement's parameters between them. */
  private final List<PlannedQuery> parts = new ArrayList<>();

  private final Optional<Returning> returning;

  /** Takes the rows of a fold whose store combines them with its own, so that none is read. */
  private final Optional<NativeWrite> combined;

  static Modification of(Text text, Context context) {
    ChangeSyntax syntax;
    try {
      syntax = ChangeSyntax.parse(text.content());
    } catch (LaraException e) {
      throw e.within(text.start());
    }
    return new Modification(syntax, text.start(), context);
  }

  private Modification(ChangeSyntax syntax, Position start, Context context) {
    this.syntax = syntax;
    this.start = start;
    this.context = context;
    this.target = new ChangeTarget(syntax, start, context);
    Optional<Folds.Folded> folded =
        syntax.body() instanceof ChangeSyntax.Fold fold
            ? Optional.of(Folds.of(fold, target))
            : Optional.empty();
    ChangeSyntax.Body body = folded.isPresent() ? folded.get().upsert() : syntax.body();
    this.combined = folded.flatMap(Folds.Folded::combined);
    if (combined.isEmpty()
        && body instanceof ChangeSyntax.Insert insert
        && insert.onConflict().isPresent()) {
      Upsert upsert = new Upsert(target, insert, insert.onConflict().get());
      this.changes = upsert::rows;
      parts.addAll(upsert.parts());
    } else {
      ChangeRows rows = new ChangeQueries(target).of(body);
      this.changes = (parameters, execution) -> rows;
      parts.add(rows.query().declared());
    }
    parts.forEach(PlannedQuery::header);
    this.returning =
        syntax.returning().isEmpty()
            ? Optional.empty()
            : Optional.of(new Returning(target, target.returnedColumns(), body.readsOtherTables()));
    returning.ifPresent(list -> parts.add(list.query()));
  }

  @Override
  public Optional<PlannedQuery> query() {
    return Optional.of(parts.get(0));
  }

  @Override
  public Optional<Header> header() {
    return returning.flatMap(list -> list.query().header());
  }

  @Override
  public List<Optional<DataType>> parameterTypes() {
    List<List<Optional<DataType>>> each = parts.stream().map(PlannedQuery::parameterTypes).toList();
    return IntStream.range(0, each.get(0).size())
        .mapToObj(i -> each.stream().flatMap(types -> types.get(i).stream()).findFirst())
        .toList();
  }

  @Override
  public Destination destination() {
    return target.destination;
  }

  /**
   * Whether it inserts only keys that it has found absent, so that a repeated one is a lost race.
   */
  boolean insertsAbsentKeys() {
    return syntax.body() instanceof ChangeSyntax.Insert insert
        ? insert.onConflict().isPresent()
        : syntax.body().verb().equals("MERGE");
  }

  @Override
  public Explanation plan(List<Expr.Literal> parameters, Execution execution) {
    ChangeRows rows = changes.apply(parameters, execution);
    Optional<NativeWrite> inStore = inStore(rows, parameters, execution);
    if (inStore.isPresent()) {
      return ending(new Explanation(List.of(), false), inStore.get().text(), true);
    }
    Write write = rows.write();
    List<DataType> types = rows.query().header().types();
    return ending(
        rows.query().declared().explain(parameters, false, execution),
        write.order().stream()
            .map(write.clauses()::get)
            .map(
                clause -> {
                  List<DataType> sent =
                      Stream.concat(
                              clause.kind() == Write.Kind.INSERT
                                  ? Stream.empty()
                                  : write.identityPositions().stream(),
                              clause.positions().stream())
                          .map(types::get)
                          .toList();
                  return statement(write, clause, sent)
                      .map(NativeWrite::text)
                      .orElseGet(() -> shown(clause));
                })
            .collect(joining(";\n")),
        false);
  }

  @Override
  public List<Result> run(List<Expr.Literal> parameters, Execution execution, Trace trace) {
    context.requireWriter(destination().store(), syntax.body().verb());
    return List.of(change(parameters, execution, trace));
  }

  private Result change(List<Expr.Literal> parameters, Execution execution, Trace trace) {
    ChangeRows rows = changes.apply(parameters, execution);
    Optional<NativeWrite> inStore = inStore(rows, parameters, execution);
    Write write = rows.write();
    boolean oneStep =
        returning.isEmpty()
            && (inStore.isPresent()
                || (!write.numbered() && write.clauses().get(0).kind() == Write.Kind.INSERT));
    if (target.store instanceof TransactionalStore && context.transaction().isEmpty() && !oneStep) {
      try (StoreTransaction transaction =
          context.scope().begin(destination().store()).orElseThrow()) {
        Result result =
            new Modification(syntax, start, context.within(transaction, execution))
                .change(parameters, execution, trace);
        transaction.commit(execution);
        return result;
      }
    }
    Optional<Spool> changed = returning.map(list -> list.newRows(execution));
    Consumer<Batch> returned = batch -> changed.orElseThrow().add(batch);
    Supplier<Optional<Shipment>> answer =
        Suppliers.memoize(
            () -> returning.map(list -> list.of(changed.orElseThrow(), parameters, execution)));
    long count =
        destination()
            .change(
                syntax.body().verb(),
                store -> {
                  if (inStore.isPresent()) {
                    return trace.record(
                        inStore.get().text(),
                        unused -> 0,
                        () -> inStore.get().run(execution, Optional.empty(), returned));
                  }
                  if (combined.isPresent() || !(store instanceof AtomicStore atomic)) {
                    return sendAll(rows, parameters, returned, execution, trace);
                  }
                  try (AtomicStore.Edit edit = atomic.edit(target.table(), execution)) {
                    List<ChangeSet.Part> all =
                        read(rows, parameters, batch -> {}, returned, execution, trace);
                    // There is no undoing the edit, so whatever can fail comes before it.
                    var unused = answer.get();
                    return apply(edit, all, trace);
                  }
                });
    return answer.get().<Result>map(Result.Rows::new).orElse(new Result.Count(count));
  }

  /** The statement as the store's own, if all that it reads lies there. */
  private Optional<NativeWrite> inStore(
      ChangeRows rows, List<Expr.Literal> parameters, Execution execution) {
    Write write = rows.write();
    List<Write.Clause> clauses = write.clauses();
    boolean identifies =
        !write.target().columns().isEmpty()
            || clauses.stream().allMatch(clause -> clause.kind() == Write.Kind.INSERT);
    Optional<NativeWrite> accepted = Optional.empty();
    if (combined.isEmpty()
        && target.store instanceof TransactionalStore store
        && (!identifies || Writes.computing(context, destination()).isPresent())
        && clauses.stream()
            .flatMap(clause -> clause.columns().stream())
            .noneMatch(target::isCheckedHere)) {
      accepted =
          rows.query()
              .inStore()
              .asWritten(parameters, execution)
              // Rows that are only listed are checked and sent as any INSERT's are.
              .filter(plan -> !Plans.find(plan, Plan.Scan.class).isEmpty())
              .flatMap(plan -> store.translate(write, plan));
    }
    if (accepted.isEmpty() && !identifies) {
      target.requireIdentity();
    }
    return accepted;
  }

  /** Sends the changes to a SQL store, as one statement if it can take several clauses so. */
  private long sendAll(
      ChangeRows rows,
      List<Expr.Literal> parameters,
      Consumer<Batch> returned,
      Execution execution,
      Trace trace) {
    Write write = rows.write();
    Header header = rows.query().header();
    Optional<NativeWrite> joined =
        write.clauses().size() > 1
                && write.clauses().stream().anyMatch(clause -> clause.kind() != Write.Kind.INSERT)
            ? ((TransactionalStore) target.store)
                .translate(write, new Plan.Input(0, header.types()))
            : Optional.empty();
    if (joined.isEmpty()) {
      return read(rows, parameters, batch -> {}, returned, execution, trace).stream()
          .mapToLong(part -> send(write, part, returned, execution, trace))
          .sum();
    }
    Spool all = Spool.create(header, context.buffers(), execution);
    return read(rows, parameters, all::add, returned, execution, trace).isEmpty()
        ? 0
        : trace.record(
            joined.get().text(),
            unused -> all.rowCount().orElseThrow(),
            () -> joined.get().run(execution, Optional.of(all), returned));
  }

  private List<ChangeSet.Part> read(
      ChangeRows rows,
      List<Expr.Literal> parameters,
      Consumer<Batch> seen,
      Consumer<Batch> returned,
      Execution execution,
      Trace trace) {
    try (Phase reading = new Phase(execution)) {
      Shipment computed = rows.query().run(parameters, reading.execution(), trace.profile());
      return new ChangeSet(target, rows, returned, execution)
          .read(
              Shipments.map(
                  computed,
                  computed.header(),
                  batch -> {
                    seen.accept(batch);
                    return batch;
                  }),
              execution);
    }
  }

  private long send(
      Write write,
      ChangeSet.Part part,
      Consumer<Batch> returned,
      Execution execution,
      Trace trace) {
    Spool rows = part.rows();
    Optional<NativeWrite> statement = statement(write, part.clause(), rows.header().types());
    return trace.record(
        statement.map(NativeWrite::text).orElseGet(() -> shown(part.clause())),
        unused -> rows.rowCount().orElseThrow(),
        () ->
            statement.isPresent()
                ? statement.get().run(execution, Optional.of(rows), returned)
                : destination().insert(target.table(), rows, execution));
  }

  /** The store's statement for the sent rows of a clause, unless they go by its bulk load. */
  private Optional<NativeWrite> statement(Write write, Write.Clause clause, List<DataType> types) {
    if (combined.isPresent()) {
      return combined;
    }
    boolean loads =
        clause.kind() == Write.Kind.INSERT
            && !clause.columns().isEmpty()
            && clause.upsert().isEmpty()
            && returning.isEmpty();
    return target.store instanceof TransactionalStore store && !loads
        ? Optional.of(
            store.translate(ChangeSet.alone(write, clause), new Plan.Input(0, types)).orElseThrow())
        : Optional.empty();
  }

  private long apply(AtomicStore.Edit edit, List<ChangeSet.Part> all, Trace trace) {
    List<Change> edits =
        all.stream()
            .<Change>map(
                part ->
                    switch (part.clause().kind()) {
                      case DELETE -> new Change.Delete(part.rows());
                      case UPDATE ->
                          new Change.Update(part.rows(), part.clause().columns(), List.of());
                      case INSERT -> new Change.Insert(part.rows());
                    })
            .toList();
    return all.isEmpty()
        ? 0
        : trace.record(
            all.stream().map(part -> shown(part.clause())).collect(joining(";\n")),
            count -> count,
            () -> {
              edit.apply(edits);
              return all.stream().mapToLong(part -> part.rows().rowCount().orElseThrow()).sum();
            });
  }

  private String shown(Write.Clause clause) {
    return switch (clause.kind()) {
      case DELETE -> "DELETE FROM " + destination();
      case UPDATE -> "UPDATE " + destination() + " SET " + String.join(", ", clause.columns());
      case INSERT -> "INSERT INTO " + destination();
    };
  }
}
