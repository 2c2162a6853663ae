package dev.lara.adapter.keyvalue;

import static dev.lara.adapter.keyvalue.Fixtures.among;
import static dev.lara.adapter.keyvalue.Fixtures.assertFails;
import static dev.lara.adapter.keyvalue.Fixtures.createTable;
import static dev.lara.adapter.keyvalue.Fixtures.header;
import static dev.lara.adapter.keyvalue.Fixtures.insert;
import static dev.lara.adapter.keyvalue.Fixtures.query;
import static dev.lara.adapter.keyvalue.Fixtures.row;
import static dev.lara.adapter.keyvalue.Fixtures.rows;
import static dev.lara.adapter.keyvalue.Fixtures.shipment;
import static dev.lara.adapter.keyvalue.Fixtures.table;
import static dev.lara.adapter.keyvalue.Fixtures.texts;
import static dev.lara.adapter.keyvalue.Fixtures.where;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Interval;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What both stores promise of the tables that Lara makes in them. */
public abstract class OwnTablesContract {
  protected static final Header PAIRS = header("i bigint, j varchar, v double", "i", "j");

  protected Store store;

  /** Opens the test's store; a second call opens the same data again. */
  protected abstract Store open(boolean readOnly);

  @BeforeEach
  void openStore() {
    store = open(false);
  }

  @AfterEach
  void closeStore() {
    store.close();
  }

  protected static List<List<Object>> pairs(int from, int to) {
    return IntStream.range(from, to)
        .mapToObj(n -> row(n / 10L, "j" + n % 10, n % 7 == 0 ? null : (double) n))
        .toList();
  }

  @Test
  void everyTypeIsKeptAsKeyAndAsValue() {
    Samples.BY_TYPE.forEach(
        (type, values) -> {
          List<List<Object>> rows =
              new ArrayList<>(values.stream().map(value -> row(value, value)).toList());
          rows.set(0, row(values.get(0), null));
          Header header = header("k " + type + ", v " + type, "k");
          Table table =
              createTable(
                  store,
                  "of " + type,
                  new Header(header.columns(), header.keys(), Map.of("v", values.get(1))),
                  rows);

          assertThat(table.header().types()).containsExactly(type, type);
          assertThat(table.header().defaults().get("v")).isEqualTo(values.get(1));
          assertThat(texts(rows(store, table))).isEqualTo(texts(rows));
          for (int i = 0; i < values.size(); i++) {
            Plan scan = Plan.Scan.of(table);
            assertThat(texts(rows(store, where(scan, 0, ScalarFunction.EQUAL, values.get(i)))))
                .isEqualTo(texts(rows.subList(i, i + 1)));
            assertThat(texts(rows(store, where(scan, 0, ScalarFunction.GREATER, values.get(i)))))
                .isEqualTo(texts(rows.subList(i + 1, rows.size())));
            assertThat(
                    texts(rows(store, where(scan, 0, ScalarFunction.LESS_OR_EQUAL, values.get(i)))))
                .isEqualTo(texts(rows.subList(0, i + 1)));
          }
        });
  }

  @Test
  void equalValuesAreOneKeyHoweverTheyAreSpelt() {
    assertFails(
        ErrorKind.DUPLICATE_KEY,
        () -> createTable(store, "zeros", header("k double", "k"), List.of(row(0.0), row(-0.0))));
    assertFails(
        ErrorKind.DUPLICATE_KEY,
        () ->
            createTable(
                store,
                "spans",
                header("k interval", "k"),
                List.of(row(new Interval(1, 0, 0)), row(new Interval(0, 30, 0)))));
    assertThat(store.tables()).isEmpty();
  }

  @Test
  void tableWithoutKeysIsABag() {
    Table table =
        createTable(
            store, "bag", header("a bigint"), List.of(row(1L), row(1L), row((Object) null)));
    insert(store, table, List.of(row(1L)));
    assertThat(table.header().names()).containsExactly("a");
    assertThat(rows(store, table))
        .containsExactlyInAnyOrder(row(1L), row(1L), row(1L), row((Object) null));
    assertThat(store.statistics(table).indexes()).isEmpty();
  }

  @Test
  void failedInsertAddsNothing() {
    Table table = createTable(store, "t", PAIRS, pairs(0, 20));
    assertFails(ErrorKind.DUPLICATE_KEY, () -> insert(store, table, pairs(19, 9000)))
        .hasMessageContaining("(i, j) = (1, j9)");
    assertFails(
            ErrorKind.NULL_KEY,
            () -> insert(store, table, List.of(row(5L, "a", 1.0), row(5L, null, 1.0))))
        .hasMessageContaining("\"j\"");
    assertThat(texts(rows(store, table))).isEqualTo(texts(pairs(0, 20)));
    assertThat(store.statistics(table).rows()).hasValue(20);
  }

  @Test
  void columnsLeftOutOfAnInsertAreNull() {
    Table table = createTable(store, "t", PAIRS, List.of());
    assertThat(rows(store, table)).isEmpty();
    try (Execution execution = new Execution()) {
      store.insert(
          table, shipment(header("i bigint, j varchar"), List.of(row(1L, "a"))), execution);
      assertFails(
          ErrorKind.NULL_KEY,
          () -> store.insert(table, shipment(header("i bigint"), List.of(row(2L))), execution));
    }
    assertThat(rows(store, table)).containsExactly(row(1L, "a", null));
  }

