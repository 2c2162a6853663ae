package dev.lara.engine.session;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.TransactionalStore;
import dev.lara.algebra.scalar.Types;
import dev.lara.catalog.Destination;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.statement.QualifiedName;
import dev.lara.language.statement.Statement;
import dev.lara.language.statement.Statement.ColumnDefinition;
import dev.lara.language.statement.Text;
import dev.lara.optimizer.explain.Explanation;
import dev.lara.optimizer.reuse.Copies;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.session.Result;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** CREATE TABLE, from a list of columns or from a query. */
final class CreateTable implements Writing {
  private static final Set<String> UNSCALED = Set.of("numeric", "numeric[]");
  private static final Set<String> UNSIZED = Set.of("bpchar", "bpchar[]");

  private final Statement.CreateTable statement;
  private final Context context;
  private final Optional<PlannedQuery> source;

  /** See {@link KeptTypes}. */
  private final Map<Integer, String> kept;

  private final DeclaredSizes sizes;

  CreateTable(Statement.CreateTable statement, Context context) {
    this(statement, statement.query().map(context::planTable), statement.query(), context);
  }

  /** Makes the table from a query that has been planned already. */
  CreateTable(Statement.CreateTable statement, Optional<PlannedQuery> planned, Context context) {
    this(statement, planned, Optional.empty(), context);
  }

  private CreateTable(
      Statement.CreateTable statement,
      Optional<PlannedQuery> planned,
      Optional<Text> text,
      Context context) {
    this.statement = statement;
    this.context = context;
    Optional<PlannedQuery> typed =
        planned.map(
            query -> typed(query, statement.query().map(Text::start).orElse(Position.START)));
    boolean keeps =
        context.scope().store(destination().store()) instanceof TransactionalStore store
            && store.keepsTypes();
    if (!keeps) {
      KeptTypes.requirePlain(statement.columns(), destination().store());
    }
    this.sizes =
        DeclaredSizes.of(keeps ? List.of() : statement.columns(), context.settings().conventions());
    boolean listsTypes = statement.columns().stream().anyMatch(column -> column.type().isPresent());
    this.kept =
        !keeps
            ? Map.of()
            : listsTypes
                ? KeptTypes.listed(statement.columns())
                : typed
                    .filter(query -> query.header().isPresent())
                    .map(query -> keptOf(query, text))
                    .orElse(Map.of());
    this.source = typed.map(this::withOwnDigits);
  }

  /** The types of copied columns, and {@code numeric} where a client would be given every digit. */
  private Map<Integer, String> keptOf(PlannedQuery query, Optional<Text> text) {
    Map<Integer, String> types = new HashMap<>();
    text.filter(
            unused ->
                query.header().orElseThrow().types().stream().anyMatch(KeptTypes::mayLoseDigits))
        .flatMap(shown -> context.planResult(shown, Copies.NONE).header())
        .ifPresent(shown -> types.putAll(KeptTypes.numerics(shown)));
    try (Execution none = new Execution()) {
      query.asWritten(List.of(), none).ifPresent(plan -> types.putAll(KeptTypes.copied(plan)));
    }
    return types;
  }

  /**
   * A {@code numeric} without a precision is sent as its digits, and a {@code bpchar} with its
   * blanks.
   */
  private PlannedQuery withOwnDigits(PlannedQuery query) {
    if (kept.values().stream()
        .noneMatch(type -> UNSCALED.contains(type) || UNSIZED.contains(type))) {
      return query;
    }
    List<Column> columns = new ArrayList<>(query.header().orElseThrow().columns());
    kept.forEach(
        (i, type) ->
            columns.set(
                i,
                UNSCALED.contains(type)
                    ? new Column(columns.get(i).name(), Types.asDigits(columns.get(i).type()))
                    : UNSIZED.contains(type)
                        ? new Column(columns.get(i).name(), Types.withBlanks(columns.get(i).type()))
                        : columns.get(i)));
    return query.assignedTo(columns);
  }

