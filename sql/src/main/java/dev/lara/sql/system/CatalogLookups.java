package dev.lara.sql.system;

import dev.lara.adapter.TableName;
import dev.lara.builtin.PgText;
import dev.lara.data.Name;
import dev.lara.data.ValueText;
import dev.lara.function.ValueType;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The answers that functions and casts take from the catalog, by OID or by name. */
final class CatalogLookups {
  /** A table or a view, or the index of a table. */
  private record Member(ListedRelation relation, boolean isIndex) {}

  final Inventory inventory;
  final SearchPath path;

  private final Map<String, Lookup> byName = new HashMap<>();
  private final Map<String, Map<Long, Member>> members = new HashMap<>();

  CatalogLookups(Inventory inventory) {
    this.inventory = inventory;
    this.path = new SearchPath(inventory);
  }

  /** Equal calls must be equal expressions, as GROUP BY needs, so each function is made once. */
  private synchronized Lookup define(
      String name,
      ValueType<?> parameter,
      ValueType<?> answer,
      Function<Object, Optional<?>> find,
      Supplier<Stream<?>> keys) {
    Predicate<String> mayHoldIn =
        name.equals("is visible") ? path.stores()::contains : store -> true;
    return byName.computeIfAbsent(
        name, same -> new Lookup(name, inventory, parameter, answer, find, keys, mayHoldIn));
  }

  private Lookup ofMember(String name, ValueType<?> answer, Function<Member, Optional<?>> find) {
    return define(
        name,
        ValueType.BIGINT,
        answer,
        oid -> member((Long) oid).flatMap(find),
        () -> places().flatMap(store -> membersOf(store).keySet().stream()));
  }

  private Stream<String> places() {
    return Stream.concat(Stream.of(Inventory.NO_STORE), inventory.stores().stream());
  }

  private Stream<String> placesOf(long oid) {
    return places()
        .filter(store -> store.equals(Inventory.NO_STORE) || inventory.mayLieIn(oid, store));
  }

  private Optional<Member> member(long oid) {
    return placesOf(oid).flatMap(store -> Stream.ofNullable(membersOf(store).get(oid))).findFirst();
  }

  private synchronized Map<Long, Member> membersOf(String store) {
    return members.computeIfAbsent(
        store,
        same -> {
          Map<Long, Member> found = new HashMap<>();
          for (ListedRelation relation : inventory.relations(store)) {
            found.put(relation.oid(), new Member(relation, false));
            if (relation.mayHaveKey()) {
              found.put(inventory.indexOid(relation), new Member(relation, true));
            }
          }
          return found;
        });
  }

  Lookup isVisible() {
    return ofMember(
        "is visible", ValueType.BOOLEAN, it -> Optional.of(path.isVisible(it.relation)));
  }

  Lookup relationName() {
    return ofMember(
        "relation name",
        ValueType.VARCHAR,
        it -> {
          ListedRelation table = it.relation;
          String schema =
              path.isVisible(table) ? "" : PgText.quoteName(table.schema().name()) + ".";
          return Optional.of(
              schema + PgText.quoteName(it.isIndex ? table.keyName() : table.name()));
        });
  }

  /** Whether the user may write a relation, or only whether it exists, so that it may be read. */
  Lookup mayUse(boolean toWrite) {
    return ofMember(
        toWrite ? "may write" : "may read",
        ValueType.BOOLEAN,
        it -> Optional.of(!toWrite || inventory.mayWrite(it.relation)));
  }

  Lookup viewDefinition() {
    return ofMember("view definition", ValueType.VARCHAR, it -> inventory.viewQuery(it.relation));
  }

  private static Optional<ListedRelation> indexed(Member member) {
    return Optional.of(member.relation)
        .filter(table -> member.isIndex && !table.describe().key().isEmpty());
  }

  /** The short form leaves out the schema of a table that is on the search path. */
  Lookup indexDefinition(boolean isShort) {
    return ofMember(
        "index definition " + isShort,
        ValueType.VARCHAR,
        it ->
            indexed(it)
                .map(
                    table ->
                        Constraint.indexDefinition(
                            table, isShort ? path.spell(table) : SearchPath.qualified(table))));
  }

