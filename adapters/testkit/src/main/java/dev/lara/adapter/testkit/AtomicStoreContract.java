package dev.lara.adapter.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.AtomicStore;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.data.Batch;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What every {@link AtomicStore} promises of the tables that Lara makes in it. */
@Timeout(120)
@SuppressWarnings("NullAway") // JUnit sets the store, and rows hold NULLs.
public abstract class AtomicStoreContract {
  /** A key of two columns, and a value. */
  protected static final Header KEYED =
      new Header(
          List.of(
              new Column("v", DataType.BIGINT),
              new Column("i", DataType.BIGINT),
              new Column("j", DataType.VARCHAR)),
          List.of("j", "i"),
          Map.of());

  /** The store under test. */
  protected AtomicStore store;

  /** Opens the test's store; a second call opens the same data again. */
  protected abstract Store open(boolean readOnly);

  @BeforeEach
  void openStore() {
    store = (AtomicStore) open(false);
  }

  @AfterEach
  void closeStore() {
    store.close();
  }

  /** A row, which may hold NULLs. */
  protected static List<Object> row(Object... values) {
    return Arrays.asList(values);
  }

  /** Rows of {@link #KEYED} whose values count up. */
  protected static List<List<Object>> numbered(long from, long to) {
    return LongStream.range(from, to).mapToObj(n -> row(n, n / 3, "j" + n % 3)).toList();
  }

  /** Makes or replaces the table {@code t}. */
  protected Table put(Header header, List<List<Object>> rows) {
    try (Execution execution = new Execution()) {
      assertThat(store.replace(TableName.of("t"), shipment(header, rows), Map.of(), execution))
          .isEqualTo(rows.size());
    }
    return table("t");
  }

  /** Rows on their way to a store. */
  protected static Shipment shipment(Header header, List<List<Object>> rows) {
    return Shipment.of(header, List.of(Batch.of(header.types(), rows)));
  }

  /** A table as it is now. */
  protected Table table(String name) {
    return store.describe(TableName.of(name)).orElseThrow();
  }

  /** Checks the rows of a table, in any order. */
  protected void assertRows(String name, List<List<Object>> expected) {
    assertThat(texts(Edits.rows(store, table(name)))).isEqualTo(texts(expected));
  }

  private static List<String> texts(List<List<Object>> rows) {
    return rows.stream().map(ValueText::format).sorted().toList();
  }

  /** Checks that something fails with an error of this kind. */
  protected static void assertFails(ErrorKind kind, Runnable action) {
    assertThatThrownBy(action::run)
        .isInstanceOf(LaraException.class)
        .hasMessageStartingWith(kind + ":");
  }

  /** The value of a row of {@link #KEYED}. */
  protected static long value(List<Object> row) {
    return (Long) row.get(0);
  }

  /** Adds to the value of a row of {@link #KEYED}. */
  protected static UnaryOperator<List<Object>> plus(long amount) {
    return row -> row(value(row) + amount, row.get(1), row.get(2));
  }

  @Test
  void keysNeedOnlyBeUniqueOnceAllChangesAreMade() {
    put(KEYED, List.of(row(1L, 1L, "a"), row(2L, 2L, "a"), row(3L, 1L, "b"), row(4L, 2L, "b")));
    Edits.of(store, "t")
        .delete(row -> value(row) == 3)
        .update(row -> value(row) < 3, row -> row(row.get(0), 3 - (Long) row.get(1), "a"), "i")
        .insert(List.of(row(null, 1L, "b")))
        .run();
    assertRows(
        "t", List.of(row(1L, 2L, "a"), row(2L, 1L, "a"), row(null, 1L, "b"), row(4L, 2L, "b")));
  }

