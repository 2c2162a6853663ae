package dev.lara.adapter.gremlin.schema;

import dev.lara.adapter.ColumnStatistics;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableConfig;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.gremlin.client.Requests;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** The tables of a graph. Surveying a large graph takes long, so those surveys are kept a while. */
public final class GraphSchema {
  /** With this option in the store's file, a table is read as declared and never surveyed. */
  public static final String ELEMENT_OPTION = "element";

  /** A graph with no more vertices than this, and no more edges, is surveyed for each statement. */
  private static final int SMALL_GRAPH = 10_000;

  /** A write of this share of a table's rows makes its statistics worth taking again. */
  private static final double LARGE_WRITE = 0.1;

  private record Label(Element element, String name) {}

  private record Surveyed(Table table, TableStatistics statistics, long keptUntil) {
    boolean isKept() {
      return keptUntil - System.nanoTime() > 0;
    }
  }

  private final StoreConfig config;
  private final Requests graph;
  private final Duration lifetime;
  private final Map<String, Table> declared = new HashMap<>();
  private final Map<String, Surveyed> surveys = new ConcurrentHashMap<>();
  private final Map<String, Table> distrusted = new ConcurrentHashMap<>();
  private final AtomicLong changes = new AtomicLong();

  public GraphSchema(StoreConfig config, Requests graph, Duration lifetime) {
    this.config = config;
    this.graph = graph;
    this.lifetime = lifetime;
    config.tables().forEach(this::declare);
  }

  private void declare(String name, TableConfig table) {
    String option = table.options().get(ELEMENT_OPTION);
    if (option != null) {
      Element element =
          Element.parse(option)
              .filter(unused -> !table.columns().isEmpty())
              .orElseThrow(
                  () ->
                      new LaraException(
                          ErrorKind.BAD_CATALOG,
                          "table "
                              + name
                              + " of store "
                              + config.name()
                              + " has the option element, which must be vertex or edge and needs columns"));
      declared.put(name, new TableLayout(config, name, element, name).asDeclared());
    }
  }

  public Set<String> names() {
    Set<String> names = new TreeSet<>(declared.keySet());
    names.addAll(TableDescriptor.names(graph));
    names.addAll(foreignLabels().keySet());
    return names;
  }

  /**
   * By table name. Of a vertex label and an edge label that are equal, the second gets a suffix.
   */
  private Map<String, Label> foreignLabels() {
    Set<String> own = Set.copyOf(TableDescriptor.names(graph));
    Map<String, Label> tables = new HashMap<>();
    List<Label> displaced = new ArrayList<>();
    for (Element element : Element.values()) {
      for (Object found : graph.list(element.find().label().dedup())) {
        Label label = new Label(element, (String) found);
        if (own.contains(label.name)
            ? !isOwn(label)
            : !label.name.equals(TableDescriptor.LABEL)
                && tables.putIfAbsent(label.name, label) != null) {
          displaced.add(label);
        }
      }
    }
    displaced.forEach(
        label -> tables.putIfAbsent(label.name + "_" + label.element.plural(), label));
    return tables;
  }

  private boolean isOwn(Label label) {
    return TableDescriptor.find(graph, label.name).stream()
        .map(TableDescriptor.Stored::definition)
        .anyMatch(table -> table.element() == label.element && !table.isAttached());
  }

  public Optional<Table> describe(String name) {
    if (declared.containsKey(name)) {
      return Optional.of(declared.get(name));
    }
    Surveyed last = surveys.get(name);
    if (last != null
        && last.isKept()
        && GraphTable.of(last.table)
            .descriptor()
            .map(stored -> stored.isCurrent(graph))
            .orElse(true)) {
      return Optional.of(last.table);
    }
    long changesBefore = changes.get();
    Optional<Surveyed> fresh = survey(name);
    surveys.compute(
        name, (same, old) -> changes.get() == changesBefore ? fresh.orElse(null) : null);
    return fresh.map(Surveyed::table);
  }

