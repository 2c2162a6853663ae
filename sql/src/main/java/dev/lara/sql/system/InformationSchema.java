package dev.lara.sql.system;

import dev.lara.builtin.PgType;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows of the tables in {@code information_schema}. */
record InformationSchema(Inventory inventory) {
  private static final int MICROSECOND_DIGITS = 6;

  /** A column of a constraint, with its position there from 1. */
  private record Member(Constraint constraint, int position) {}

  RowSupply supply(String table) {
    String database = inventory.session.database();
    return switch (table) {
      case "schemata" ->
          RowSupply.ofSchemas(
              inventory,
              "schema_name",
              schema ->
                  Row.of("catalog_name", database)
                      .with("schema_name", schema.name())
                      .with("schema_owner", inventory.session.user()));
      case "tables" -> RowSupply.ofRelations(inventory, "table_schema", this::tables);
      case "views" -> RowSupply.ofRelations(inventory, "table_schema", this::views);
      case "columns" -> RowSupply.ofRelations(inventory, "table_schema", this::columns);
      case "table_privileges" -> RowSupply.ofRelations(inventory, "table_schema", this::privileges);
      case "table_constraints" -> ofKeys("table_schema constraint_schema", this::constraints);
      case "key_column_usage" -> ofKeys("table_schema constraint_schema", this::keyColumns);
      case "constraint_column_usage" -> ofKeys("table_schema constraint_schema", this::usedColumns);
      case "referential_constraints" ->
          ofKeys("constraint_schema unique_constraint_schema", this::references);
      case "character_sets" ->
          RowSupply.fixed(
              Stream.of(
                  Row.of("character_set_name form_of_use", "UTF8")
                      .with("character_repertoire", "UCS")
                      .with("default_collate_catalog", database)));
      default -> RowSupply.fixed(Stream.empty());
    };
  }

  private RowSupply ofKeys(String located, Function<ListedRelation, RowGroup> group) {
    return RowSupply.ofRelations(
        inventory,
        located,
        table -> table.mayHaveKey() ? Stream.of(group.apply(table)) : Stream.empty());
  }

  private Row named(Row row, ListedRelation relation) {
    return row.with("table_catalog", inventory.session.database())
        .with("table_schema", relation.schema().name())
        .with("table_name", relation.name());
  }

  private Row ofConstraint(ListedRelation table) {
    return Row.of("constraint_catalog", inventory.session.database())
        .with("constraint_schema", table.schema().name());
  }

  private static String yesOrNo(boolean truth) {
    return truth ? "YES" : "NO";
  }

  private Stream<RowGroup> tables(ListedRelation relation) {
    return Stream.of(
        RowGroup.of(
            named(new Row(), relation)
                .with("table_type", relation.isView() ? "VIEW" : "BASE TABLE")
                .with("is_insertable_into", yesOrNo(inventory.mayWrite(relation)))
                .with("is_typed", "NO")));
  }

  private Stream<RowGroup> views(ListedRelation view) {
    return view.isView()
        ? Stream.of(
            RowGroup.of(
                named(new Row(), view)
                    .with("view_definition", inventory.viewQuery(view).orElse(null))
                    .with("check_option", "NONE")
                    .with("is_updatable is_insertable_into is_trigger_updatable", "NO")
                    .with("is_trigger_deletable is_trigger_insertable_into", "NO")))
        : Stream.empty();
  }

  private Stream<RowGroup> privileges(ListedRelation relation) {
    return Stream.of("SELECT", "INSERT", "UPDATE", "DELETE", "TRUNCATE")
        .filter(privilege -> privilege.equals("SELECT") || inventory.mayWrite(relation))
        .map(
            privilege ->
                named(Row.of("privilege_type", privilege), relation)
                    .with("grantor grantee", inventory.session.user())
                    .with("is_grantable with_hierarchy", "NO"))
        .map(RowGroup::of);
  }

  private Stream<RowGroup> columns(ListedRelation relation) {
    return Stream.of(
        RowGroup.of(
            named(new Row(), relation),
            () -> relation.describe().numbers(),
            (row, number) -> {
              Column column = relation.describe().columns().get(number - 1);
              return typed(row, column.type())
                  .with("column_name", column.name())
                  .with("ordinal_position", number)
                  .with("dtd_identifier", number.toString())
                  .with("is_nullable", yesOrNo(column.nullable()))
                  .with("is_self_referencing is_identity identity_cycle", "NO")
                  .with("is_generated", "NEVER")
                  .with("is_updatable", yesOrNo(inventory.mayWrite(relation)));
            }));
  }

