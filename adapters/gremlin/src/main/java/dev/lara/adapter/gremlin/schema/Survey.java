package dev.lara.adapter.gremlin.schema;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.ColumnStatistics;
import dev.lara.adapter.gremlin.client.Requests;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.tinkerpop.gremlin.process.traversal.P;
import org.apache.tinkerpop.gremlin.process.traversal.Traversal;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversal;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.__;
import org.jspecify.annotations.Nullable;

/**
 * Finds out which properties the elements of one label have, and of what types. It reads a sample,
 * and then has the server confirm that all other values are like those. Only a column for which
 * that fails is read in full.
 */
final class Survey {
  private static final int SAMPLE = 1000;

  private final Requests graph;
  private final Element element;
  private final String label;
  private final Map<Source, Profile> ids = new LinkedHashMap<>();
  private final Map<String, Profile> properties = new TreeMap<>();
  private final Map<Source, Long> distinctEnds = new HashMap<>();
  private final Map<String, Long> valueCounts = new HashMap<>();
  private final Map<Element, Boolean> distinctIds = new HashMap<>();
  private long rows;

  /** With {@code inFull} it reads every element, and so finds what the server cannot confirm. */
  Survey(Requests graph, Element element, String label, boolean inFull) {
    this.graph = graph;
    this.element = element;
    this.label = label;
    for (Source source :
        element == Element.VERTEX
            ? List.of(Source.ID)
            : List.of(Source.ID, Source.OUT, Source.IN)) {
      ids.put(source, new Profile());
    }
    read(inFull ? elements() : elements().limit(SAMPLE));
    if (!inFull && rows == SAMPLE) {
      confirm();
    }
  }

  private GraphTraversal<?, ?> elements() {
    return element.labelled(label);
  }

  private void read(GraphTraversal<?, ?> some) {
    some.project("properties", ids.keySet().stream().map(Source::name).toArray(String[]::new))
        .by(__.valueMap());
    ids.keySet().forEach(source -> some.by(source.toOwner(__.start()).id()));
    graph.forEach(
        some,
        result -> {
          Map<?, ?> found = (Map<?, ?>) result;
          rows++;
          ids.forEach((source, profile) -> profile.add(found.get(source.name())));
          ((Map<?, ?>) requireNonNull(found.get("properties")))
              .forEach((key, held) -> add((String) key, held));
        });
  }

  /** A vertex gives a list of a property's values, and an edge its one value. */
  private void add(String key, @Nullable Object held) {
    List<?> values =
        element == Element.VERTEX
            ? (List<?>) requireNonNull(held)
            : Collections.singletonList(held);
    properties.computeIfAbsent(key, unused -> new Profile()).addAll(values);
    valueCounts.merge(key, (long) values.size(), Long::sum);
  }

  private void confirm() {
    rows = graph.count(elements());
    ids.forEach(this::confirmIds);
    Map<?, ?> counts = (Map<?, ?>) graph.list(elements().properties().key().groupCount()).get(0);
    counts.forEach((key, count) -> confirmProperty((String) key, ((Number) count).longValue()));
  }

  private void confirmIds(Source source, Profile profile) {
    Supplier<GraphTraversal<?, ?>> values =
        () -> source == Source.ID ? elements().id() : source.toOwner(elements()).dedup().id();
    long count = rows;
    if (source != Source.ID) {
      count = graph.count(values.get());
      distinctEnds.put(source, count);
    }
    if (!isUniform(profile, count, like -> values.get().is(like), values)) {
      graph.forEach(values.get(), profile::add);
    }
  }

  private void confirmProperty(String key, long count) {
    valueCounts.put(key, count);
    Profile profile = properties.computeIfAbsent(key, unused -> new Profile());
    Consumer<GraphTraversal<?, ?>> reader =
        some ->
            graph.forEach(
                some.map(__.values(key).fold()), values -> profile.addAll((List<?>) values));
    if (profile.example().isEmpty()) {
      reader.accept(elements().has(key).limit(SAMPLE));
    }
    // As many elements as there are values can match only if none has two.
    if (!isUniform(
        profile, count, like -> elements().has(key, like), () -> elements().values(key))) {
      reader.accept(elements().has(key));
    }
  }

