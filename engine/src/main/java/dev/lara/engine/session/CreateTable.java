package dev.lara.engine.session;

import dev.lara.adapter.Execution;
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
import dev.lara.plan.Expr;
import dev.lara.session.Result;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** CREATE TABLE, from a list of columns or from a query. */
final class CreateTable implements Action {
  private final Statement.CreateTable statement;
  private final Context context;
  private final Optional<PlannedQuery> source;

  CreateTable(Statement.CreateTable statement, Context context) {
    this.statement = statement;
    this.context = context;
    this.source = statement.query().map(query -> typed(context.plan(query), query.start()));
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
  public Optional<Destination> destination() {
    return Optional.of(locate());
  }

  private Destination locate() {
    QualifiedName name = statement.table();
    return Faults.at(name, () -> context.scope().destination(name.parts()));
  }

  @Override
  public List<Result> run(List<Expr.Literal> parameters, Execution execution) {
    QualifiedName name = statement.table();
    Destination destination = locate();
    context.requireWriter(destination.store(), "CREATE TABLE");
    destination.checkWritable();
    if (destination.exists()) {
      if (statement.ifNotExists()) {
        return List.of(new Result.Count(0));
      }
      throw new LaraException(ErrorKind.ALREADY_EXISTS, "there is already a table " + destination)
          .at(name.position());
    } else if (source.isEmpty()) {
      Shipment none = Shipment.of(Header.of(listedColumns()), List.of());
      return List.of(new Result.Count(write(none, destination, execution)));
    }
    // A misspelt key is refused before the query has run, where that can be known.
    source.get().header().ifPresent(known -> header(known, destination));
    return Writes.transfer(
        context,
        reading -> source.get().runForOne(parameters, reading),
        destination,
        execution,
        rows -> write(rows, destination, execution));
  }

  private long write(Shipment rows, Destination destination, Execution execution) {
    Header header = header(rows.header(), destination);
    return destination.create(
        Shipments.map(rows, header, batch -> Writes.checkNulls(batch, header, destination)),
        statement.options(),
        execution);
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