  private Row typed(Row row, DataType type) {
    PgType shown = PgType.of(type);
    row.with("data_type", type.element() != null ? "ARRAY" : shown.sqlName())
        .with("udt_catalog", inventory.session.database())
        .with("udt_schema", SystemTable.PG_CATALOG)
        .with("udt_name", shown.name());
    return switch (shown.name()) {
      case "int2", "int4", "int8" -> digits(row, Byte.SIZE * shown.length(), 2, 0);
      case "float4" -> digits(row, 24, 2, null);
      case "float8" -> digits(row, 53, 2, null);
      case "numeric" ->
          type.precision() == 0
              ? digits(row, null, 10, null)
              : digits(row, type.precision(), 10, type.scale());
      case "date" -> row.with("datetime_precision", 0);
      case "time", "timestamp", "timestamptz", "interval" ->
          row.with("datetime_precision", MICROSECOND_DIGITS);
      default -> row;
    };
  }

  private static Row digits(
      Row row, @Nullable Integer precision, int radix, @Nullable Integer scale) {
    return row.with("numeric_precision", precision)
        .with("numeric_precision_radix", radix)
        .with("numeric_scale", scale);
  }

  private RowGroup constraints(ListedRelation table) {
    return RowGroup.of(
        named(ofConstraint(table), table),
        () -> Constraint.all(table, inventory),
        (row, constraint) ->
            row.with("constraint_name", constraint.name())
                .with(
                    "constraint_type",
                    constraint.reference().isEmpty() ? "PRIMARY KEY" : "FOREIGN KEY")
                .with("is_deferrable initially_deferred", "NO")
                .with("enforced", "YES"));
  }

  private List<Member> members(ListedRelation table) {
    return Constraint.all(table, inventory).stream()
        .flatMap(
            constraint ->
                IntStream.rangeClosed(1, constraint.columns().size())
                    .mapToObj(position -> new Member(constraint, position)))
        .toList();
  }

  private RowGroup keyColumns(ListedRelation table) {
    return RowGroup.of(
        named(ofConstraint(table), table),
        () -> members(table),
        (row, member) -> {
          int index = member.position - 1;
          member
              .constraint
              .reference()
              .ifPresent(
                  to ->
                      row.deferring(
                          "position_in_unique_constraint",
                          () ->
                              refersToKey(to)
                                  ? to.target()
                                          .describe()
                                          .key()
                                          .indexOf(to.key().targetColumns().get(index))
                                      + 1L
                                  : index + 1L));
          return row.with("constraint_name", member.constraint.name())
              .with("column_name", member.constraint.columns().get(index))
              .with("ordinal_position", member.position);
        });
  }

  private static boolean refersToKey(Constraint.Reference to) {
    return Set.copyOf(to.target().describe().key()).equals(Set.copyOf(to.key().targetColumns()));
  }

  /** For a foreign key, the columns that it refers to. */
  private RowGroup usedColumns(ListedRelation table) {
    return RowGroup.of(
        ofConstraint(table),
        () -> members(table),
        (row, member) -> {
          Optional<Constraint.Reference> to = member.constraint.reference();
          List<String> columns =
              to.map(it -> it.key().targetColumns()).orElse(member.constraint.columns());
          return named(row, to.map(Constraint.Reference::target).orElse(table))
              .with("column_name", columns.get(member.position - 1))
              .with("constraint_name", member.constraint.name());
        });
  }

  private RowGroup references(ListedRelation table) {
    return RowGroup.of(
        ofConstraint(table),
        () ->
            inventory.mayHaveForeignKeys(table)
                ? Constraint.foreignKeys(table, inventory)
                : List.<Constraint>of(),
        (row, constraint) -> {
          Constraint.Reference to = constraint.reference().orElseThrow();
          if (refersToKey(to)) {
            row.with("unique_constraint_catalog", inventory.session.database())
                .with("unique_constraint_schema", to.target().schema().name())
                .with("unique_constraint_name", to.target().keyName());
          }
          return row.with("constraint_name", constraint.name())
              .with("match_option", "NONE")
              .with("update_rule", to.key().onUpdate().toString())
              .with("delete_rule", to.key().onDelete().toString());
        });
  }
}