  private Optional<Surveyed> survey(String name) {
    Optional<TableDescriptor.Stored> own = TableDescriptor.find(graph, name).stream().findFirst();
    if (own.isPresent()) {
      return survey(
          name, new Label(own.get().definition().element(), own.get().definition().label()), own);
    } else if (name.equals(TableDescriptor.LABEL)) {
      return Optional.empty();
    }
    return survey(name, new Label(Element.VERTEX, name), own)
        .or(() -> survey(name, new Label(Element.EDGE, name), own))
        .or(
            () ->
                Arrays.stream(Element.values())
                        .anyMatch(element -> name.endsWith("_" + element.plural()))
                    ? Optional.ofNullable(foreignLabels().get(name))
                        .flatMap(label -> survey(name, label, own))
                    : Optional.empty());
  }

  private Optional<Surveyed> survey(
      String name, Label label, Optional<TableDescriptor.Stored> own) {
    Optional<Surveyed> quick = survey(name, label, own, false);
    Optional<Table> described = quick.map(Surveyed::table);
    if (described.isEmpty() || !described.get().equals(distrusted.get(name))) {
      return quick;
    }
    Optional<Surveyed> full = survey(name, label, own, true);
    if (full.map(Surveyed::table).equals(described)) {
      distrusted.remove(name);
    }
    return full;
  }

  private Optional<Surveyed> survey(
      String name, Label label, Optional<TableDescriptor.Stored> own, boolean inFull) {
    Survey survey = new Survey(graph, label.element, label.name, inFull);
    if (survey.rows() == 0 && own.isEmpty()) {
      return Optional.empty();
    }
    TableLayout layout = new TableLayout(config, name, label.element, label.name);
    Table table = own.isPresent() ? layout.own(survey, own.get()) : layout.foreign(survey);
    Map<String, ColumnStatistics> columns = new HashMap<>();
    GraphTable.of(table)
        .fields()
        .forEach(field -> columns.put(field.name(), survey.statistics(field)));
    boolean isKept = !lifetime.isZero() && (survey.rows() > SMALL_GRAPH || isLarge());
    return Optional.of(
        new Surveyed(
            table,
            new TableStatistics(OptionalDouble.of((double) survey.rows()), columns, indexes(table)),
            System.nanoTime() + (isKept ? lifetime.toNanos() : 0)));
  }

  private boolean isLarge() {
    return Arrays.stream(Element.values())
        .anyMatch(element -> graph.exists(element.find().skip(SMALL_GRAPH)));
  }

  /** A graph finds an element by its id, and an edge by either of its ends. */
  private static List<List<String>> indexes(Table table) {
    return GraphTable.of(table).fields().stream()
        .filter(field -> !field.isProperty())
        .map(field -> List.of(field.name()))
        .toList();
  }

  /** Whether the table is in the store's file, and so exists whatever the graph holds. */
  public boolean isDeclared(Table table) {
    return declared.containsKey(table.name().name());
  }

  public TableStatistics statistics(Table table) {
    Surveyed last = surveys.get(table.name().name());
    return last == null
        ? new TableStatistics(OptionalDouble.empty(), Map.of(), indexes(table))
        : last.statistics;
  }

  /** A value did not fit this description. A survey that arrives at it again reads every value. */
  public void distrust(Table table) {
    distrusted.put(table.name().name(), table);
    forget(GraphTable.of(table).label());
  }

  /** Whether the next description of this table would come from an earlier survey. */
  public boolean isKept(Table table) {
    Surveyed last = surveys.get(table.name().name());
    return last != null && last.isKept();
  }

  /** Drops the surveys of every table over a label. */
  public void forget(String label) {
    changes.incrementAndGet();
    surveys.values().removeIf(kept -> GraphTable.of(kept.table).label().equals(label));
  }

  /** Notes rows that Lara has added. A few of the types that a survey found leave it true. */
  public void added(Table table, long rows) {
    GraphTable handle = GraphTable.of(table);
    boolean typesHold =
        handle.finerColumns().isEmpty()
            && !handle.isAttached()
            // The graph may have chosen a Long id that reads as one of those does.
            && handle.field(Source.ID).filter(id -> id.stored() == Integer.class).isEmpty()
            && handle.fields().stream()
                .allMatch(
                    field -> field.is(Field.Trait.COMPARABLE) || !field.is(Field.Trait.DECLARED));
    if (!typesHold || rows >= LARGE_WRITE * statistics(table).rows().orElse(0)) {
      forget(handle.label());
    }
  }
}
