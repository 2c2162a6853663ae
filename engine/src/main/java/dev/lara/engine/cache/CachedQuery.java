package dev.lara.engine.cache;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.NotedStream;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.VersionedStore;
import dev.lara.algebra.rows.Nodes;
import dev.lara.catalog.CacheTerms;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.hub.HeldTable;
import dev.lara.hub.Hub;
import dev.lara.optimizer.explain.Figures;
import dev.lara.optimizer.reuse.KeptRows;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A store's query whose rows are taken from the cache, which is filled first if it lacks them. */
public final class CachedQuery implements NativeQuery {
  /** A store may give the rows that a query asks for, and yet not give all rows of its table. */
  private static final Set<ErrorKind> FAULTS_OF_A_WHOLE_TABLE =
      EnumSet.of(
          ErrorKind.BAD_VALUE,
          ErrorKind.DENIED,
          ErrorKind.LIMIT_EXCEEDED,
          ErrorKind.STORE_ERROR,
          ErrorKind.UNSUPPORTED);

  /**
   * The rows, from an entry.
   *
   * @param note for EXPLAIN ANALYZE
   * @param rowsFetched how many the store sent for it
   */
  public record Answer(Shipment rows, String note, long rowsFetched) {}

  private final FragmentCache cache;
  private final Hub hub;
  private final Store store;
  private final Plan plan;
  private final NativeQuery live;
  private final Map<Table, CacheTerms> terms;
  private final boolean whole;
  private final Object key;

  /** The columns of a whole table that are worth reading before any query asks for them. */
  private final List<Integer> spare;

  CachedQuery(
      FragmentCache cache,
      Hub hub,
      Store store,
      Plan plan,
      NativeQuery live,
      Map<Table, CacheTerms> terms,
      boolean whole,
      List<Integer> spare) {
    this.spare = spare;
    this.cache = cache;
    this.hub = hub;
    this.store = store;
    this.plan = plan;
    this.live = live;
    this.terms = terms;
    this.whole = whole;
    this.key = Entry.keyOf(plan);
  }

  @Override
  public String text() {
    return store.name() + ": " + live.text();
  }

