package dev.lara.adapter.array.tiledb;

import static dev.lara.adapter.array.tiledb.StoreFixture.assertFails;
import static dev.lara.adapter.array.tiledb.StoreFixture.header;
import static dev.lara.adapter.array.tiledb.StoreFixture.row;
import static dev.lara.adapter.array.tiledb.StoreFixture.shipment;
import static dev.lara.adapter.array.tiledb.StoreFixture.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableConfig;
import dev.lara.adapter.TableName;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TileDbStoreTest {
  private static final Header MATRIX = header(2, "i bigint", "j integer", "v double");
  private static final Map<String, String> DENSE = Map.of("layout", "dense");

  @TempDir Path folder;
  private StoreFixture fixture;

  @BeforeEach
  void openStore() {
    fixture = new StoreFixture(folder.resolve("arrays"));
  }

  private static List<List<Object>> grid(int firstRow, int rows, int columns) {
    List<List<Object>> cells = new ArrayList<>();
    for (long j = 0; j < columns; j++) {
      for (long i = firstRow; i < firstRow + rows; i++) {
        cells.add(row(i, j, i * 0.5 + j));
      }
    }
    return cells;
  }

  @Test
  void readingDoesNotCreateTheFolder() {
    fixture.store.ping();
    assertThat(fixture.store.tables()).isEmpty();
    assertThat(folder.resolve("arrays")).doesNotExist();
  }

  @Test
  void aTableKeepsItsKeyOrderAndDefaults() {
    Header header =
        new Header(
            header(0, "v double", "b varchar", "a bigint").columns(),
            List.of("a", "b"),
            Map.of("v", Double.POSITIVE_INFINITY));
    Table table = fixture.create("t", header, List.of(row(1.5, "x", 2L)));
    assertThat(table.header().keys()).containsExactly("a", "b");
    assertThat(table.header().defaults()).isEqualTo(header.defaults());
    assertThat(fixture.read(table)).containsExactly(row(1.5, "x", 2L));
  }

  @Test
  void tablesMayLackKeysValuesOrRows() {
    List<List<Object>> bag = List.of(row(1L, ""), row(1L, ""), row(null, null));
    Table unkeyed = fixture.create("bag", header(0, "a integer", "b varchar"), bag);
    fixture.insert(unkeyed, bag);
    assertThat(fixture.read(unkeyed)).hasSize(6).hasSameElementsAs(bag);

    Table edges =
        fixture.create(
            "edges", header(2, "a integer", "b integer"), List.of(row(1L, 2L), row(2L, 1L)));
    assertThat(fixture.read(edges)).containsExactlyInAnyOrder(row(1L, 2L), row(2L, 1L));

    Table empty = fixture.create("empty", header(1, "k varchar", "v varchar"), List.of());
    assertThat(fixture.read(empty)).isEmpty();
    assertThat(fixture.store.statistics(empty).rows()).hasValue(0);
  }

  @Test
  void aFailedWriteLeavesNothing() {
    List<List<Object>> repeated = grid(0, 200, 100);
    repeated.add(row(199L, 3L, 0.0));
    assertFails(
        ErrorKind.DUPLICATE_KEY, "(i, j) = (199, 3)", () -> fixture.create("t", MATRIX, repeated));
    assertFails(
        ErrorKind.NULL_KEY,
        "\"j\"",
        () -> fixture.create("t", MATRIX, List.of(row(1L, null, 0.0))));
    assertThat(fixture.store.tables()).isEmpty();

    Table table = fixture.create("t", MATRIX, grid(199, 1, 4));
    assertFails(ErrorKind.DUPLICATE_KEY, "199", () -> fixture.insert(table, grid(0, 200, 100)));
    assertFails(ErrorKind.ALREADY_EXISTS, "arr.t", () -> fixture.create("t", MATRIX, List.of()));
    assertThat(fixture.read(table)).hasSize(4);
    assertThat(Workspace.list(folder.resolve("arrays/.lara")))
        .extracting(Path::getFileName)
        .containsExactly(Path.of("write.lock"));
  }

  @Test
  void theNextWriteRemovesWhatAKilledOneLeft() throws IOException {
    Table table = fixture.create("t", MATRIX, grid(0, 2, 2));
    Path staged = Files.createDirectories(folder.resolve("arrays/.lara/killed/sparse"));
    Files.createFile(folder.resolve("arrays/.lara/killed.busy"));
    Path fragment =
        Files.createDirectory(
            folder.resolve("arrays/t/__fragments/__1_1_00000000000000000000000000000000_21"));
    fixture.insert(table, grid(2, 1, 2));
    assertThat(staged).doesNotExist();
    assertThat(fragment).doesNotExist();
    assertThat(fixture.read(table)).hasSize(6);
  }

  @Test
  void anInsertMayLeaveOutValues() {
    Table table = fixture.create("t", MATRIX, List.of());
    fixture.store.insert(
        table, shipment(header(0, "i bigint", "j integer"), List.of(row(1L, 2L))), new Execution());
    assertThat(fixture.read(table)).containsExactly(row(1L, 2L, null));
    assertFails(
        ErrorKind.NULL_KEY,
        "\"j\"",
        () ->
            fixture.store.insert(
                table, shipment(header(0, "i bigint"), List.of(row(1L))), new Execution()));
  }

  @Test
  void ofRacingInsertsOfOneKeyExactlyOneWins() {
    Table table = fixture.create("t", MATRIX, List.of());
    List<CompletableFuture<Long>> racers =
        Stream.generate(
                () ->
                    CompletableFuture.supplyAsync(
                            () -> fixture.insert(table, grid(0, 1, 1)),
                            task -> new Thread(task).start())
                        .exceptionally(e -> 0L))
            .limit(4)
            .toList();
    assertThat(racers.stream().mapToLong(CompletableFuture::join).sum()).isEqualTo(1);
    assertThat(fixture.read(table)).hasSize(1);
  }

  @Test
  void keysFromAnotherSiteAndLimitsAreHonoured() {
    for (Map<String, String> options : List.of(Map.<String, String>of(), DENSE)) {
      Table table = fixture.create("t" + options.size(), MATRIX, grid(0, 9000, 3), options);
      List<List<Object>> keys = new ArrayList<>(List.of(row(null, 1L), row(-5L, 1L), row(0L, 0L)));
      LongStream.range(0, 4500).forEach(i -> keys.add(row(2 * i, i % 3)));
      Plan.Input input = new Plan.Input(3, MATRIX.types().subList(0, 2));
      Expr match =
          Exprs.and(
              IntStream.range(0, 2)
                  .<Expr>mapToObj(
                      i ->
                          Exprs.test(
                              ScalarFunction.EQUAL,
                              new Expr.Ref(i, input.types().get(i)),
                              new Expr.Ref(3 + i, input.types().get(i))))
                  .toList());
      Plan join = new Plan.Join(JoinKind.SEMI, Plan.Scan.of(table), input, match);
      Map<Integer, Shipment> inputs = Map.of(3, shipment(header(0, "i bigint", "j integer"), keys));

      assertThat(text(fixture.read(join, inputs)))
          .isEqualTo(
              text(
                  LongStream.range(0, 4500)
                      .mapToObj(i -> row(2 * i, i % 3, (double) (i + i % 3)))
                      .toList()));
      assertThat(fixture.read(new Plan.Sort(join, List.of(), 0, 7), inputs)).hasSize(7);
      assertThat(fixture.read(new Plan.Scan(table, List.of()), Map.of())).hasSize(27000);
      assertThat(fixture.where(table, 2, ScalarFunction.LESS, 0.75))
          .containsExactlyInAnyOrder(row(0L, 0L, 0.0), row(1L, 0L, 0.5));
      assertThat(((NativeQuery) fixture.store.translate(join)).text())
          .endsWith("(i, j, v) SUBARRAY (i, j) IN input 3");
    }
  }

  @Test
  void longTextsOutgrowTheFirstBuffers() {
    List<List<Object>> rows = List.of(row(1L, "é".repeat(3_000_000)), row(2L, "x"));
    Table table = fixture.create("t", header(1, "k integer", "v varchar"), List.of());
    fixture.insert(table, rows);
    assertThat(text(fixture.read(table)).equals(text(rows))).isTrue();
  }

  @Test
  void aStatementSeesOneSnapshot() {
    Table table = fixture.create("t", MATRIX, grid(0, 1, 2));
    NativeQuery query = (NativeQuery) fixture.store.translate(Plan.Scan.of(table));
    BatchStream late;
    try (Execution execution = new Execution()) {
      assertThat(query.open(execution, Map.of()).toRows()).hasSize(2);
      fixture.insert(table, grid(1, 1, 2));
      late = query.open(execution, Map.of());
    }
    assertThat(late.toRows()).hasSize(2);
    assertThat(fixture.read(table)).hasSize(4);
  }

  @Test
  void aTableReplacedAfterPlanningIsNoticed() {
    Table stale = fixture.create("t", MATRIX, grid(0, 1, 1));
    fixture.store.drop(stale);
    assertFails(ErrorKind.CONFLICT, "arr.t", () -> fixture.read(stale));
    fixture.create("t", header(1, "i varchar"), List.of());
    assertFails(ErrorKind.CONFLICT, "changed", () -> fixture.read(stale));
  }

  @Test
  void oddNamesStayNamesInsideTheFolder() {
    List<String> names =
        List.of(
            "../up",
            "/root",
            ".",
            "..",
            ".lara",
            "a\\b",
            "50%",
            "%41",
            "a+b",
            "__schema",
            "日本 😀",
            "s3://x",
            "\0");
    Header header =
        new Header(
            names.stream().map(name -> new Column(name, DataType.BIGINT)).toList(),
            List.of("__schema", "日本 😀"),
            Map.of());
    List<Object> row = List.copyOf(LongStream.range(0, names.size()).boxed().toList());
    names.forEach(
        name ->
            assertThat(fixture.read(fixture.create(name, header, List.of(row))))
                .containsExactly(row));
    assertThat(fixture.store.tables())
        .extracting(TableName::name)
        .containsExactlyInAnyOrderElementsOf(names);
    assertThat(fixture.table(".").header().names()).isEqualTo(names);
    assertThat(Workspace.list(folder)).hasSize(1);
    assertFails(
        ErrorKind.LIMIT_EXCEEDED, "255", () -> fixture.create("x".repeat(256), header, List.of()));
  }

  @Test
  void aDenseArrayFillsItsGapsWithTheDefault() {
    Header header =
        new Header(
            header(2, "i bigint", "j bigint", "v double", "s varchar").columns(),
            List.of("i", "j"),
            Map.of("v", 9.0));
    Table table =
        fixture.create("t", header, List.of(row(-1L, 5L, 1.0, "a"), row(0L, 6L, null, "")), DENSE);
    assertThat(fixture.read(table))
        .containsExactly(
            row(-1L, 5L, 1.0, "a"),
            row(-1L, 6L, 9.0, null),
            row(0L, 5L, 9.0, null),
            row(0L, 6L, null, ""));
    assertFails(
        ErrorKind.DUPLICATE_KEY,
        "(0, 5)",
        () -> fixture.insert(table, List.of(row(0L, 5L, 1.0, "b"))));
    assertFails(
        ErrorKind.UNSUPPORTED, "grow", () -> fixture.insert(table, List.of(row(1L, 5L, 1.0, "b"))));
  }

  @Test
  void aLargeDenseArrayIsWrittenInSlabs() {
    Header header =
        new Header(
            header(3, "a bigint", "b bigint", "c bigint", "v integer").columns(),
            List.of("a", "b", "c"),
            Map.of("v", 0L));
    List<List<Object>> rows =
        List.of(row(0L, 0L, 0L, 1L), row(0L, 599L, 999L, 2L), row(1L, 530L, 7L, 3L));
    Table table = fixture.create("t", header, rows, DENSE);
    assertThat(fixture.store.statistics(table).rows()).hasValue(1_200_000);
    assertThat(fixture.where(table, 3, ScalarFunction.NOT_EQUAL, 0L))
        .containsExactlyElementsOf(rows);
  }

  @Test
  void unsuitableDenseArraysAndOptionsAreRefused() {
    assertFails(
        ErrorKind.UNSUPPORTED,
        "whole numbers",
        () -> fixture.create("t", header(1, "k varchar", "v double"), List.of(), DENSE));
    assertFails(
        ErrorKind.LIMIT_EXCEEDED,
        "sparse",
        () ->
            fixture.create("t", MATRIX, List.of(row(0L, 0L, 1.0), row(1L << 40, 0L, 1.0)), DENSE));
    assertFails(
        ErrorKind.UNKNOWN_NAME,
        "layuot",
        () -> fixture.create("t", MATRIX, List.of(), Map.of("layuot", "dense")));
  }

  @Test
  void aNewerFormatIsRefusedByName() {
    fixture.create("t", MATRIX, List.of());
    try (OpenArray array = OpenArray.forWriting(folder.resolve("arrays/t"))) {
      array.putMetadata(TableMetadata.KEY, "{\"version\": 2}");
    }
    assertFails(ErrorKind.UNSUPPORTED, "arr.t: it has format version 2", () -> fixture.table("t"));
  }

  @Test
  void aPlatformWithoutTheLibraryIsNamed() {
    assertFails(
        ErrorKind.STORE_UNAVAILABLE,
        "Linux on aarch64",
        () -> TileDb.requireNative("arr", "Linux", "aarch64"));
  }

  @Test
  void threadsMayShareAnArrayFromTheStart() throws Exception {
    fixture.create("t", MATRIX, grid(0, 3, 2));
    Path path = new ArrayFolder(folder.resolve("arrays")).find("t").orElseThrow();
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      for (int statement = 0; statement < 300; statement++) {
        try (OpenArray array = OpenArray.forReading(path)) {
          Callable<Boolean> seesTheTable =
              () -> {
                Layout layout = Layout.of(array, TableConfig.EMPTY);
                return layout.madeByLara() && layout.box(array).isPresent();
              };
          for (Future<Boolean> seen : threads.invokeAll(Collections.nCopies(8, seesTheTable))) {
            assertThat(seen.get()).isTrue();
          }
        }
      }
    } finally {
      threads.shutdown();
    }
  }

  /** A fragment's date is in its name, as is that of the metadata. */
  @Test
  void seesWhatAClockThatIsAheadWrote() throws IOException {
    fixture.create("t", MATRIX, grid(0, 2, 2));
    for (String part : List.of("__fragments", "__commits", "__meta")) {
      for (Path dated : Workspace.list(folder.resolve("arrays/t").resolve(part))) {
        Files.move(
            dated,
            dated.resolveSibling(
                dated
                    .getFileName()
                    .toString()
                    .replaceFirst("^__\\d+_\\d+", "__9000000000000_9000000000000")));
      }
    }
    StoreFixture later = new StoreFixture(folder.resolve("arrays"));
    Table table = later.table("t");
    assertThat(later.read(table)).hasSize(4);
    assertFails(ErrorKind.DUPLICATE_KEY, "", () -> later.insert(table, grid(1, 1, 1)));
    later.insert(table, grid(2, 1, 2));
    assertThat(later.read(table)).hasSize(6);
  }
}