  /** The text of an array. */
  Lookup indexColumns() {
    return ofMember(
        "index columns",
        ValueType.VARCHAR,
        it ->
            indexed(it)
                .map(table -> table.describe().key().stream().map(PgText::quoteName).toList())
                .map(ValueText::format));
  }

  Lookup constraintDefinition() {
    return define(
        "constraint definition",
        ValueType.BIGINT,
        ValueType.VARCHAR,
        oid -> constraint((Long) oid).map(constraint -> constraint.definition(path)),
        () -> inventory.allRelations().flatMap(this::constraintsOf).map(Constraint::oid));
  }

  private Stream<Constraint> constraintsOf(ListedRelation table) {
    return Constraint.all(table, inventory).stream();
  }

  /** An OID that was given out before tells its table. Any other takes a search. */
  private Optional<Constraint> constraint(long oid) {
    Optional<TableName> table = inventory.ids.tableOf(oid);
    return placesOf(oid)
        .flatMap(
            store ->
                table.isPresent()
                    ? inventory.relation(store, table.get()).stream()
                    : inventory.relations(store).stream())
        .flatMap(this::constraintsOf)
        .filter(constraint -> constraint.oid() == oid)
        .findFirst();
  }

  /** For a name that a query computes, each part may be written with or without quotes. */
  Lookup relationOid() {
    return define(
        "relation",
        ValueType.VARCHAR,
        ValueType.BIGINT,
        name -> path.find((String) name).map(ListedRelation::oid),
        () ->
            Stream.concat(
                path.visible().stream().flatMap(relation -> spellings(relation.name())),
                inventory
                    .allRelations()
                    .flatMap(
                        relation ->
                            spellings(relation.schema().name())
                                .flatMap(
                                    schema ->
                                        spellings(relation.name())
                                            .map(name -> schema + "." + name)))));
  }

  private static Stream<String> spellings(String name) {
    return Stream.of(name, Name.quote(name));
  }

  private Stream<Schema> allSchemas() {
    return places().flatMap(store -> inventory.schemas(store).stream());
  }

  private Optional<Schema> schema(Object nameOrOid) {
    return places()
        .filter(store -> store.equals(Inventory.NO_STORE) || inventory.mayLieIn(nameOrOid, store))
        .flatMap(store -> inventory.schemas(store).stream())
        .filter(schema -> nameOrOid.equals(schema.name()) || nameOrOid.equals(schema.oid()))
        .findFirst();
  }

  Lookup schemaName() {
    return define(
        "schema name",
        ValueType.BIGINT,
        ValueType.VARCHAR,
        oid -> schema(oid).map(schema -> PgText.quoteName(schema.name())),
        () -> allSchemas().map(Schema::oid));
  }

  Lookup schemaOid() {
    return define(
        "schema",
        ValueType.VARCHAR,
        ValueType.BIGINT,
        name ->
            Optional.of(SearchPath.parse((String) name))
                .filter(parts -> !parts.isEmpty())
                .flatMap(path::findSchema)
                .map(Schema::oid),
        () -> allSchemas().flatMap(schema -> spellings(schema.name())));
  }

  /** As {@link #mayUse}, for a schema that is given by its exact name or by its OID. */
  Lookup mayUseSchema(boolean toWrite, boolean named) {
    return define(
        "may use schema " + toWrite + " " + named,
        named ? ValueType.VARCHAR : ValueType.BIGINT,
        ValueType.BOOLEAN,
        key ->
            schema(key)
                .map(Schema::store)
                .map(store -> !toWrite || (!store.isEmpty() && inventory.session.mayWrite(store))),
        () -> allSchemas().map(schema -> named ? schema.name() : (Object) schema.oid()));
  }

  /** A setting's name is matched in any case. */
  Lookup setting() {
    Map<String, String> settings = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    settings.putAll(inventory.session.settings());
    return define(
        "setting",
        ValueType.VARCHAR,
        ValueType.VARCHAR,
        name -> Optional.ofNullable(settings.get((String) name)),
        () ->
            settings.keySet().stream()
                .flatMap(name -> Stream.of(name, name.toLowerCase(Locale.ROOT))));
  }
}
