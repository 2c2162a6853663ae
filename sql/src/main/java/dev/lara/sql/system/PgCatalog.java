package dev.lara.sql.system;

import dev.lara.adapter.ForeignKey;
import dev.lara.builtin.PgType;
import dev.lara.data.Column;
import java.util.Collections;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/** The rows of the tables in {@code pg_catalog}. */
record PgCatalog(Inventory inventory) {
  static final long UTF8 = 6;

  private static final long DATABASE_OID = 5;
  private static final long DEFAULT_COLLATION = 100;
  private static final long BTREE = 403;
  private static final long DEFAULT_TABLESPACE = 1663;

  /** Text is ordered by code point, and its letters are those of every alphabet. */
  private static final String LOCALE = "C.UTF-8";

  /** The types whose input function has no underscore in its name. */
  private static final String EARLY_TYPES =
      "bool|bytea|char|name|text|unknown|.*char|(int|float)\\d.*|oid.*|reg.*";

  RowSupply supply(String table) {
    return switch (table) {
      case "pg_namespace" ->
          RowSupply.ofSchemas(
              inventory,
              "oid nspname",
              schema ->
                  Row.of("oid", schema.oid())
                      .with("nspname", schema.name())
                      .with("nspowner", Inventory.USER_OID));
      case "pg_class" -> RowSupply.ofRelations(inventory, "oid relnamespace", this::classes);
      case "pg_attribute" -> RowSupply.ofRelations(inventory, "attrelid", this::attributes);
      case "pg_index" -> RowSupply.ofRelations(inventory, "indrelid indexrelid", this::indexes);
      case "pg_constraint" ->
          RowSupply.ofRelations(
              inventory, "oid connamespace conrelid confrelid conindid", this::constraints);
      case "pg_tables" -> RowSupply.ofRelations(inventory, "schemaname", this::tables);
      case "pg_views" -> RowSupply.ofRelations(inventory, "schemaname", this::views);
      case "pg_indexes" -> RowSupply.ofRelations(inventory, "schemaname", this::namedIndexes);
      default -> RowSupply.fixed(fixedRows(table));
    };
  }

  private Stream<Row> fixedRows(String table) {
    SessionInfo session = inventory.session;
    return switch (table) {
      case "pg_type" -> PgType.all().stream().map(PgCatalog::type);
      case "pg_settings" ->
          session.settings().entrySet().stream()
              .map(
                  setting ->
                      Row.of("name", setting.getKey())
                          .with("setting", setting.getValue())
                          .with("vartype", "string"));
      case "pg_database" ->
          Stream.of(
              Row.of("oid", DATABASE_OID)
                  .with("datname", session.database())
                  .with("datdba", Inventory.USER_OID)
                  .with("encoding", UTF8)
                  .with("datlocprovider", "c")
                  .with("datallowconn", true)
                  .with("datconnlimit", -1)
                  .with("dattablespace", DEFAULT_TABLESPACE)
                  .with("datcollate datctype", LOCALE));
      case "pg_roles" ->
          Stream.of(
              Row.of("oid", Inventory.USER_OID)
                  .with("rolname", session.user())
                  .with("rolsuper", session.isAdmin())
                  .with("rolinherit rolcanlogin", true)
                  .with("rolconnlimit", -1));
      case "pg_user" ->
          Stream.of(
              Row.of("usesysid", Inventory.USER_OID)
                  .with("usename", session.user())
                  .with("usesuper", session.isAdmin()));
      case "pg_am" -> Stream.of(Row.of("oid", BTREE).with("amname", "btree").with("amtype", "i"));
      case "pg_tablespace" ->
          Stream.of(
              Row.of("oid", DEFAULT_TABLESPACE)
                  .with("spcname", "pg_default")
                  .with("spcowner", Inventory.USER_OID));
      case "pg_collation" ->
          Stream.of(
              collation(DEFAULT_COLLATION, "default"),
              collation(950, "C"),
              collation(951, "POSIX"));
      default -> Stream.empty();
    };
  }

  private static Row collation(long oid, String name) {
    return Row.of("oid", oid)
        .with("collname", name)
        .with("collnamespace", Inventory.PG_CATALOG_OID)
        .with("collowner", Inventory.USER_OID)
        .with("collprovider", oid == DEFAULT_COLLATION ? "d" : "c")
        .with("collisdeterministic", true)
        .with("collencoding", -1);
  }

