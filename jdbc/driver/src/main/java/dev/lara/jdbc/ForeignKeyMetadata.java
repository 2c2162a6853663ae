package dev.lara.jdbc;

import dev.lara.adapter.ForeignKey;
import dev.lara.data.NamePattern;
import dev.lara.session.Result;
import java.sql.DatabaseMetaData;
import java.util.Comparator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Foreign keys in the shape of DatabaseMetaData. A null name matches all. */
record ForeignKeyMetadata(CatalogBrowser browser) {
  private static final Comparator<CatalogBrowser.Entry> BY_NAME =
      Comparator.comparing((CatalogBrowser.Entry table) -> String.valueOf(table.store()))
          .thenComparing(table -> String.valueOf(table.schema()))
          .thenComparing(CatalogBrowser.Entry::name);

  /** The tables that JDBC's three arguments pick. */
  record Tables(@Nullable String store, @Nullable String schema, @Nullable String name) {
    static final Tables ANY = new Tables(null, null, null);

    boolean contain(CatalogBrowser.Entry table) {
      return (store == null || store.equals(table.store()))
          && (schema == null || schema.equals(Objects.requireNonNullElse(table.schema(), "")))
          && (name == null || name.equals(table.name()));
    }
  }

  /** The foreign keys from some tables to some others. The columns of one key stay together. */
  Result.Rows between(Tables referring, Tables targets) {
    String store = referring.store == null ? targets.store : referring.store;
    NamePattern names =
        referring.name == null ? NamePattern.ANY : NamePattern.exactly(referring.name);
    return MetadataTable.FOREIGN_KEYS.of(
        browser.references(store, names).stream()
            .filter(part -> referring.contain(part.table()) && targets.contain(part.target()))
            .sorted(
                Comparator.comparing(CatalogBrowser.Reference::target, BY_NAME)
                    .thenComparing(CatalogBrowser.Reference::table, BY_NAME))
            .map(ForeignKeyMetadata::row));
  }

  private static MetadataTable.Row row(CatalogBrowser.Reference part) {
    return new MetadataTable.Row()
        .with("PKTABLE_CAT", part.target().store())
        .with("PKTABLE_SCHEM", part.target().schema())
        .with("PKTABLE_NAME", part.target().name())
        .with("PKCOLUMN_NAME", part.targetColumn())
        .with("FKTABLE_CAT", part.table().store())
        .with("FKTABLE_SCHEM", part.table().schema())
        .with("FKTABLE_NAME", part.table().name())
        .with("FKCOLUMN_NAME", part.column())
        .with("KEY_SEQ", part.position())
        .with("UPDATE_RULE", rule(part.onUpdate()))
        .with("DELETE_RULE", rule(part.onDelete()))
        .with("FK_NAME", part.name());
  }

  private static int rule(ForeignKey.Action action) {
    return switch (action) {
      case NO_ACTION -> DatabaseMetaData.importedKeyNoAction;
      case RESTRICT -> DatabaseMetaData.importedKeyRestrict;
      case CASCADE -> DatabaseMetaData.importedKeyCascade;
      case SET_NULL -> DatabaseMetaData.importedKeySetNull;
      case SET_DEFAULT -> DatabaseMetaData.importedKeySetDefault;
    };
  }
}
