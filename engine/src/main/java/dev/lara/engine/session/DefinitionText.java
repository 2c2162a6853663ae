package dev.lara.engine.session;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.ForeignKey;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.catalog.Location;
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
import java.util.stream.Stream;

/** Writes the statement that would make a table or a view again, for SHOW CREATE TABLE. */
final class DefinitionText {
  private DefinitionText() {}

  static String ofView(String name, Views views) {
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
    return "CREATE VIEW "
        + (views.isTemporary(name) ? "temp." : "")
        + spell(name)
        + " AS "
        + query.strip();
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