  @Test
  void sentKeysAreLookedUp() {
    Table table = createTable(store, "t", PAIRS, pairs(0, 100));
    Plan plan = among(Plan.Scan.of(table), 1, 0);
    List<List<Object>> sent =
        List.of(row("j2", 2L), row("j2", 2L), row(null, 3L), row("absent", 1L), row("j0", 0L));
    assertThat(query(store, plan).text())
        .startsWith("LOOK UP t")
        .contains("BY (j, i) IN received keys");
    assertThat(rows(store, plan, sent))
        .containsExactlyInAnyOrder(row(2L, "j2", 22.0), row(0L, "j0", null));
    assertThat(rows(store, plan, List.of())).isEmpty();
  }

  @Test
  void listsAndSentKeysCombine() {
    Table table = createTable(store, "t", PAIRS, pairs(0, 100));
    Plan plan = among(where(Plan.Scan.of(table), 1, ScalarFunction.IN, "j2", "j3"), 0);
    assertThat(query(store, plan).text()).startsWith("LOOK UP");
    assertThat(rows(store, plan, List.of(row(1L), row(77L))))
        .containsExactlyInAnyOrder(row(1L, "j2", 12.0), row(1L, "j3", 13.0));
    List<List<Object>> many = LongStream.range(9, 20_000).mapToObj(n -> row(n)).toList();
    assertThat(rows(store, plan, many))
        .containsExactlyInAnyOrder(row(9L, "j2", 92.0), row(9L, "j3", 93.0));
  }

  @Test
  void otherColumnsAreFilteredPrunedAndLimited() {
    Table table = createTable(store, "t", PAIRS, pairs(0, 20_000));
    Plan filtered =
        where(new Plan.Scan(table, List.of(2, 1, 2)), 0, ScalarFunction.GREATER, 19_997.0);
    assertThat(query(store, filtered).text())
        .startsWith("SCAN t")
        .endsWith("KEEP v IN {(19997.0 .. )} RETURN v, j, v");
    assertThat(rows(store, filtered)).containsExactly(row(19_998.0, "j8", 19_998.0));
    assertThat(rows(store, among(Plan.Scan.of(table), 2), List.of(row(5.0), row(7.0))))
        .containsExactly(row(0L, "j5", 5.0));
    assertThat(rows(store, new Plan.Scan(table, List.of()))).hasSize(20_000);
    assertThat(rows(store, new Plan.Sort(Plan.Scan.of(table), List.of(), 0, 300)))
        .hasSize(300)
        .doesNotHaveDuplicates();
  }

  @Test
  void statementSeesOneStateOfATable() {
    Table table = createTable(store, "t", PAIRS, pairs(0, 10_000));
    try (Execution execution = new Execution()) {
      BatchStream scan = query(store, Plan.Scan.of(table)).open(execution, Map.of());
      int first = scan.next().rows();
      insert(store, table, pairs(10_000, 40_000));
      assertThat(first + scan.toRows().size()).isEqualTo(10_000);
      assertThat(query(store, Plan.Scan.of(table)).open(execution, Map.of()).toRows())
          .hasSize(10_000);
    }
    assertThat(rows(store, table)).hasSize(40_000);
  }

  @Test
  void replacedTableIsNotReadByAnOldPlan() {
    Table old = createTable(store, "t", PAIRS, pairs(0, 5));
    assertFails(ErrorKind.ALREADY_EXISTS, () -> createTable(store, "t", PAIRS, List.of()));
    store.drop(old);
    Table replacement = createTable(store, "t", header("x varchar"), List.of(row("new")));
    assertThatThrownBy(() -> rows(store, old)).hasMessageContaining("dropped");
    assertFails(ErrorKind.CONFLICT, () -> insert(store, old, pairs(5, 6)));
    assertFails(ErrorKind.CONFLICT, () -> store.drop(old));
    assertThat(rows(store, replacement)).containsExactly(row("new"));
  }

  @Test
  void cancellingStopsAScanAndAWrite() {
    Table table = createTable(store, "t", PAIRS, pairs(0, 20_000));
    try (Execution execution = new Execution();
        BatchStream scan = query(store, Plan.Scan.of(table)).open(execution, Map.of())) {
      scan.next();
      execution.cancel(new LaraException(ErrorKind.CANCELLED, "by the test"));
      assertFails(ErrorKind.CANCELLED, scan::next);
      assertFails(
          ErrorKind.CANCELLED,
          () -> store.create(TableName.of("u"), shipment(PAIRS, pairs(0, 5)), Map.of(), execution));
    }
    assertThat(store.tables()).containsExactly(TableName.of("t"));
  }

  @Test
  void ofWritersThatRaceForAKeyOneWins() throws Exception {
    Table table = createTable(store, "t", PAIRS, pairs(500, 501));
    ExecutorService threads = Executors.newFixedThreadPool(4);
    try {
      Callable<String> writer =
          () -> {
            try (Store own = open(false)) {
              insert(own, table, pairs(0, 500));
              return "written";
            } catch (LaraException e) {
              return e.kind().name();
            }
          };
      List<String> outcomes = new ArrayList<>();
      for (Future<String> outcome : threads.invokeAll(Collections.nCopies(4, writer))) {
        outcomes.add(outcome.get());
      }
      assertThat(outcomes)
          .containsExactlyInAnyOrder("written", "DUPLICATE_KEY", "DUPLICATE_KEY", "DUPLICATE_KEY");
    } finally {
      threads.shutdown();
    }
    assertThat(rows(store, table)).hasSize(501);
  }

  @Test
  void readOnlyStoreReadsWhatWasWrittenAndWritesNothing() {
    createTable(store, "../{odd}:*", PAIRS, pairs(0, 5));
    store.close();
    store = open(true);
    Table table = table(store, "../{odd}:*");
    assertThat(rows(store, table)).hasSize(5);
    assertFails(ErrorKind.DENIED, () -> store.drop(table));
    assertFails(ErrorKind.DENIED, () -> insert(store, table, pairs(5, 6)));
  }
}
