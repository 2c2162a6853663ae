package dev.lara.adapter.array.tiledb;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.testkit.AtomicStoreContract;
import dev.lara.adapter.testkit.Edits;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class TileDbEditTest extends AtomicStoreContract {
  @TempDir Path folder;

  @Override
  protected Store open(boolean readOnly) {
    return new TileDbStoreFactory()
        .create(new StoreConfig("arr", folder, readOnly, Map.of("path", "."), Map.of()));
  }

  private List<Path> fragments() {
    return Workspace.list(folder.resolve("t/__fragments"));
  }

  @Test
  void smallChangeIsOneCommitAndLeavesTheOldFragment() {
    Table table = put(KEYED, numbered(0, 30));
    List<Path> before = fragments();
    try (Execution execution = new Execution()) {
      NativeQuery scan = (NativeQuery) store.translate(Plan.Scan.of(table));
      BatchStream open = scan.open(execution, Map.of());
      Edits.of(store, "t")
          .delete(row -> value(row) == 0)
          .update(row -> value(row) == 4, plus(1), "v")
          .run();
      assertThat(open.toRows()).containsExactlyInAnyOrderElementsOf(numbered(0, 30));
    }
    assertThat(fragments()).hasSize(2).containsAll(before);
    assertThat(Workspace.list(folder.resolve("t/__commits"))).hasSize(2);
  }

  @Test
  void deletesDoNotPileUp() {
    put(KEYED, numbered(0, 1));
    for (int round = 0; round < 9; round++) {
      Edits.of(store, "t").update(row -> true, plus(1), "v").run();
    }
    assertThat(fragments()).hasSize(1);
    assertRows("t", List.of(row(9L, 0L, "j0")));
  }

  /** One type for each kind of dimension. */
  static Stream<List<String>> keys() {
    Set<String> types = Set.of("bigint", "double", "varchar", "decimal(38,9)", "time");
    return KeyTypesTest.samples().stream().filter(sample -> types.contains(sample.get(0)));
  }

  @ParameterizedTest
  @MethodSource("keys")
  void keyIsChangedWithoutThoseAtItsCoordinate(List<String> sample) {
    Header header = StoreFixture.header(1, "k " + sample.get(0), "v bigint");
    List<List<Object>> rows = new ArrayList<>();
    sample.stream()
        .skip(1)
        .forEach(
            key -> rows.add(row(ValueText.parse(key, header.types().get(0)), (long) rows.size())));
    put(header, rows);
    Edits.of(store, "t")
        .update(row -> (Long) row.get(1) % 2 == 0, row -> row(row.get(0), null), "v")
        .run();
    rows.replaceAll(row -> (Long) row.get(1) % 2 == 0 ? row(row.get(0), null) : row);
    assertRows("t", rows);
    Edits.of(store, "t").delete(row -> row.get(1) != null).run();
    rows.removeIf(row -> row.get(1) != null);
    assertRows("t", rows);
  }

  @Test
  void rewriteTellsApartKeysThatShareACoordinate() {
    Header header = StoreFixture.header(1, "k decimal(38,0)");
    List<List<Object>> rows =
        LongStream.range(0, 2400)
            .mapToObj(n -> row(BigDecimal.TEN.pow(18).add(BigDecimal.valueOf(n))))
            .toList();
    Predicate<List<Object>> odd = row -> ((BigDecimal) row.get(0)).toBigInteger().testBit(0);
    put(header, rows);
    Edits.of(store, "t").delete(odd).run();
    assertThat(fragments()).hasSize(1);
    assertRows("t", rows.stream().filter(odd.negate()).toList());
  }

  @Test
  void keysBeyondAsciiAreCheckedAndRewrittenAcrossFragments() {
    Header header = StoreFixture.header(1, "k varchar", "v bigint");
    List<List<Object>> rows =
        LongStream.range(0, 2400).mapToObj(n -> row((n % 3 == 0 ? "é" : "a") + n, n)).toList();
    put(header, rows.subList(1, rows.size()));
    Edits.of(store, "t").insert(rows.subList(0, 1)).run();
    Edits moved =
        Edits.of(store, "t")
            .update(row -> (Long) row.get(1) < 2, row -> row, "v")
            .insert(List.of(row("a1", 0L)));
    assertFails(ErrorKind.DUPLICATE_KEY, moved::run);
    Edits.of(store, "t").delete(row -> (Long) row.get(1) < 2000).run();
    assertRows("t", rows.subList(2000, rows.size()));
  }

  @Test
  void insertOfSeveralChunksWithKeysBeyondAsciiIsWhole() {
    Table table = put(StoreFixture.header(1, "k varchar", "v binary"), List.of());
    Batch chunk =
        Batch.of(table.header().types(), List.of(row("é", new byte[16 << 20]), row("a", null)));
    Function<String, Shipment> then =
        key ->
            Shipment.of(
                table.header(),
                List.of(chunk, Batch.of(table.header().types(), List.of(row(key, null)))));
    assertFails(
        ErrorKind.DUPLICATE_KEY, () -> store.insert(table, then.apply("a"), new Execution()));
    store.insert(table, then.apply("b"), new Execution());
    assertThat(Edits.rows(store, table))
        .extracting(row -> row.get(0))
        .containsExactlyInAnyOrder("é", "a", "b");
  }

  @Test
  void textKeyBeforeANumberFindsAndKeepsAllItsRows() {
    List<List<Object>> rows =
        numbered(0, 4000).stream().filter(row -> value(row) * value(row) % 7 != 1).toList();
    Table table = put(KEYED, rows);
    for (String key : List.of("j0", "j1", "j2")) {
      assertThat(new StoreFixture(folder).where(table, 2, ScalarFunction.EQUAL, key))
          .hasSameSizeAs(rows.stream().filter(row -> row.get(2).equals(key)).toList());
    }
    Edits.of(store, "t").delete(row -> value(row) % 50 == 0).run();
    assertRows("t", rows.stream().filter(row -> value(row) % 50 != 0).toList());
  }

  @Test
  void denseArrayTakesNewValuesOnly() {
    Header header = StoreFixture.header(2, "i bigint", "j integer", "v varchar");
    List<List<Object>> corners = List.of(row(0L, -1L, "a"), row(300L, 260L, "b"), row(3L, 2L, "c"));
    store.create(
        TableName.of("t"), shipment(header, corners), Map.of("layout", "dense"), new Execution());
    Edits.of(store, "t")
        .update(
            row ->
                (List.of(0L, 300L).contains(row.get(0)) && row.get(2) != null)
                    || row.equals(row(5L, 5L, null)),
            row -> row(row.get(0), row.get(1), "b".equals(row.get(2)) ? null : "new"),
            "v")
        .run();
    assertThat(Edits.rows(store, table("t")))
        .hasSize(301 * 262)
        .filteredOn(row -> row.get(2) != null)
        .containsExactly(row(0L, -1L, "new"), row(3L, 2L, "c"), row(5L, 5L, "new"));

    store.replace(
        TableName.of("t"),
        shipment(header, List.of(row(1L, 1L, ""), row(2L, 1L, "x"))),
        Map.of("layout", "dense"),
        new Execution());
    for (int round = 0; round < 5; round++) {
      Edits.of(store, "t")
          .update(row -> row.get(0).equals(1L), row -> row(1L, 1L, row.get(2) + "!"), "v")
          .run();
    }
    assertThat(fragments()).hasSizeLessThan(4);
    assertFails(ErrorKind.UNSUPPORTED, Edits.of(store, "t").delete(row -> true)::run);
    assertFails(
        ErrorKind.UNSUPPORTED, Edits.of(store, "t").update(row -> true, row -> row, "i")::run);
    assertFails(ErrorKind.UNSUPPORTED, Edits.of(store, "t").insert(List.of(row(9L, 9L, "")))::run);
    assertFails(ErrorKind.UNSUPPORTED, () -> store.truncate(table("t"), new Execution()));
    assertRows("t", List.of(row(1L, 1L, "!!!!!"), row(2L, 1L, "x")));
  }

  @Test
  void replaceThatWasKilledBetweenItsRenamesLeavesOneTable() throws IOException {
    put(KEYED, numbered(0, 2));
    store.rename(table("t"), TableName.of("new"), new Execution());
    put(KEYED, numbered(0, 1));
    Path arrivals = Files.createDirectories(folder.resolve(".lara/arrivals"));
    Files.move(folder.resolve("new"), arrivals.resolve("t"));
    assertRows("t", numbered(0, 1));

    Workspace.delete(folder.resolve("t"));
    assertThat(store.tables()).containsExactly(TableName.of("t"));
    assertRows("t", numbered(0, 2));
    store.insert(table("t"), shipment(KEYED, numbered(2, 3)), new Execution());
    assertRows("t", numbered(0, 3));
    assertThat(arrivals).doesNotExist();
  }

  @Test
  void editThatWasKilledBeforeItsCommitLeavesNothing() throws IOException {
    put(KEYED, numbered(0, 2));
    Edits.of(store, "t").update(row -> true, plus(1), "v").run();
    for (Path commit : Workspace.list(folder.resolve("t/__commits"))) {
      if (commit.toString().endsWith(".con")) {
        Files.delete(commit);
      }
    }
    assertRows("t", numbered(0, 2));
    Edits.of(store, "t").delete(row -> true).run();
    assertThat(fragments()).hasSize(1);
  }
}
