package dev.lara.adapter.gremlin.write;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.gremlin.schema.Element;
import dev.lara.adapter.gremlin.schema.ElementIds;
import dev.lara.adapter.gremlin.schema.Source;
import dev.lara.adapter.gremlin.schema.TableDescriptor;
import dev.lara.data.Header;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads CREATE TABLE's header and options as the ways in which the graph may hold the table. */
final class NewTable {
  private static final List<String> OPTIONS = List.of("element", "src", "dst", "vertices", "on");
  private static final String DEFAULT_END_LABEL = "vertex";

  private final String store;
  private final String name;
  private final Header header;
  private final Map<String, String> options;

  NewTable(String store, String name, Header header, Map<String, String> options) {
    this.store = store;
    this.name = name;
    this.header = header;
    this.options = options;
    for (String option : options.keySet()) {
      if (!OPTIONS.contains(option)) {
        throw new LaraException(
                ErrorKind.UNKNOWN_NAME,
                "no option \""
                    + option
                    + "\" for a table of store "
                    + store
                    + Suggestions.didYouMean(option, OPTIONS))
            .withHint("the options are " + String.join(", ", OPTIONS));
      }
    }
    List<String> labels = List.of(name, endLabel(), options.getOrDefault("on", name));
    for (String given : Stream.concat(labels.stream(), header.names().stream()).toList()) {
      if (given.isEmpty() || given.startsWith("~")) {
        throw bad(
            "a graph has no label or property \""
                + given
                + "\", since names that are empty or start with ~ are its own");
      }
    }
    if (labels.contains(TableDescriptor.LABEL)) {
      throw bad("the label " + TableDescriptor.LABEL + " is for Lara's descriptions of its tables");
    }
  }

  /** The layouts to try, the best first. */
  List<TableDescriptor> layouts() {
    boolean namesEnds =
        options.containsKey("src") || options.containsKey("dst") || options.containsKey("vertices");
    Optional<Element> asked =
        Optional.ofNullable(options.get("element"))
            .map(
                text ->
                    Element.parse(text)
                        .orElseThrow(
                            () ->
                                bad("the option element is vertex or edge, not \"" + text + "\"")));
    if (options.containsKey("on")) {
      if (options.size() > 1) {
        throw bad("the option on goes with no other");
      }
      return List.of(attached(requireNonNull(options.get("on"))));
    } else if (asked
        .map(Element.EDGE::equals)
        .orElse(namesEnds || (holdsIds("src") && holdsIds("dst")))) {
      return List.of(edges());
    } else if (namesEnds) {
      throw bad("the options src, dst and vertices are for a table of edges");
    }
    TableDescriptor asProperties = descriptor(Element.VERTEX, name, Map.of(), header.keys());
    return header.keys().equals(List.of("id")) && holdsIds("id")
        ? List.of(
            descriptor(Element.VERTEX, name, Map.of("id", Source.ID), header.keys()), asProperties)
        : List.of(asProperties);
  }

  private TableDescriptor edges() {
    String out = idColumn(options.getOrDefault("src", "src"));
    String in = idColumn(options.getOrDefault("dst", "dst"));
    if (out.equals(in)) {
      throw bad("the options src and dst must name two columns");
    }
    return descriptor(Element.EDGE, name, Map.of(out, Source.OUT, in, Source.IN), header.keys());
  }

  private TableDescriptor attached(String label) {
    if (header.keys().size() > 1 || header.columns().size() < 2 || label.equals(name)) {
      throw bad(
          "with the option on, it needs a name of its own, one key, and at least one other column");
    }
    String key = idColumn(header.keys().isEmpty() ? "id" : header.keys().get(0));
    return descriptor(Element.VERTEX, label, Map.of(key, Source.ID), List.of(key));
  }

  private String idColumn(String column) {
    if (!holdsIds(column)) {
      throw bad(
          "it needs a column \""
              + column
              + "\" for the ids of vertices, which are whole numbers, text or UUIDs");
    }
    return column;
  }

  private boolean holdsIds(String column) {
    int position = header.indexOf(column);
    return position >= 0 && ElementIds.isIdType(header.types().get(position));
  }

  private String endLabel() {
    return options.getOrDefault("vertices", DEFAULT_END_LABEL);
  }

  private TableDescriptor descriptor(
      Element element, String label, Map<String, Source> sources, List<String> keys) {
    Map<String, String> defaults = new LinkedHashMap<>();
    header.defaults().forEach((column, value) -> defaults.put(column, ValueText.format(value)));
    List<TableDescriptor.Entry> columns =
        header.columns().stream()
            .map(
                column ->
                    new TableDescriptor.Entry(
                        column.name(),
                        column.type().toString(),
                        sources.getOrDefault(column.name(), Source.PROPERTY)))
            .toList();
    return new TableDescriptor(
        TableDescriptor.VERSION, name, element, label, columns, keys, defaults, endLabel());
  }

  private LaraException bad(String fault) {
    return new LaraException(
        ErrorKind.BAD_VALUE, "cannot create table " + store + "." + name + ": " + fault);
  }
}
