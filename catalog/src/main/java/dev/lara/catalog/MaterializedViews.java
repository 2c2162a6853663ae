package dev.lara.catalog;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The materialized views that a connection sees. To a query that names it, one is a view of the
 * table that holds its rows. A refresh fills a new table and then points the view at it, so it is
 * whole or absent, and no reader waits for it.
 */
public final class MaterializedViews {
  /** PostgreSQL keeps 63 bytes of a name. */
  private static final int LONGEST_STEM = 40;

  /** A table that somebody still reads is left for the next refresh to drop. */
  private static final Duration DROP_PATIENCE = Duration.ofSeconds(2);

  /** A view that may answer in place of its tables, with the table that holds its rows. */
  public record Fresh(String name, Materialization note, Table table) {}

  private final Scope scope;
  private final Bindings bindings;
  private final Views views;

  MaterializedViews(Scope scope) {
    this.scope = scope;
    this.bindings = scope.access().bindings();
    this.views = scope.views();
  }

  private Optional<Notes.ViewNote> note(String name) {
    return views.find(new Name(name, Name.Spelling.QUOTED));
  }

  /** The note on the view with exactly this name, if it is materialized. */
  public Optional<Materialization> find(String name) {
    return note(name).flatMap(Notes.ViewNote::materialized);
  }

  /**
   * Whether the view with exactly this name is materialized. One whose file is broken counts as
   * not.
   */
  public boolean exists(String name) {
    try {
      return find(name).isPresent();
    } catch (LaraException e) {
      return false;
    }
  }

  /** A view's query, with the names and the rights that it was written under. */
  public Relation.View definition(String name) {
    Notes.ViewNote view = note(name).orElseThrow(() -> dropped(name));
    boolean temporary = views.isTemporary(name);
    Access inside = temporary ? scope.access() : scope.access().inside(view);
    return (Relation.View) scope.view(view.asWritten(), inside, temporary).orElseThrow();
  }

  private static LaraException dropped(String name) {
    return new LaraException(
        ErrorKind.UNKNOWN_NAME, "the materialized view " + name + " has been dropped");
  }

  /** The same views, for asking about them without adding to what the statement has read. */
  public MaterializedViews apart() {
    return bindings.workspace().scope(scope.searchPath(), bindings.execution()).materializedViews();
  }

  /** The views that read only some of these tables, and are recent enough to stand in for them. */
  public List<Fresh> fresh(List<Table> tables) {
    List<String> names =
        Stream.of(bindings.workspace().scratch(), bindings.workspace().shared())
            .flatMap(catalog -> new ViewTables(catalog.notes()).views().stream())
            .distinct()
            .toList();
    if (names.isEmpty()) {
      return List.of();
    }
    MaterializedViews apart = apart();
    return names.stream().flatMap(name -> apart.fresh(name, tables).stream()).toList();
  }

  private Optional<Fresh> fresh(String name, List<Table> tables) {
    try {
      return find(name)
          .filter(view -> isFresh(view, tables))
          .flatMap(
              view ->
                  table(view.contents().store(), view.contents().table())
                      .map(table -> new Fresh(name, view, table)));
    } catch (LaraException e) {
      // The tables can still answer, whatever is wrong with a view or with its store.
      bindings.execution().checkCancelled();
      return Optional.empty();
    }
  }

  private boolean isFresh(Materialization view, List<Table> tables) {
    Materialization.Contents contents = view.contents();
    return !contents.fingerprint().isEmpty()
        && scope.access().seesStore(contents.store())
        && view.maxStaleness()
            .filter(most -> Staleness.allows(most, contents.asOf(), Instant.now()))
            .isPresent()
        && contents.sources().stream()
            .allMatch(source -> isAmong(source, tables) && isUnwritten(source))
        && isIntact(contents);
  }

  private static boolean isAmong(Materialization.Source source, List<Table> tables) {
    return tables.stream()
        .anyMatch(
            table -> table.store().equals(source.store()) && table.name().equals(source.table()));
  }

  private boolean isUnwritten(Materialization.Source source) {
    OpenStore store = bindings.store(source.store());
    return source.stamp().startsWith(store.reading())
        && stamps(source.store())
            .holds(
                WriteStamps.Subject.table(store, source.table()),
                source.stamp().substring(store.reading().length()));
  }

  private WriteStamps stamps(String store) {
    return bindings.workspace().owner(store).stamps();
  }

  /** The table that holds a view's rows, unless it has been dropped. */
  public Optional<Table> table(String store, TableName name) {
    return bindings.describe(store, name);
  }

