package dev.lara.sql.system;

import static java.util.stream.Collectors.toSet;

import com.google.common.base.Suppliers;
import dev.lara.builtin.PgText;
import dev.lara.catalog.Catalog;
import dev.lara.catalog.Location;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Which relations a bare name reaches, and how the others are written and found. */
final class SearchPath {
  private static final Pattern PART =
      Pattern.compile("\\G\\s*+(?:\"((?:[^\"]|\"\")++)\"|([^\\s.\"]++))\\s*+(\\.|\\z)");

  private final Inventory inventory;
  private final Map<List<Name>, Map<String, ListedRelation>> bySchema = new ConcurrentHashMap<>();
  private final Supplier<Map<String, ListedRelation>> visible;

  SearchPath(Inventory inventory) {
    this.inventory = inventory;
    this.visible = Suppliers.memoize(this::findVisible);
  }

  List<Schema> schemas() {
    return inventory.scope().searchPath().stream()
        .map(place -> inventory.schema(place.store(), place.schema()))
        .distinct()
        .toList();
  }

  /** The stores in which a visible relation may lie. */
  Set<String> stores() {
    return Stream.concat(
            Stream.of(Catalog.TEMP), inventory.scope().searchPath().stream().map(Location::store))
        .collect(toSet());
  }

  /** By name, in the order in which {@link Scope} looks. The system's tables come last. */
  private Map<String, ListedRelation> findVisible() {
    List<Schema> path = schemas();
    int beforeViews = !path.isEmpty() && path.get(0).name().equals(Catalog.TEMP) ? 1 : 0;
    List<ListedRelation> own = inventory.relations(Inventory.NO_STORE);
    Map<String, ListedRelation> found = new HashMap<>();
    Stream.of(
            tablesIn(path.subList(0, beforeViews)),
            inventory.relations(Catalog.TEMP).stream().filter(ListedRelation::isView),
            own.stream().filter(ListedRelation::isView),
            tablesIn(path.subList(beforeViews, path.size())),
            own.stream().filter(table -> table.schema().name().equals(SystemTable.PG_CATALOG)))
        .flatMap(relations -> relations)
        .forEach(relation -> found.putIfAbsent(relation.name(), relation));
    return found;
  }

  private Stream<ListedRelation> tablesIn(List<Schema> schemas) {
    return schemas.stream()
        .flatMap(
            schema ->
                inventory.relations(schema.store()).stream()
                    .filter(table -> table.schema().equals(schema)));
  }

  Collection<ListedRelation> visible() {
    return visible.get().values();
  }

  boolean isVisible(ListedRelation relation) {
    String store = relation.schema().store();
    if (!store.equals(Inventory.NO_STORE) && !stores().contains(store)) {
      return false;
    }
    ListedRelation first = visible.get().get(relation.name());
    return first != null && first.oid() == relation.oid();
  }

  /** The shortest name that reaches a relation. */
  String spell(ListedRelation relation) {
    return isVisible(relation) ? PgText.quoteName(relation.name()) : qualified(relation);
  }

  static String qualified(ListedRelation relation) {
    return PgText.quoteName(relation.schema().name()) + "." + PgText.quoteName(relation.name());
  }

  /** The relation that a name means, as it would be written in a query. */
  Optional<ListedRelation> find(String written) {
    List<Name> name = parse(written);
    if (name.isEmpty()) {
      return Optional.empty();
    }
    Name last = name.get(name.size() - 1);
    if (name.size() == 1) {
      return last.match(visible.get().keySet()).map(visible.get()::get);
    }
    Map<String, ListedRelation> inside =
        bySchema.computeIfAbsent(
            List.copyOf(name.subList(0, name.size() - 1)),
            schema -> findSchema(schema).map(this::relationsIn).orElse(Map.of()));
    return last.match(inside.keySet()).map(inside::get);
  }

  private Map<String, ListedRelation> relationsIn(Schema schema) {
    inventory.requireListed(schema.store());
    Map<String, ListedRelation> inside = new HashMap<>();
    Stream.of(schema.store(), Inventory.NO_STORE)
        .flatMap(store -> inventory.relations(store).stream())
        .filter(relation -> relation.schema().oid() == schema.oid())
        .forEach(relation -> inside.putIfAbsent(relation.name(), relation));
    return inside;
  }

  Optional<Schema> findSchema(List<Name> name) {
    List<Schema> builtIn = inventory.schemas(Inventory.NO_STORE);
    for (Schema schema : name.size() == 1 ? builtIn : List.<Schema>of()) {
      if (name.get(0).preferred().equals(schema.name())) {
        return Optional.of(schema);
      }
    }
    try {
      Location place = inventory.scope().locate(name);
      return Optional.of(inventory.schema(place.store(), place.schema()))
          .filter(
              schema ->
                  place.schema().isEmpty() || inventory.schemas(place.store()).contains(schema));
    } catch (LaraException e) {
      if (e.kind() != ErrorKind.UNKNOWN_NAME) {
        throw e;
      }
      return Optional.empty();
    }
  }

  /** The parts of a dotted name, or none if the text is no such name. */
  static List<Name> parse(String written) {
    List<Name> parts = new ArrayList<>();
    Matcher part = PART.matcher(written);
    while (part.find()) {
      parts.add(
          part.group(1) != null
              ? new Name(part.group(1).replace("\"\"", "\""), Name.Spelling.QUOTED)
              : new Name(part.group(2), Name.Spelling.SQL));
      if (part.group(3).isEmpty()) {
        return parts;
      }
    }
    return List.of();
  }
}
