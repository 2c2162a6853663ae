package dev.lara.adapter.gremlin.schema;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.ValueText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Gives a label its columns, from its survey, its descriptor and the store's file. */
final class TableLayout {
  private static final Map<Source, String> NAMES =
      Map.of(Source.ID, "id", Source.OUT, "src", Source.IN, "dst");

  /** Put before the key of a property whose own name another column has. */
  private static final String PROPERTY_PREFIX = "property_";

  private final StoreConfig config;
  private final String name;
  private final Element element;
  private final String label;
  private final Map<String, DataType> declared;

  TableLayout(StoreConfig config, String name, Element element, String label) {
    this.config = config;
    this.name = name;
    this.element = element;
    this.label = label;
    this.declared = config.table(TableName.of(name)).columns();
  }

  private List<Source> idSources() {
    return element == Element.VERTEX
        ? List.of(Source.ID)
        : List.of(Source.ID, Source.OUT, Source.IN);
  }

  /** A table of which the store's file says everything, and is believed. */
  Table asDeclared() {
    List<Field> fields = new ArrayList<>();
    declared.forEach(
        (column, type) -> {
          Source source =
              idSources().stream()
                  .filter(id -> column.equals(NAMES.get(id)))
                  .findAny()
                  .orElse(Source.PROPERTY);
          Profile unseen = new Profile();
          fields.add(
              unseen.field(
                  column,
                  source,
                  column,
                  Optional.of(type),
                  source != Source.PROPERTY && unseen.keepsIdsApart(type)));
        });
    return table(
        fields, declared.containsKey("id") ? List.of("id") : List.of(), Map.of(), Optional.empty());
  }

  /** A label that other programs wrote: its ids, then its properties in the order of their keys. */
  Table foreign(Survey survey) {
    List<Field> fields = new ArrayList<>();
    for (Source source : idSources()) {
      String column = requireNonNull(NAMES.get(source));
      fields.add(survey.field(column, source, column, Optional.ofNullable(declared.get(column))));
    }
    addOtherProperties(survey, fields);
    return table(
        fields,
        survey.isKey(fields.subList(0, 1)) ? List.of("id") : List.of(),
        Map.of(),
        Optional.empty());
  }

  /** A table that Lara made, and then any properties that other programs have added. */
  Table own(Survey survey, TableDescriptor.Stored stored) {
    TableDescriptor descriptor = stored.definition();
    List<Field> fields = new ArrayList<>();
    Map<String, Field> byName = new HashMap<>();
    Map<String, Object> defaults = new LinkedHashMap<>();
    for (TableDescriptor.Entry column : descriptor.columns()) {
      DataType type = declared.getOrDefault(column.name(), column.dataType());
      Field field = survey.field(column.name(), column.source(), column.name(), Optional.of(type));
      fields.add(field);
      byName.put(column.name(), field);
      if (descriptor.defaults().containsKey(column.name()) && type.equals(column.dataType())) {
        defaults.put(
            column.name(), ValueText.parse(descriptor.defaults().get(column.name()), type));
      }
    }
    if (!descriptor.isAttached()) {
      addOtherProperties(survey, fields);
    }
    // The graph enforces no key but the id, and plans rely on the header's.
    boolean holds =
        !descriptor.keys().isEmpty()
            && survey.isKey(
                descriptor.keys().stream().map(key -> requireNonNull(byName.get(key))).toList());
    return table(fields, holds ? descriptor.keys() : List.of(), defaults, Optional.of(stored));
  }

  private void addOtherProperties(Survey survey, List<Field> fields) {
    Set<String> keys = new TreeSet<>(survey.propertyKeys());
    fields.stream().filter(Field::isProperty).map(Field::key).forEach(keys::remove);
    Set<String> taken =
        fields.stream().map(Field::name).collect(Collectors.toCollection(HashSet::new));
    Map<String, String> keyOfColumn = new LinkedHashMap<>();
    for (String key : keys) {
      String column = key;
      while (taken.contains(column) || (!column.equals(key) && keys.contains(column))) {
        column = PROPERTY_PREFIX + column;
      }
      taken.add(column);
      keyOfColumn.put(column, key);
    }
    // A property that no element has yet can be declared, and then written.
    declared.keySet().stream()
        .filter(column -> !taken.contains(column))
        .forEach(column -> keyOfColumn.put(column, column));
    keyOfColumn.forEach(
        (column, key) ->
            fields.add(
                survey.field(
                    column, Source.PROPERTY, key, Optional.ofNullable(declared.get(column)))));
  }

  private Table table(
      List<Field> fields,
      List<String> keys,
      Map<String, Object> defaults,
      Optional<TableDescriptor.Stored> descriptor) {
    List<Column> columns =
        fields.stream()
            .map(
                field ->
                    new Column(
                        field.name(),
                        field.type(),
                        field.isProperty() && !keys.contains(field.name())))
            .toList();
    return new Table(
        config.name(),
        TableName.of(name),
        new Header(columns, keys, defaults),
        new GraphTable(element, label, List.copyOf(fields), descriptor));
  }
}
