package dev.lara.adapter.accumulo.layout;

import dev.lara.adapter.TableConfig;
import dev.lara.data.BytesVector;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What the catalog says of a table that another program wrote. */
public final class Declaration {
  /** The keys of a table's entry. That of a part gives its column another name. */
  public static final Set<String> OPTIONS =
      Set.of("row", "family", "qualifier", "visibility", "value", "encoding", "combiner");

  private final String table;
  private final TableConfig config;

  /** Checks the entry, and fails with BAD_CATALOG. */
  public Declaration(String table, TableConfig config) {
    this.table = table;
    this.config = config;
    var unused = layout(declaredCombiners());
  }

  /** What stands in for the table's own combiners, if the user may not read its properties. */
  public List<TableCombiner> declaredCombiners() {
    return Stream.ofNullable(config.options().get("combiner"))
        .map(
            name ->
                new TableCombiner(
                    TableCombiner.named(name, ErrorKind.BAD_CATALOG),
                    true,
                    declaredEncoding().orElse(ValueEncoding.STRING),
                    List.of()))
        .toList();
  }

  private Optional<ValueEncoding> declaredEncoding() {
    return Optional.ofNullable(config.options().get("encoding"))
        .map(
            name ->
                Arrays.stream(ValueEncoding.values())
                    .filter(encoding -> encoding.name().equalsIgnoreCase(name))
                    .findFirst()
                    .orElseThrow(
                        () ->
                            bad(
                                "its encoding is string, fixedlen or varlen, not \""
                                    + name
                                    + "\"")));
  }

  private String name(Part part) {
    String own = part.name().toLowerCase(Locale.ROOT);
    return config.options().getOrDefault(own, own);
  }

  /**
   * A combiner of longs on all cells shows what the values are, unless the entry says otherwise.
   */
  public ForeignLayout layout(List<TableCombiner> combiners) {
    Optional<ValueEncoding> combined =
        combiners.stream()
            .findFirst()
            .filter(first -> first.ofLongs() && first.columns().isEmpty())
            .map(TableCombiner::encoding);
    DataType declared = config.columns().get(name(Part.VALUE));
    ValueEncoding encoding =
        declaredEncoding()
            .or(() -> combined.filter(any -> declared == null || declared.kind().isWhole()))
            .orElse(ValueEncoding.STRING);
    DataType valueType =
        declared != null
            ? declared
            : combined.isPresent() || encoding != ValueEncoding.STRING
                ? DataType.BIGINT
                : DataType.VARCHAR;
    if (encoding != ValueEncoding.STRING && !valueType.kind().isWhole()) {
      throw bad("its encoding holds whole numbers, not " + valueType);
    }
    List<Column> columns = new ArrayList<>();
    for (Part part : EnumSet.range(Part.ROW, Part.VISIBILITY)) {
      if (part != Part.VISIBILITY
          || config.options().containsKey("visibility")
          || config.columns().containsKey(name(part))) {
        columns.add(keyColumn(name(part)));
      }
    }
    List<String> keys = columns.stream().map(Column::name).toList();
    // An empty value is NULL in a type that has no empty value.
    columns.add(new Column(name(Part.VALUE), valueType, !BytesVector.holds(valueType)));
    Header header = new Header(columns, keys, Map.of());
    if (Set.copyOf(header.names()).size() < columns.size()) {
      throw bad("two of its columns have one name");
    }
    for (String typed : config.columns().keySet()) {
      if (header.indexOf(typed) < 0) {
        throw bad("it has no column \"" + typed + "\"")
            .withDetail("Its columns are " + String.join(", ", header.names()) + ".");
      }
    }
    return new ForeignLayout(header, encoding);
  }

  private Column keyColumn(String name) {
    DataType type = config.columns().getOrDefault(name, DataType.VARCHAR);
    if (type.kind().isFloating()
        || type.kind() == TypeKind.INTERVAL
        || type.kind() == TypeKind.ARRAY) {
      throw bad(
          "its key \""
              + name
              + "\" cannot be "
              + type
              + ", whose equal values have several spellings");
    }
    return new Column(name, type, false);
  }

  private LaraException bad(String reason) {
    return new LaraException(
        ErrorKind.BAD_CATALOG, "the entry of table " + table + " is wrong: " + reason);
  }
}
