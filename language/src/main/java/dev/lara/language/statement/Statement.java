package dev.lara.language.statement;

import dev.lara.adapter.TransactionalStore;
import dev.lara.data.DataType;
import dev.lara.data.NamePattern;
import dev.lara.error.LaraException;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A parsed statement. Its places count from the start of its own text. */
public sealed interface Statement {
  /** A statement that plans a query, or would if it had one, and so can be explained. */
  sealed interface Explainable extends Statement {}

  /** A SQL query or a {@code LARA} block. */
  record Select(Text query) implements Explainable {}

  /**
   * CREATE TABLE, from a list of columns, from a query, or from both.
   *
   * @param keys from KEY or PRIMARY KEY
   */
  record CreateTable(
      QualifiedName table,
      boolean orReplace,
      boolean ifNotExists,
      List<ColumnDefinition> columns,
      List<QualifiedName> keys,
      Map<String, String> options,
      Optional<Text> query)
      implements Explainable {}

  /**
   * A column of CREATE TABLE. It may lack a type only where a query gives one.
   *
   * @param storesType the name of its type, if only the table's store can know it. The values then
   *     travel as text
   */
  record ColumnDefinition(
      QualifiedName name,
      Optional<DataType> type,
      Optional<Text> storesType,
      String spelling,
      boolean nullable,
      Optional<Text> defaultValue,
      Optional<TransactionalStore.ComputedDefault> computedDefault) {
    /** The error for a {@link #storesType} that the store lacks. */
    public LaraException noType() {
      return TableDefinition.noType(storesType.orElseThrow());
    }
  }

  /**
   * An UPDATE, a DELETE, a MERGE, or an INSERT with more than a query. The SQL front end reads it.
   */
  record Change(Text text) implements Explainable {}

  record Truncate(List<QualifiedName> tables) implements Statement {}

  record RenameTable(QualifiedName table, boolean ifExists, QualifiedName name)
      implements Statement {}

  enum Transaction implements Statement {
    BEGIN,
    BEGIN_READ_ONLY,
    COMMIT,
    ROLLBACK
  }

  record Insert(QualifiedName table, List<QualifiedName> columns, Text query)
      implements Explainable {}

  record Explain(Explainable statement, boolean analyze, boolean verbose, Format format)
      implements Statement {}

  enum Format {
    TEXT,
    JSON,
    HTML
  }

  record DropTable(QualifiedName table, boolean ifExists) implements Statement {}

  record CreateView(QualifiedName view, boolean orReplace, boolean ifNotExists, Text query)
      implements Statement {}

  record DropView(QualifiedName view, boolean ifExists) implements Statement {}

  /** A statement about a materialized view. */
  sealed interface Materialized extends Statement {
    QualifiedName view();
  }

  /**
   * CREATE MATERIALIZED VIEW.
   *
   * @param place the store, or the store and schema, that is to keep its rows
   */
  record CreateMaterialized(
      QualifiedName view,
      boolean ifNotExists,
      Optional<QualifiedName> place,
      List<QualifiedName> keys,
      Map<String, String> options,
      Text query)
      implements Materialized {}

  record RefreshMaterialized(QualifiedName view) implements Materialized {}

  record DropMaterialized(QualifiedName view, boolean ifExists) implements Materialized {}

  record ClearCache() implements Statement {}

  record Analyze(QualifiedName table) implements Statement {}

  /** A statement that changes which stores there are. */
  sealed interface StoreChange extends Statement {
    QualifiedName store();
  }

  record CreateStore(
      QualifiedName store,
      boolean ifNotExists,
      String type,
      Map<String, Optional<String>> options,
      boolean validate)
      implements StoreChange {}

  /** An empty option was given as NULL, which removes it. */
  record AlterStore(QualifiedName store, Map<String, Optional<String>> options)
      implements StoreChange {}

  record DropStore(QualifiedName store, boolean ifExists) implements StoreChange {}

  /** A statement that only reports. */
  sealed interface Report extends Statement {}

  enum ShowList implements Report {
    STORES,
    VIEWS,
    QUERIES,
    CACHE,
    ALL
  }

  /** A report on many tables or schemas, which a pattern picks by their names. */
  record Browse(Subject subject, Optional<QualifiedName> from, NamePattern names)
      implements Report {}

  enum Subject {
    SCHEMAS,
    TABLES,
    COLUMNS,
    FOREIGN_KEYS
  }

  record ShowCreate(QualifiedName table) implements Report {}

  record DescribeQuery(Text query) implements Report {}

  record ShowSetting(Text setting) implements Report {}

  record Describe(QualifiedName table) implements Report {}

  /**
   * SET, or RESET and SET TO DEFAULT, which have no values.
   *
   * @param setting empty for RESET ALL
   * @param values a string without its quotes; a name or a number as written
   */
  record SetSetting(Optional<Text> setting, List<Text> values) implements Statement {}

  record Kill(long query) implements Statement {}
}