  /** Reads the store, for rows that {@link #answer} does not give. */
  @Override
  public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
    return new NotedStream(
        live.open(execution, inputs),
        "was read from its store, since it is too large for the cache",
        0);
  }

  /** The rows, which stay until the execution ends. Empty if they are too large to keep. */
  public Optional<Answer> answer(Execution execution) {
    Map<Table, Object> versions = versions(execution);
    Set<Entry> tried = new HashSet<>();
    while (true) {
      Optional<Answer> hit = lookUp(versions, tried, execution);
      if (hit.isPresent()) {
        return hit;
      } else if (cache.isUnfit(key)) {
        return withoutCache();
      } else if (!cache.awaitFill(key, execution)) {
        connect(execution);
        Optional<Execution.Resource> turn = cache.beginFill(key);
        if (turn.isPresent()) {
          try (Execution.Resource unused = turn.get()) {
            return lookUp(versions, tried, execution).or(() -> fill(versions, execution));
          }
        }
      }
    }
  }

  private Map<Table, Object> versions(Execution execution) {
    Map<Table, Object> versions = new HashMap<>();
    terms.forEach(
        (table, given) -> {
          if (given.staleness().isEmpty()) {
            // A new object equals no other version.
            versions.put(
                table, ((VersionedStore) store).version(table, execution).orElseGet(Object::new));
          }
        });
    return versions;
  }

  /**
   * Takes the statement's connection to the store before others come to wait for its fill. They may
   * hold all the rest of the pool.
   */
  private void connect(Execution execution) {
    Plan none =
        new Plan.Sort(new Plan.Scan(terms.keySet().iterator().next(), List.of()), List.of(), 0, 0);
    if (store.kind() == SiteKind.SQL_SERVER && store.translate(none) instanceof NativeQuery query) {
      query.open(execution, Map.of()).toRows();
    }
  }

  private Optional<Answer> lookUp(
      Map<Table, Object> versions, Set<Entry> tried, Execution execution) {
    Function<Entry, Optional<Answer>> attempt =
        entry ->
            !tried.add(entry) || !entry.meets(terms)
                ? Optional.empty()
                : rowsFrom(entry, execution)
                    .filter(
                        unused ->
                            cache
                                .hold(Entry.keyOf(entry.plan), execution)
                                .equals(Optional.of(entry)))
                    .filter(unused -> entry.isProven(store, versions, execution))
                    .map(rows -> hit(entry, rows));
    return cache
        .peek(key)
        .flatMap(attempt)
        .or(
            () ->
                whole
                    ? Optional.empty()
                    : cache.within(terms.keySet()).stream()
                        .flatMap(entry -> attempt.apply(entry).stream())
                        .findFirst());
  }

  private Answer hit(Entry entry, Shipment rows) {
    cache.noteHit(entry);
    String age = Figures.time(Duration.between(entry.asOf(), Instant.now()));
    return new Answer(rows, "was in the cache, whose entry has the age " + age, 0);
  }

  /** The plan's rows from those of an entry, which may be wider. */
  private Optional<Shipment> rowsFrom(Entry entry, Execution execution) {
    if (plan instanceof Plan.Scan wanted && entry.plan instanceof Plan.Scan kept) {
      List<Integer> columns = wanted.columns().stream().map(kept.columns()::indexOf).toList();
      return columns.contains(-1)
          ? Optional.empty()
          : Optional.of(new CachedRows(hub, entry.rows, columns, execution));
    } else if (entry.plan.equals(plan)) {
      return Optional.of(
          entry.rows instanceof HeldTable
              ? new CachedRows(
                  hub,
                  entry.rows,
                  IntStream.range(0, Nodes.width(plan)).boxed().toList(),
                  execution)
              : entry.rows);
    }
    Plan narrower = reading(new KeptRows(entry.plan, new Plan.Input(0, entry.plan.types())), plan);
    return Nodes.tables(narrower).isEmpty() && hub.translate(narrower) instanceof NativeQuery query
        ? Optional.of(
            new Shipment.Streamed(
                Header.numbered(plan.types()), () -> query.open(execution, Map.of(0, entry.rows))))
        : Optional.empty();
  }

  private static Plan reading(KeptRows kept, Plan plan) {
    return kept.answer(plan)
        .orElseGet(() -> Plans.mapChildren(plan, child -> reading(kept, child)));
  }

  private Optional<Answer> fill(Map<Table, Object> versions, Execution execution) {
    Optional<Entry> read =
        widenings().flatMap(wide -> read(wide, versions, execution).stream()).findFirst();
    if (read.isEmpty()) {
      cache.markUnfit(key);
      return withoutCache();
    }
    Entry entry = read.get();
    entry.holdFor(execution);
    if (versions(execution).equals(versions)) {
      cache.add(entry);
    }
    return rowsFrom(entry, execution)
        .map(rows -> new Answer(rows, "was read from its store into the cache", entry.rowCount()));
  }

  /**
   * Empty if the rows are too large, or cannot be read for a fault that the query itself may not
   * meet.
   */
  private Optional<Entry> read(Plan wide, Map<Table, Object> versions, Execution execution) {
    NativeQuery query = (NativeQuery) store.translate(wide);
    try (Fill fill = new Fill(query.open(execution, Map.of()), cache.capacity())) {
      return Optional.of(
          new Entry(
              wide, query.text(), fill.read(wide, hub, execution), fill.bytes(), terms, versions));
    } catch (Fill.TooLarge e) {
      return Optional.empty();
    } catch (LaraException e) {
      if (execution.isCancelled()
          || !FAULTS_OF_A_WHOLE_TABLE.contains(e.kind())
          || (!whole && wide.equals(plan))) {
        throw e;
      }
      return Optional.empty();
    }
  }

  /**
   * The plans to fill the entry with, the best first. A table is read again with the columns that
   * earlier queries wanted, so one entry serves all. If it lacked one, it is likely to lack more,
   * and the spare ones are read too.
   */
  private Stream<Plan> widenings() {
    Optional<Entry> earlier = cache.peek(key).filter(entry -> entry.bytes < cache.capacity() / 2);
    if (!(plan instanceof Plan.Scan scan) || earlier.isEmpty()) {
      return Stream.of(plan);
    }
    Plan.Scan kept = (Plan.Scan) earlier.get().plan;
    Plan.Scan both = with(kept, scan.columns());
    return Stream.<Plan>of(
            kept.columns().containsAll(scan.columns()) ? both : with(both, spare), both)
        .distinct();
  }

  private static Plan.Scan with(Plan.Scan scan, List<Integer> more) {
    return new Plan.Scan(
        scan.table(), Nodes.concat(scan.columns(), more).stream().distinct().sorted().toList());
  }

  /**
   * A plan that counted on having a whole table in the hub is made again, to push work to its
   * store.
   */
  private Optional<Answer> withoutCache() {
    if (whole) {
      throw new LaraException(
          ErrorKind.CONFLICT, "the table " + key + " cannot be kept whole in the cache");
    }
    return Optional.empty();
  }
}
