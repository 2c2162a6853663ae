package dev.lara.engine.session;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.ForeignKey;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.catalog.Destination;
import dev.lara.catalog.Location;
import dev.lara.catalog.Materialization;
import dev.lara.catalog.Scope;
import dev.lara.catalog.TableMetadata;
import dev.lara.catalog.Views;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Name;
import dev.lara.data.NamePattern;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.statement.StatementReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Writes the statement that would make a table or a view again, for SHOW CREATE TABLE. */
final class DefinitionText {
  private DefinitionText() {}

  static String ofView(String name, Scope scope) {
    Views views = scope.views();
    String query =
        views
            .query(name)
            .orElseThrow(
                () ->
                    new LaraException(
                            ErrorKind.DENIED,
                            "the query of view "
                                + name
                                + " is not shown to a user with limited rights")
                        .withHint("DESCRIBE " + spell(name) + " shows its columns"));
    Optional<Materialization> materialized = scope.materializedViews().find(name);
    return (materialized.isPresent() ? "CREATE MATERIALIZED VIEW " : "CREATE VIEW ")
        + (views.isTemporary(name) ? "temp." : "")
        + spell(name)
        + materialized.map(DefinitionText::clauses).orElse("")
        + " AS "
        + query.strip();
  }

  private static String clauses(Materialization view) {
    String schema = view.contents().table().schema();
    return " IN "
        + spell(view.contents().store())
        + (schema.isEmpty() ? "" : "." + spell(schema))
        + (view.keys().isEmpty() ? "" : " KEY " + list(view.keys()))
        + (view.options().isEmpty()
            ? ""
            : view.options().entrySet().stream()
                .map(
                    option ->
                        spell(option.getKey())
                            + " "
                            + constant(option.getValue(), DataType.VARCHAR))
                .collect(joining(", ", " OPTIONS (", ")")));
  }

  /**
   * A query of a materialized view's table. A program's view stays one, with its keys and defaults.
   */
  static String reading(Destination table, Optional<Header> ofProgram) {
    String name =
        Stream.of(table.store(), table.name().schema(), table.name().name())
            .filter(part -> !part.isEmpty())
            .map(Name::quote)
            .collect(joining("."));
    return ofProgram
        .map(
            header ->
                header.keys().isEmpty()
                    ? header.names().stream()
                        .map(Name::quote)
                        .collect(joining(", ", name + " as (; ", ")"))
                    : name)
        .map(program -> "LARA { " + program + " }")
        .orElse("SELECT * FROM " + name);
  }

  /** What CREATE TABLE has no words for is told in comments. */
  static String ofTable(Table table, Header header, Scope scope) {
    List<String> elements = new ArrayList<>();
    header.columns().forEach(column -> elements.add(column(column, header)));
    if (!header.keys().isEmpty()) {
      elements.add("PRIMARY KEY " + list(header.keys()));
    }
    StringBuilder text =
        new StringBuilder("CREATE TABLE " + spell(table.store(), table.name()) + " (\n  ");
    text.append(String.join(",\n  ", elements));
    Location place = new Location(table.store(), table.name().schema());
    for (TableMetadata listed :
        scope.describeAll(place, NamePattern.exactly(table.name().name()), unreadable -> {})) {
      if (listed.table().name().equals(table.name())) {
        text.append(listed.view() ? comment("In its store, this is a view.") : "");
        listed.foreignKeys().forEach(key -> text.append(comment(reference(table.store(), key))));
      }
    }
    return text.append("\n)").toString();
  }

  private static String column(Column column, Header header) {
    Object value = header.defaults().get(column.name());
    return spell(column.name())
        + " "
        + column.type()
        + (column.nullable() ? "" : " NOT NULL")
        + (value == null ? "" : " DEFAULT " + constant(ValueText.format(value), column.type()));
  }

  private static String constant(String text, DataType type) {
    return type.equals(DataType.BOOLEAN)
            || (type.kind().isNumeric() && text.matches("-?\\d+(\\.\\d+)?"))
        ? text
        : "'" + text.replace("'", "''") + "'";
  }

  private static String reference(String store, ForeignKey key) {
    return "FOREIGN KEY "
        + list(key.columns())
        + " REFERENCES "
        + spell(store, key.target())
        + " "
        + list(key.targetColumns())
        + (key.onUpdate() == ForeignKey.Action.NO_ACTION ? "" : " ON UPDATE " + key.onUpdate())
        + (key.onDelete() == ForeignKey.Action.NO_ACTION ? "" : " ON DELETE " + key.onDelete());
  }

  /** A line end in a name must not end the comment. */
  private static String comment(String text) {
    return "\n  -- " + text.replaceAll("\\R", " ");
  }

  private static String list(List<String> names) {
    return names.stream().map(DefinitionText::spell).collect(joining(", ", "(", ")"));
  }

  private static String spell(String store, TableName table) {
    return Stream.of(store, table.schema(), table.name())
        .filter(part -> !part.isEmpty())
        .map(DefinitionText::spell)
        .collect(joining("."));
  }

  private static String spell(String name) {
    return StatementReader.isReserved(name) ? Name.quote(name) : Name.spell(name);
  }
}