  @Test
  void seededStatementsLeaveTheRowsOfAModel() {
    Random random = new Random(7);
    List<List<Object>> model = new ArrayList<>(numbered(0, 60));
    put(KEYED, model);
    for (long step = 0; step < 10; step++) {
      int doomed = random.nextInt(11);
      int changed = random.nextInt(5);
      List<List<Object>> added = numbered(60 + 4 * step, 64 + 4 * step);
      Edits edits =
          Edits.of(store, "t")
              .delete(row -> value(row) % 11 == doomed)
              .update(row -> value(row) % 5 == changed, plus(1), "v");
      if (random.nextBoolean()) {
        edits.insert(added).run();
      } else {
        edits.run();
        store.insert(table("t"), shipment(KEYED, added), new Execution());
      }
      model.removeIf(row -> value(row) % 11 == doomed);
      model.replaceAll(row -> value(row) % 5 == changed ? plus(1).apply(row) : row);
      model.addAll(added);
      assertRows("t", model);
    }
  }

  @Test
  void largeChangeIsMadeToo() {
    put(KEYED, numbered(0, 30_000));
    Edits.of(store, "t")
        .delete(row -> value(row) % 2 == 0)
        .update(row -> value(row) > 10, plus(5), "v")
        .insert(numbered(0, 1))
        .run();
    assertRows(
        "t",
        numbered(0, 30_000).stream()
            .filter(row -> value(row) % 2 == 1 || value(row) == 0)
            .map(row -> value(row) > 10 ? plus(5).apply(row) : row)
            .toList());
  }

  @Test
  void deletedKeyCanBeInsertedAgain() {
    put(KEYED, numbered(0, 5));
    Edits.of(store, "t").delete(row -> true).run();
    assertRows("t", List.of());
    store.insert(table("t"), shipment(KEYED, numbered(0, 2)), new Execution());
    assertRows("t", numbered(0, 2));
  }

  @Test
  void equalRowsOfATableWithoutKeysAreToldApart() {
    put(
        Header.of(List.of(new Column("lara:row", DataType.BIGINT))),
        List.of(row(1L), row(1L), row(2L), row(2L)));
    Edits.of(store, "t").insert(List.of(row(3L))).run();
    Set<Object> seen = new HashSet<>();
    Edits.of(store, "t")
        .delete(row -> value(row) == 1 && seen.add(1))
        .update(row -> value(row) == 2 && seen.add(2), row -> row(9L), "lara:row")
        .insert(List.of(row(4L)))
        .run();
    assertRows("t", List.of(row(1L), row(9L), row(2L), row(3L), row(4L)));
  }

  @Test
  void failedOrCancelledEditChangesNothing() {
    put(KEYED, numbered(0, 9));
    Supplier<Edits> edits = () -> Edits.of(store, "t").delete(row -> value(row) == 0);
    Predicate<List<Object>> one = row -> value(row) == 1;
    assertFails(ErrorKind.DUPLICATE_KEY, edits.get().insert(numbered(8, 10))::run);
    assertFails(
        ErrorKind.DUPLICATE_KEY, edits.get().update(one, plus(1), "v").insert(numbered(1, 2))::run);
    assertFails(
        ErrorKind.DUPLICATE_KEY, edits.get().update(one, row -> row(1L, 2L, "j1"), "i")::run);
    assertFails(
        ErrorKind.DUPLICATE_KEY,
        edits.get().update(row -> true, row -> row(1L, 50L, "x"), "i", "j")::run);
    assertFails(ErrorKind.NULL_KEY, edits.get().update(one, row -> row(1L, null, "j1"), "i")::run);
    try (Execution execution = new Execution()) {
      Edits cancelled =
          edits
              .get()
              .meanwhile(
                  () -> execution.cancel(new LaraException(ErrorKind.CANCELLED, "by the test")));
      assertFails(ErrorKind.CANCELLED, () -> cancelled.run(execution));
    }
    assertRows("t", numbered(0, 9));
  }

  @Test
  void eightClientsLoseNoUpdate() {
    put(KEYED, numbered(0, 3));
    together(
        8,
        client -> {
          try (Store own = open(false)) {
            for (int round = 0; round < 2; round++) {
              Edits.of(own, "t").update(row -> true, plus(1), "v").run();
            }
          }
        });
    assertRows("t", numbered(0, 3).stream().map(plus(16)).toList());
  }

