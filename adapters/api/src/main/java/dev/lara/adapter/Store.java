package dev.lara.adapter;

import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionStage;

/**
 * A site that holds tables. It connects, and loads any native library, only when first used. When
 * it cannot be reached, its methods fail with STORE_UNAVAILABLE and its name.
 */
public interface Store extends Site, AutoCloseable {
  /** Checks that the store can be reached, without changing or creating it. */
  void ping();

  /** The schema of a table that is named without one; empty in a store without schemas. */
  default String defaultSchema() {
    return "";
  }

  List<TableName> tables();

  /** The table with exactly this name, as it is now. */
  Optional<Table> describe(TableName name);

  /** Those of {@link #tables} that the store computes from a query. */
  default Set<TableName> views() {
    return Set.of();
  }

  /**
   * Describes many tables, as {@link #describe} would. A store for which each question is a round
   * trip answers this with one query.
   */
  default List<ListedTable> describeAll(Listing listing) {
    Set<TableName> views = views();
    return listing.each(
        tables(),
        name ->
            describe(name).map(table -> new ListedTable(table, views.contains(name), List.of())));
  }

  /**
   * The result of a query in the store's own language, as a table that plans can scan. Neither this
   * call nor any plan over that table may change the store. Two different texts give tables with
   * different names.
   */
  default Table query(String text, Execution execution) {
    throw new LaraException(
            ErrorKind.UNSUPPORTED, "store " + name() + " takes no query in a language of its own")
        .withHint("read its tables by their names");
  }

  /** Why {@link #describe} finds nothing, if the store has something else under that name. */
  default Optional<LaraException> whyNoTable(TableName name) {
    return Optional.empty();
  }

  /**
   * Whether {@link #describe} would give this table again, for a store that can tell quickly and
   * stop when the execution is cancelled. False is always safe, and costs a change of thread.
   */
  default boolean isCurrent(Table table, Execution execution) {
    return false;
  }

  /**
   * Drops what the store has kept of a table's description, since a statement has named something
   * unknown, which may be a new column. This must not reach the store.
   *
   * @return whether there was anything to drop, in which case the statement is planned once more
   */
  default boolean forgetDescription(Table table) {
    return false;
  }

  /**
   * A stage that completes when a table's rows are no longer those that this execution reads, or
   * the store is closed. It is the same object until then. Only a store that sees every change to
   * the table can give one, and what Lara has derived from the rows is then kept for later
   * statements.
   */
  default Optional<CompletionStage<?>> nextChange(Table table, Execution execution) {
    return Optional.empty();
  }

  /**
   * A quicker way to run a plan that is expected to be small, and that needs no snapshot since it
   * is a statement's only query of this store. The site is given the plan with its parameters'
   * values. Its queries must fail with CONFLICT if a table is no longer as described, since Lara
   * then does not ask before each run.
   */
  default Optional<Site> forSoleQuery(Plan plan) {
    return Optional.empty();
  }

  /** What the store already knows of a table. This never scans it. */
  default TableStatistics statistics(Table table) {
    return TableStatistics.UNKNOWN;
  }

  /**
   * How a {@link Cluster} can fetch the rows of a plan over one table, with no join, sort or window
   * in it. The plan may be run over each of several parts of the table, so an aggregate gives
   * partial results. Like {@link #translate}, this must not reach the store.
   */
  default Optional<DirectRead> directRead(Plan plan) {
    return Optional.empty();
  }

  /**
   * Makes a table with the shipment's header and rows. The table appears whole or not at all,
   * wherever the store allows that. A repeated key is DUPLICATE_KEY, a NULL one is NULL_KEY, and a
   * name that is taken is ALREADY_EXISTS.
   *
   * @param options the statement's OPTIONS; an unknown one is an error
   * @return the number of rows written
   */
  long create(TableName name, Shipment rows, Map<String, String> options, Execution execution);

  /**
   * Adds rows, all or none, with the same errors as {@link #create}. The shipment has the table's
   * columns in the table's order, or some of them; the others take the store's own default.
   */
  long insert(Table table, Shipment rows, Execution execution);

  /**
   * The columns that keep more digits than their types in the header do, such as a number without a
   * precision. {@link #insert} is given their values as text, so that Lara rounds none of them.
   * This must not reach the store.
   */
  default Set<String> finerColumns(Table table) {
    return Set.of();
  }

  void drop(Table table);

  /** The same, for a store that may have to wait, and stops waiting when it is cancelled. */
  default void drop(Table table, Execution execution) {
    drop(table);
  }

  @Override
  void close();
}