  /** Whether no statement has written to the table that holds a view's rows. */
  public boolean isIntact(Materialization.Contents contents) {
    return isUnwritten(
        new Materialization.Source(contents.store(), contents.table(), contents.stamp()));
  }

  /** A table as a refresh is about to read it. */
  public Materialization.Source source(Table table) {
    OpenStore store = bindings.store(table.store());
    return new Materialization.Source(
        table.store(),
        table.name(),
        store.reading()
            + stamps(table.store()).take(WriteStamps.Subject.table(store, table.name())));
  }

  /**
   * A stamp that changes when Lara does anything that may change the rows that a table has already.
   */
  public String stampOfOldRows(Table table) {
    OpenStore store = bindings.store(table.store());
    WriteStamps stamps = stamps(table.store());
    return store.reading()
        + stamps.take(WriteStamps.Subject.oldRows(store, table.name()))
        + stamps.take(WriteStamps.Subject.oldRows(store));
  }

  /** Picks the table for a view's next rows. */
  public Destination begin(String view, Location place) {
    String stem = view.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "_");
    String table =
        "lara_view_"
            + stem.substring(0, Math.min(stem.length(), LONGEST_STEM))
            + "_"
            + UUID.randomUUID().toString().substring(0, 8);
    Destination destination =
        scope.destination(
            Stream.of(place.store(), place.schema(), table)
                .filter(part -> !part.isEmpty())
                .map(part -> new Name(part, Name.Spelling.QUOTED))
                .toList());
    destination.checkWritable();
    tables(place.store())
        .change(view, all -> all.add(new ViewTables.Place(place.store(), destination.name())));
    return destination;
  }

  private Notes notes(String store) {
    return bindings.workspace().owner(store).notes();
  }

  private ViewTables tables(String store) {
    return new ViewTables(notes(store));
  }

  /**
   * Points a view at its new rows, unless a refresh that began later has ended already.
   *
   * @param reading a query of the table that holds them
   * @param isNew whether this creates the view
   */
  public void publish(String name, String reading, Materialization next, boolean isNew) {
    String store = next.contents().store();
    notes(store)
        .documents()
        .change(
            () -> {
              List<TableName> made = made(name, store);
              Optional<Notes.ViewNote> known =
                  note(name).filter(view -> view.materialized().isPresent());
              if (!isNew && known.isEmpty()) {
                throw dropped(name);
              }
              int present =
                  known
                      .flatMap(Notes.ViewNote::materialized)
                      .map(view -> made.indexOf(view.contents().table()))
                      .orElse(-1);
              if (!isNew && made.indexOf(next.contents().table()) <= present) {
                return;
              }
              Notes.ViewNote view =
                  isNew
                      ? views.newNote(name, next.query(), store.equals(Catalog.TEMP))
                      : known.orElseThrow();
              notes(store).putView(view.reading(reading, next), !isNew);
            });
  }

  /**
   * Drops tables of a view, other than the one that it reads. One that cannot be dropped now stays
   * listed for the next time.
   */
  public void sweep(String name, String store, Predicate<TableName> unneeded) {
    for (ViewTables.Place place : tables(store).of(name)) {
      boolean inUse =
          notes(store)
              .view(name)
              .flatMap(Notes.ViewNote::materialized)
              .filter(view -> view.contents().table().equals(place.table()))
              .isPresent();
      if (!inUse && unneeded.test(place.table()) && drop(place)) {
        tables(store).change(name, all -> all.remove(place));
      }
    }
  }

  /**
   * Drops a refresh's own table unless the view reads it, even if another refresh has struck it
   * off.
   */
  public void discard(String name, Destination table) {
    ViewTables.Place place = new ViewTables.Place(table.store(), table.name());
    tables(table.store())
        .change(
            name,
            all -> {
              if (!all.contains(place)) {
                all.add(0, place);
              }
            });
    sweep(name, table.store(), table.name()::equals);
  }

  /** The tables that have been made for a view so far, the newest last. */
  public List<TableName> made(String name, String store) {
    return tables(store).of(name).stream().map(ViewTables.Place::table).toList();
  }

  private boolean drop(ViewTables.Place place) {
    try (Execution execution = new Execution()) {
      CompletableFuture.delayedExecutor(DROP_PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
          .execute(
              () ->
                  execution.cancel(new LaraException(ErrorKind.CANCELLED, "the table is in use")));
      Scope own = bindings.workspace().scope(scope.searchPath(), execution);
      own.access()
          .bindings()
          .describe(place.store(), place.table())
          .ifPresent(table -> own.destination(table).drop(table, execution));
      return true;
    } catch (LaraException e) {
      return false;
    }
  }
}
