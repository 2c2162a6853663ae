package dev.lara.engine.session;

import dev.lara.adapter.ForeignKey;
import dev.lara.adapter.TableName;
import dev.lara.catalog.Catalog;
import dev.lara.catalog.Location;
import dev.lara.catalog.Scope;
import dev.lara.catalog.TableMetadata;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.statement.QualifiedName;
import dev.lara.language.statement.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The reports on many schemas or tables. */
final class Listings {
  private final Statement.Browse report;
  private final Scope scope;
  private final UnaryOperator<LaraException> fitForUser;
  private final List<List<@Nullable Object>> rows = new ArrayList<>();

  private Listings(Statement.Browse report, Scope scope, UnaryOperator<LaraException> fitForUser) {
    this.report = report;
    this.scope = scope;
    this.fitForUser = fitForUser;
  }

  static List<Column> columns(Statement.Subject subject) {
    return switch (subject) {
      case SCHEMAS -> texts("name", "store", "problem");
      case TABLES -> texts("name", "store", "schema", "kind");
      case COLUMNS ->
          Stream.of(texts("schema", "table"), ColumnRows.COLUMNS, texts("problem"))
              .flatMap(List::stream)
              .toList();
      case FOREIGN_KEYS ->
          Stream.of(
                  texts("schema", "table", "name"),
                  List.of(new Column("position", DataType.INTEGER)),
                  texts(
                      "column",
                      "target_schema",
                      "target_table",
                      "target_column",
                      "on_update",
                      "on_delete"))
              .flatMap(List::stream)
              .toList();
    };
  }

  private static List<Column> texts(String... names) {
    return Arrays.stream(names).map(name -> new Column(name, DataType.VARCHAR)).toList();
  }

  /**
   * A report's rows.
   *
   * @param fitForUser treats an error that is shown in a row as one that is thrown would be
   */
  static List<List<@Nullable Object>> rows(
      Statement.Browse report, Scope scope, UnaryOperator<LaraException> fitForUser) {
    Listings listings = new Listings(report, scope, fitForUser);
    switch (report.subject()) {
      case SCHEMAS -> listings.schemas();
      case TABLES -> listings.tables();
      case COLUMNS -> listings.columnsOfTables();
      case FOREIGN_KEYS -> listings.describe(unreadable -> {}).forEach(listings::addForeignKeys);
    }
    return listings.rows;
  }

  private void add(@Nullable Object... values) {
    rows.add(Arrays.asList(values));
  }

  private Location locate(QualifiedName name) {
    return Faults.at(name, () -> scope.locate(name.parts()));
  }

  private void schemas() {
    if (report.from().isPresent()) {
      addSchemas(locate(report.from().get()).store());
      return;
    }
    for (String store :
        Stream.concat(scope.storeNames().stream(), Stream.of(Catalog.TEMP))
            .distinct()
            .sorted()
            .toList()) {
      try {
        addSchemas(store);
      } catch (LaraException e) {
        if (e.kind() == ErrorKind.CANCELLED) {
          throw e;
        }
        add(null, store, fitForUser.apply(e).reason());
      }
    }
  }

  private void addSchemas(String store) {
    scope.schemas(store).stream()
        .filter(report.names())
        .forEach(schema -> add(schema, store, null));
  }

  private void tables() {
    if (report.from().isPresent()) {
      QualifiedName name = report.from().get();
      Location location = locate(name);
      addTables(location.store(), Faults.at(name, () -> scope.tablesIn(location)));
    } else {
      scope.searchPath().forEach(location -> addTables(location.store(), scope.tablesIn(location)));
      scope.views().names().stream()
          .filter(report.names())
          .forEach(name -> add(name, null, null, "view"));
    }
  }

  private void addTables(String store, List<TableName> tables) {
    Set<TableName> views = scope.viewsIn(store);
    tables.stream()
        .filter(table -> report.names().test(table.name()))
        .sorted(Comparator.comparing(TableName::schema).thenComparing(TableName::name))
        .forEach(
            table ->
                add(table.name(), store, schema(table), views.contains(table) ? "view" : "table"));
  }

  private static @Nullable String schema(TableName table) {
    return table.schema().isEmpty() ? null : table.schema();
  }

  private List<TableMetadata> describe(Consumer<LaraException> skipped) {
    QualifiedName name = report.from().orElseThrow();
    Location location = locate(name);
    if (!location.schema().isEmpty()) {
      // A schema that is not there is an error, and not an empty list.
      var unused = Faults.at(name, () -> scope.tablesIn(location));
    }
    return scope.describeAll(location, report.names(), skipped);
  }

  private void columnsOfTables() {
    List<LaraException> problems = new ArrayList<>();
    for (TableMetadata table : describe(problems::add)) {
      TableName name = table.table().name();
      for (Column column : table.header().columns()) {
        List<@Nullable Object> row = new ArrayList<>();
        row.add(schema(name));
        row.add(name.name());
        row.addAll(ColumnRows.of(column, table.header()));
        row.add(null);
        rows.add(row);
      }
    }
    for (LaraException problem : problems) {
      add(null, null, null, null, null, null, null, fitForUser.apply(problem).reason());
    }
  }

  private void addForeignKeys(TableMetadata table) {
    TableName name = table.table().name();
    for (ForeignKey key : table.foreignKeys()) {
      for (int i = 0; i < key.columns().size(); i++) {
        add(
            schema(name),
            name.name(),
            key.name(),
            i + 1L,
            key.columns().get(i),
            schema(key.target()),
            key.target().name(),
            key.targetColumns().get(i),
            key.onUpdate().toString(),
            key.onDelete().toString());
      }
    }
  }
}