  private static Row type(PgType type) {
    boolean isArray = type.name().startsWith("_");
    String routine =
        isArray ? "array_" : type.name() + (type.name().matches(EARLY_TYPES) ? "" : "_");
    return physical(new Row(), "typ", type)
        .with("oid", type.oid())
        .with("typname", type.name())
        .with("typnamespace", Inventory.PG_CATALOG_OID)
        .with("typowner", Inventory.USER_OID)
        .with("typtype", type.category() == 'X' ? "p" : "b")
        .with("typcategory", String.valueOf(type.category()))
        .with("typisdefined", true)
        .with("typdelim", ",")
        .with("typelem", type.element())
        .with("typarray", type.array())
        .with("typinput", routine + "in")
        .with("typoutput", routine + "out")
        .with("typreceive", routine + "recv")
        .with("typsend", routine + "send")
        .with("typtypmod", -1);
  }

  /** The columns that {@code pg_type} and {@code pg_attribute} share, after their own prefixes. */
  private static Row physical(Row row, String prefix, PgType type) {
    int length = type.length();
    boolean isText = PgType.ofOid(type.element()).orElse(type).category() == 'S';
    return row.with(prefix + "len", length)
        .with(prefix + "byval", length > 0 && length <= Long.BYTES)
        .with(prefix + "align", length == 1 ? "c" : length == 2 ? "s" : length == 8 ? "d" : "i")
        .with(prefix + "storage", length != -1 ? "p" : type.category() == 'N' ? "m" : "x")
        .with(prefix + "collation", isText ? DEFAULT_COLLATION : 0);
  }

  private Stream<RowGroup> classes(ListedRelation relation) {
    Row own =
        inClass(identity(relation, relation.oid(), relation.name(), relation.isView() ? "v" : "r"))
            .deferring("relnatts", () -> (long) relation.describe().columns().size())
            .deferring(
                "relhasindex", () -> relation.mayHaveKey() && !relation.describe().key().isEmpty())
            // PostgreSQL enforces foreign keys by triggers, and psql looks for none without this.
            .with("relhastriggers", inventory.mayHaveForeignKeys(relation))
            .with("relreplident", relation.isView() ? "n" : "d");
    Stream<RowGroup> index =
        ofKey(
            relation,
            oid -> identity(relation, oid, relation.keyName(), "i"),
            (row, key) ->
                inClass(row)
                    .with("relam", BTREE)
                    .with("relnatts", key.size())
                    .with("relreplident", "n"));
    return Stream.concat(Stream.of(RowGroup.of(own)), index);
  }

  private static Row identity(ListedRelation relation, long oid, String name, String kind) {
    return Row.of("oid", oid)
        .with("relname", name)
        .with("relnamespace", relation.schema().oid())
        .with("relkind", kind);
  }

  /** Clients leave a temporary table out of their listings, so those of temp are not called so. */
  private static Row inClass(Row row) {
    return row.with("relowner", Inventory.USER_OID)
        .with("reltuples", -1.0)
        .with("relpersistence", "p")
        .with("relispopulated", true);
  }

  /** A row for the index of a table's primary key, if it turns out to have one. */
  private Stream<RowGroup> ofKey(
      ListedRelation table, Function<Long, Row> shared, BiFunction<Row, List<String>, Row> row) {
    return table.mayHaveKey()
        ? Stream.of(
            RowGroup.of(
                shared.apply(inventory.indexOid(table)), () -> table.describe().keys(), row))
        : Stream.empty();
  }

  private Stream<RowGroup> attributes(ListedRelation relation) {
    RowGroup own =
        RowGroup.of(
            Row.of("attrelid", relation.oid()),
            () -> relation.describe().numbers(),
            (row, number) -> {
              Column column = relation.describe().columns().get(number - 1);
              return attribute(row, column, number).with("attnotnull", !column.nullable());
            });
    if (!relation.mayHaveKey()) {
      return Stream.of(own);
    }
    RowGroup ofIndex =
        RowGroup.of(
            Row.of("attrelid", inventory.indexOid(relation)),
            () -> relation.describe().numbersOf(relation.describe().key()),
            (row, number) -> {
              Column column = relation.describe().columns().get(number.intValue() - 1);
              return attribute(row, column, relation.describe().key().indexOf(column.name()) + 1);
            });
    return Stream.of(own, ofIndex);
  }