  /** Casts the query's columns to the types that the statement gives them. */
  private PlannedQuery typed(PlannedQuery query, Position start) {
    List<ColumnDefinition> listed = statement.columns();
    int width = query.header().map(header -> header.columns().size()).orElse(listed.size());
    long withType = listed.stream().filter(column -> column.type().isPresent()).count();
    if (!listed.isEmpty() && listed.size() != width) {
      throw Writes.wrongWidth(listed.size(), width).at(start);
    } else if (withType > 0 && withType < listed.size()) {
      throw new LaraException(ErrorKind.SYNTAX, "give a type to every column or to none")
          .at(listed.get(0).name().position());
    }
    return withType == 0 ? query : query.assignedTo(listedColumns());
  }

  private List<Column> listedColumns() {
    return statement.columns().stream()
        .map(column -> new Column(column.name().last().preferred(), column.type().orElseThrow()))
        .toList();
  }

  @Override
  public Optional<PlannedQuery> query() {
    return source;
  }

  @Override
  public Destination destination() {
    QualifiedName name = statement.table();
    return Faults.at(name, () -> context.scope().destination(name.parts()));
  }

  @Override
  public Explanation plan(List<Expr.Literal> parameters, Execution execution) {
    Explanation query = source.orElseThrow().explain(parameters, false, execution);
    Optional<Plan> inStore = inStore(destination(), parameters, execution).map(Computed::plan);
    return ending(query, shown(destination(), inStore), inStore.isPresent());
  }

  private String shown(Destination destination, Optional<Plan> inStore) {
    return (statement.orReplace() ? "CREATE OR REPLACE TABLE " : "CREATE TABLE ")
        + destination
        + inStore
            .map(
                plan ->
                    " AS "
                        + ((NativeQuery) context.scope().store(destination.store()).translate(plan))
                            .text())
            .orElse("");
  }

  private record Computed(Plan plan, Shipment rows) {}

  /** The rows as the table's store can compute them, if it runs all of the query anyway. */
  private Optional<Computed> inStore(
      Destination destination, List<Expr.Literal> parameters, Execution execution) {
    PlannedQuery query = source.orElseThrow();
    return query
        .header()
        .flatMap(
            given ->
                Writes.computing(context, destination)
                    .filter(
                        unused ->
                            !context.scope().tablesRead().isEmpty() && sizes.limits().isEmpty())
                    .flatMap(
                        store ->
                            query
                                .whollyIn(destination.store(), parameters, execution)
                                .filter(plan -> plan.types().equals(given.types()))
                                .flatMap(
                                    plan ->
                                        store
                                            .computed(header(given, destination), plan, execution)
                                            .map(rows -> new Computed(plan, rows)))));
  }

  @Override
  public List<Result> run(List<Expr.Literal> parameters, Execution execution, Trace trace) {
    context.requireWriter(destination().store(), "CREATE TABLE");
    return List.of(new Result.Count(make(parameters, execution, trace)));
  }

  /** Makes the table for a user who may, and counts its rows. */
  long make(List<Expr.Literal> parameters, Execution execution, Trace trace) {
    QualifiedName name = statement.table();
    Destination destination = destination();
    destination.checkWritable();
    if (statement.orReplace()) {
      destination.mutable("CREATE OR REPLACE TABLE");
    }
    if (destination.exists() && !statement.orReplace()) {
      if (statement.ifNotExists()) {
        return 0;
      }
      throw new LaraException(ErrorKind.ALREADY_EXISTS, "there is already a table " + destination)
          .at(name.position());
    } else if (source.isEmpty()) {
      Shipment none = Shipment.of(Header.of(listedColumns()), List.of());
      return write(none, destination, execution);
    }
    // A misspelt key is refused before the query has run, where that can be known.
    source.get().header().ifPresent(known -> header(known, destination));
    Optional<Computed> inStore = inStore(destination, parameters, execution);
    String shown = shown(destination, inStore.map(Computed::plan));
    if (inStore.isPresent()) {
      return trace.record(
          shown, count -> 0, () -> store(inStore.get().rows(), destination, execution));
    }
    return Writes.transfer(
        context,
        reading -> source.get().runForOne(parameters, reading, trace.profile()),
        destination,
        execution,
        rows -> trace.record(shown, count -> count, () -> write(rows, destination, execution)));
  }