  /**
   * Gremlin cannot ask for a value's type. But only values of one kind can be compared, and the
   * greatest of some numbers is given in the widest of their classes.
   */
  private boolean isUniform(
      Profile profile,
      long count,
      Function<P<Object>, GraphTraversal<?, ?>> matching,
      Supplier<GraphTraversal<?, ?>> values) {
    DataType type = profile.type();
    Optional<Object> example = profile.example();
    if (example.isEmpty()
        || !profile.isComparable(type)
        || type.kind() == TypeKind.DECIMAL
        || graph.count(matching.apply(P.gte(example.get()).or(P.lt(example.get())))) != count) {
      return false;
    }
    return !type.kind().isNumeric()
        || graph.list(values.get().max()).stream()
            .allMatch(greatest -> GraphValues.isComparable(greatest.getClass(), type));
  }

  long rows() {
    return rows;
  }

  Set<String> propertyKeys() {
    return properties.keySet();
  }

  Field field(String name, Source source, String key, Optional<DataType> declared) {
    Profile profile = profile(source, key);
    boolean identifies =
        source != Source.PROPERTY
            && profile.keepsIdsApart(declared.orElseGet(profile::type))
            && (profile.isOnly(String.class)
                || distinctIds.computeIfAbsent(
                    source == Source.ID ? element : Element.VERTEX,
                    kind -> haveDistinctIds(kind, profile)));
    return profile.field(name, source, key, declared, identifies);
  }

  private Profile profile(Source source, String key) {
    return source == Source.PROPERTY
        ? properties.getOrDefault(key, new Profile())
        : requireNonNull(ids.get(source));
  }

  /**
   * A graph that takes ids as they come may hold the Integer 1, the Long 1 and the text "1" as
   * three. One that finds an element by the text of its id converts ids, and so cannot.
   */
  private boolean haveDistinctIds(Element kind, Profile profile) {
    Object id = profile.example().orElseThrow();
    return (!(id instanceof String) && graph.list(kind.find(id.toString()).id()).contains(id))
        || graph.count(kind.find().id().asString().dedup()) == graph.count(kind.find());
  }

  /** Whether every element has these columns, and no two agree on all of them. */
  boolean isKey(List<Field> key) {
    if (key.size() == 1 && key.get(0).source() == Source.ID) {
      return key.get(0).is(Field.Trait.IDENTIFIES);
    } else if (key.stream()
        .anyMatch(
            field -> field.is(Field.Trait.HOLDS_NULL) || field.is(Field.Trait.MULTI_VALUED))) {
      return false;
    }
    GraphTraversal<?, ?> complete = elements();
    key.stream().filter(Field::isProperty).forEach(field -> complete.has(field.key()));
    // Other programs may write a number in another class, so numbers are compared as text.
    Traversal<?, ?>[] parts =
        key.stream()
            .map(
                field ->
                    field.type().kind().isWhole()
                        ? field.toValues(__.start()).asString()
                        : field.toValues(__.start()))
            .toArray(Traversal<?, ?>[]::new);
    return graph.count(complete.map(union(parts).fold()).dedup()) == rows;
  }

  @SuppressWarnings("unchecked") // The steps' types are lost on the way to the server anyway.
  private static GraphTraversal<?, ?> union(Traversal<?, ?>[] parts) {
    return __.union((Traversal<?, Object>[]) parts);
  }

  ColumnStatistics statistics(Field field) {
    long values = field.isProperty() ? valueCounts.getOrDefault(field.key(), 0L) : rows;
    Long counted = distinctEnds.get(field.source());
    double distinct =
        counted != null ? counted : profile(field.source(), field.key()).distinctAmong(values);
    double nullShare = rows == 0 ? 0 : Math.max(0, 1 - (double) values / rows);
    return new ColumnStatistics(
        OptionalDouble.of(distinct), nullShare, OptionalDouble.empty(), Map.of(), List.of());
  }
}