  private static Row attribute(Row row, Column column, int number) {
    PgType type = PgType.of(column.type());
    return physical(row, "att", type)
        .with("attname", column.name())
        .with("attnum", number)
        .with("atttypid", type.oid())
        .with("atttypmod", PgType.modifier(column.type()))
        .with("attndims", type.element() == 0 ? 0 : 1)
        .with("attstattarget attcacheoff", -1)
        .with("attislocal", true);
  }

  private Stream<RowGroup> indexes(ListedRelation table) {
    return ofKey(
        table,
        oid -> Row.of("indexrelid", oid).with("indrelid", table.oid()).with("indisprimary", true),
        (row, key) ->
            row.with("indnatts indnkeyatts", key.size())
                .with("indisunique indimmediate indisvalid indisready indislive", true)
                .with("indkey", table.describe().numbersOf(key))
                .with("indcollation indclass indoption", Collections.nCopies(key.size(), 0L)));
  }

  private Stream<RowGroup> constraints(ListedRelation table) {
    if (!table.mayHaveKey()) {
      return Stream.empty();
    }
    Row shared =
        Row.of("conrelid", table.oid())
            .with("connamespace", table.schema().oid())
            .with("contypid", 0);
    RowGroup primary =
        RowGroup.of(
            shared
                .copy()
                .with("oid", inventory.partOid(table, "key", ""))
                .with("contype", "p")
                .with("confrelid", 0)
                .with("conindid", inventory.indexOid(table)),
            () -> Constraint.primaryKeys(table, inventory),
            this::constraint);
    RowGroup foreign =
        RowGroup.of(
            shared.with("contype", "f"),
            () -> Constraint.foreignKeys(table, inventory),
            this::constraint);
    return inventory.mayHaveForeignKeys(table) ? Stream.of(primary, foreign) : Stream.of(primary);
  }

  private Row constraint(Row row, Constraint constraint) {
    row.with("oid", constraint.oid())
        .with("conname", constraint.name())
        .with("convalidated conislocal connoinherit", true)
        .with("conkey", constraint.table().describe().numbersOf(constraint.columns()))
        .with("confupdtype confdeltype confmatchtype", " ");
    constraint
        .reference()
        .ifPresent(
            to ->
                row.with("confrelid", to.target().oid())
                    .with("conindid", inventory.indexOid(to.target()))
                    .deferring(
                        "confkey", () -> to.target().describe().numbersOf(to.key().targetColumns()))
                    .with("confupdtype", letter(to.key().onUpdate()))
                    .with("confdeltype", letter(to.key().onDelete()))
                    .with("confmatchtype", "s"));
    return row;
  }

  private static String letter(ForeignKey.Action action) {
    return switch (action) {
      case NO_ACTION -> "a";
      case RESTRICT -> "r";
      case CASCADE -> "c";
      case SET_NULL -> "n";
      case SET_DEFAULT -> "d";
    };
  }

  private Stream<RowGroup> tables(ListedRelation table) {
    return table.isView()
        ? Stream.empty()
        : Stream.of(
            RowGroup.of(
                Row.of("schemaname", table.schema().name())
                    .with("tablename", table.name())
                    .with("tableowner", inventory.session.user())
                    .deferring("hasindexes", () -> !table.describe().key().isEmpty())));
  }

  private Stream<RowGroup> views(ListedRelation view) {
    return view.isView()
        ? Stream.of(
            RowGroup.of(
                Row.of("schemaname", view.schema().name())
                    .with("viewname", view.name())
                    .with("viewowner", inventory.session.user())
                    .with("definition", inventory.viewQuery(view).orElse(null))))
        : Stream.empty();
  }

  private Stream<RowGroup> namedIndexes(ListedRelation table) {
    return ofKey(
        table,
        oid ->
            Row.of("schemaname", table.schema().name())
                .with("tablename", table.name())
                .with("indexname", table.keyName()),
        (row, key) ->
            row.with("indexdef", Constraint.indexDefinition(table, SearchPath.qualified(table))));
  }
}