  @Test
  void editThatWaitsForAnotherCanBeCancelled() {
    Table table = put(KEYED, numbered(0, 3));
    try (Execution first = new Execution();
        Execution second = new Execution();
        AtomicStore.Edit held = store.edit(table, first)) {
      CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS)
          .execute(() -> second.cancel(new LaraException(ErrorKind.CANCELLED, "by the test")));
      assertFails(ErrorKind.CANCELLED, () -> store.edit(table, second).close());
    }
  }

  @Test
  void readerSeesAWholeTableWhileItIsChangedAndReplaced() {
    put(KEYED, numbered(0, 6));
    AtomicBoolean done = new AtomicBoolean();
    together(
        2,
        client -> {
          try {
            for (int round = 0; client == 0 && round < 4; round++) {
              Edits.of(store, "t").update(row -> true, plus(100), "v").run();
              put(KEYED, numbered(0, 6));
            }
            while (client == 1 && !done.get()) {
              try {
                assertThat(
                        Edits.rows(store, table("t")).stream().mapToLong(row -> value(row)).sum())
                    .isIn(15L, 615L);
              } catch (LaraException e) {
                assertThat(e.kind()).as(e.getMessage()).isEqualTo(ErrorKind.CONFLICT);
              }
            }
          } finally {
            done.set(true);
          }
        });
  }

  private static void together(int clients, IntConsumer work) {
    CompletableFuture.allOf(
            IntStream.range(0, clients)
                .mapToObj(
                    client ->
                        CompletableFuture.runAsync(
                            () -> work.accept(client), task -> new Thread(task).start()))
                .toArray(CompletableFuture<?>[]::new))
        .join();
  }

  @Test
  void replaceTakesTheNameOnlyIfItSucceeds() {
    Table old = put(KEYED, numbered(0, 3));
    assertFails(
        ErrorKind.DUPLICATE_KEY, () -> put(KEYED, List.of(row(1L, 1L, "a"), row(2L, 1L, "a"))));
    assertRows("t", numbered(0, 3));
    put(Header.of(List.of(new Column("x", DataType.VARCHAR))), List.of(row("new")));
    assertFails(ErrorKind.CONFLICT, () -> Edits.rows(store, old));
    assertFails(
        ErrorKind.CONFLICT,
        () -> store.insert(old, shipment(KEYED, numbered(5, 6)), new Execution()));
    assertFails(ErrorKind.CONFLICT, () -> store.truncate(old, new Execution()));
    assertRows("t", List.of(row("new")));
    assertThat(store.tables()).containsExactly(TableName.of("t"));
  }

  @Test
  void renameAndTruncateKeepTheHeader() {
    Table table = put(KEYED, numbered(0, 3));
    store.create(TableName.of("taken"), shipment(KEYED, List.of()), Map.of(), new Execution());
    assertFails(
        ErrorKind.ALREADY_EXISTS,
        () -> store.rename(table, TableName.of("taken"), new Execution()));
    store.rename(table, TableName.of("u"), new Execution());
    assertThat(store.tables()).containsExactly(TableName.of("taken"), TableName.of("u"));
    assertRows("u", numbered(0, 3));
    assertFails(
        ErrorKind.CONFLICT,
        () -> store.insert(table, shipment(KEYED, numbered(5, 6)), new Execution()));
    store.truncate(table("u"), new Execution());
    assertRows("u", List.of());
    assertThat(table("u").header()).isEqualTo(table.header());
    Edits.of(store, "u").insert(numbered(0, 2)).run();
    assertRows("u", numbered(0, 2));
  }

  @Test
  void readOnlyStoreChangesNothing() {
    put(KEYED, numbered(0, 3));
    store.close();
    store = (AtomicStore) open(true);
    assertFails(ErrorKind.DENIED, Edits.of(store, "t").delete(row -> true)::run);
    assertFails(ErrorKind.DENIED, () -> put(KEYED, List.of()));
    assertFails(ErrorKind.DENIED, () -> store.truncate(table("t"), new Execution()));
    assertFails(
        ErrorKind.DENIED, () -> store.rename(table("t"), TableName.of("u"), new Execution()));
    assertRows("t", numbered(0, 3));
  }
}