  private long write(Shipment rows, Destination destination, Execution execution) {
    Header header = header(rows.header(), destination);
    return store(
        Shipments.map(
            rows,
            header,
            batch -> Writes.checkNulls(sizes.apply(batch, header.names()), header, destination)),
        destination,
        execution);
  }

  private long store(Shipment rows, Destination destination, Execution execution) {
    Map<String, String> options = new LinkedHashMap<>(statement.options());
    kept.forEach(
        (i, type) ->
            options.put(TransactionalStore.TYPE_OPTION + rows.header().names().get(i), type));
    for (int i = 0; i < statement.columns().size(); i++) {
      Column column = rows.header().columns().get(i);
      ColumnDefinition listed = statement.columns().get(i);
      listed
          .computedDefault()
          .ifPresent(
              value -> {
                listed.name().position().around(() -> checkKept(value, column, destination));
                options.put(TransactionalStore.DEFAULT_OPTION + column.name(), value.name());
              });
    }
    destination.declareSizes(sizes.limits());
    return statement.orReplace() && destination.exists()
        ? destination.replace(rows, options, execution)
        : destination.create(rows, options, execution);
  }

  private Column checkKept(
      TransactionalStore.ComputedDefault value, Column column, Destination destination) {
    Set<DataType> types =
        switch (value) {
          case NOW -> Set.of(DataType.TIMESTAMP, DataType.TIMESTAMPTZ);
          case TODAY -> Set.of(DataType.DATE);
          case RANDOM_UUID -> Set.of(DataType.UUID);
        };
    if (!(context.scope().store(destination.store()) instanceof TransactionalStore)) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "in store " + destination.store() + ", a column's default must be a constant");
    } else if (!types.contains(column.type())) {
      throw new LaraException(
          ErrorKind.TYPE_MISMATCH,
          "column \"" + column.name() + "\" is " + column.type() + ", but its default is not");
    }
    return column;
  }

  /** The new table's header. A program's keys and defaults stay unless the statement has others. */
  private Header header(Header given, Destination destination) {
    List<ColumnDefinition> listed = statement.columns();
    if (!listed.isEmpty() && listed.size() != given.columns().size()) {
      throw Writes.wrongWidth(listed.size(), given.columns().size());
    }
    List<String> names =
        listed.isEmpty()
            ? given.names()
            : listed.stream().map(column -> column.name().last().preferred()).toList();
    checkDistinct(names);
    List<String> keys =
        statement.keys().isEmpty()
            ? given.keyPositions().stream().map(names::get).toList()
            : Writes.match(statement.keys(), names, destination);
    List<Column> columns = new ArrayList<>();
    Map<String, Object> defaults = new LinkedHashMap<>();
    for (int i = 0; i < names.size(); i++) {
      String name = names.get(i);
      Column column = given.columns().get(i);
      boolean isKey = keys.contains(name);
      columns.add(
          new Column(
              name, column.type(), !isKey && (listed.isEmpty() || listed.get(i).nullable())));
      Optional<Text> declared = listed.isEmpty() ? Optional.empty() : listed.get(i).defaultValue();
      declared
          .map(text -> constant(text, column.type()))
          .or(() -> Optional.ofNullable(given.defaults().get(column.name())))
          .filter(value -> !isKey)
          .ifPresent(value -> defaults.put(name, value));
    }
    return new Header(columns, keys, defaults);
  }

  private Object constant(Text text, DataType type) {
    try {
      return ValueText.parse(text.content(), type, context.settings().query().timeZone());
    } catch (LaraException e) {
      throw e.at(text.start());
    }
  }

  private void checkDistinct(List<String> names) {
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      if (!seen.add(name)) {
        throw new LaraException(
                ErrorKind.AMBIGUOUS_NAME, "the table would have two columns \"" + name + "\"")
            .at(statement.table().position())
            .withHint("rename one with AS");
      }
    }
  }
}
