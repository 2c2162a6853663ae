package dev.lara.adapter.files;

import static dev.lara.adapter.files.TestFolder.assertFails;
import static dev.lara.adapter.files.TestFolder.header;
import static dev.lara.adapter.files.TestFolder.row;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.TableName;
import dev.lara.adapter.Translation;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FilesStoreTest extends FolderFixture {
  private static final Shipment ONE_ROW =
      TestFolder.shipment(header(0, "a bigint"), List.of(row(1L)));

  @Test
  void eachVisibleFileOfAKnownFormatIsATable() {
    Stream.of(
            "a.csv",
            "b.c.TSV",
            "twin.csv",
            "twin.jsonl",
            ".hidden.csv",
            "~$book.xlsx",
            "notes.pdf",
            "a.json",
            "c.txt.gz")
        .forEach(name -> folder.put(name, "x\n1\n"));
    try (Store store = folder.store()) {
      assertThat(store.tables())
          .map(TableName::name)
          .containsExactly("a", "a.json", "b.c", "c", "twin.csv", "twin.jsonl");
      assertThat(store.describe(TableName.of("twin.csv"))).isPresent();
      assertFails(
          () -> store.describe(TableName.of("twin")), ErrorKind.AMBIGUOUS_NAME, "twin.jsonl");
      store.drop(store.describe(TableName.of("a")).orElseThrow());
      assertThat(folder.path.resolve("a.csv")).doesNotExist();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"../outside", "sub/../../outside", "..\\outside", ".lara/lock", "..", "", "a\0b"})
  void aNameCannotLeaveTheFolder(String name) {
    folder.put("../outside.csv", "secret\n1\n");
    try (Store store = folder.store()) {
      assertThat(store.describe(TableName.of(name))).isEmpty();
      assertFails(
          () -> store.create(TableName.of(name), ONE_ROW, Map.of(), new Execution()),
          ErrorKind.BAD_VALUE,
          "name");
    }
    assertThat(folder.path).isEmptyDirectory();
  }

  @Test
  void wrongSettingsAreRefusedWhenTheStoreIsMade() {
    assertFails(folder.with("file", "../outside.csv")::store, ErrorKind.BAD_CATALOG, "\"file\"");
    assertFails(folder.with("dates", "european")::store, ErrorKind.BAD_CATALOG, "dmy, mdy or ymd");
    assertFails(folder.with("encoding", "klingon")::store, ErrorKind.BAD_CATALOG, "character set");
  }

  @Test
  void theFolderIsMadeByTheFirstWriteUnlessTheStoreIsReadOnly() {
    Function<Boolean, Store> open =
        readOnly ->
            new FilesStoreFactory()
                .create(
                    new StoreConfig("f", folder.path, readOnly, Map.of("path", "new"), Map.of()));
    open.apply(false).ping();
    assertFails(
        () -> open.apply(true).create(TableName.of("t"), ONE_ROW, Map.of(), new Execution()),
        ErrorKind.DENIED);
    assertThat(folder.path).isEmptyDirectory();
    open.apply(false).create(TableName.of("t"), ONE_ROW, Map.of(), new Execution());
    assertThat(folder.path.resolve("new/t.csv")).hasContent("a\n1\n");
  }

  @Test
  void aScanFiltersPrunesAndStops() {
    // The dates are ambiguous, so this passes only if their column is never converted.
    folder.csv("id,name,due\n1,a,03/04/2026\n2,b,\n3,,\n4,d,\n5,e,\n");
    try (Store store = folder.store()) {
      Expr id = new Expr.Ref(0, DataType.BIGINT);
      Expr name = new Expr.Ref(1, DataType.VARCHAR);
      Plan scan = new Plan.Scan(TestFolder.table(store), List.of(0, 1));
      Plan filtered =
          new Plan.Filter(
              scan, Exprs.test(ScalarFunction.GREATER, id, new Expr.Literal(1L, DataType.BIGINT)));
      Plan matched =
          new Plan.Join(
              JoinKind.SEMI,
              filtered,
              new Plan.Input(7, List.of(DataType.VARCHAR)),
              Exprs.test(ScalarFunction.EQUAL, name, new Expr.Ref(2, DataType.VARCHAR)));
      Plan plan =
          new Plan.Sort(new Plan.Project(matched, List.of(name, id, name)), List.of(), 0, 2);
      Shipment keys =
          TestFolder.shipment(
              header(0, "name varchar"),
              List.of(row("a"), row((Object) null), row("b"), row("e"), row("d"), row("b")));
      assertThat(((NativeQuery) store.translate(plan)).text())
          .startsWith("READ t.csv (name, id, name) WHERE id IN")
          .endsWith("LIMIT 2");
      assertThat(TestFolder.format(TestFolder.run(store, plan, Map.of(7, keys))))
          .containsExactly("b|2|b", "d|4|d");
      assertThat(TestFolder.run(store, new Plan.Scan(TestFolder.table(store), List.of()), Map.of()))
          .hasSize(5);
      assertThat(store.statistics(TestFolder.table(store)).rows()).hasValue(5);
      assertThat(store.translate(new Plan.Aggregate(scan, List.of(id), List.of())))
          .isInstanceOf(Translation.Declined.class);
    }
  }

  @Test
  void aFileThatChangesUnderAStatementGivesAnErrorAndNoShortResult() {
    folder.csv("n\n" + "1\n".repeat(50_000));
    try (Store store = folder.store()) {
      NativeQuery query = (NativeQuery) store.translate(Plan.Scan.of(TestFolder.table(store)));
      BatchStream rows = query.open(new Execution(), Map.of());
      assertThat(rows.next()).isNotNull();
      folder.csv("other\nx\n");
      assertFails(rows::toRows, ErrorKind.CONFLICT, "changed");
      assertFails(() -> query.open(new Execution(), Map.of()), ErrorKind.CONFLICT, "changed");
    }
  }

  @Test
  void aCancelledScanStops() {
    try (Store store = folder.csv("n\n1\n").store()) {
      Execution execution = new Execution();
      BatchStream rows =
          ((NativeQuery) store.translate(Plan.Scan.of(TestFolder.table(store))))
              .open(execution, Map.of());
      execution.cancel(new LaraException(ErrorKind.CANCELLED, "stop"));
      assertFails(rows::toRows, ErrorKind.CANCELLED);
    }
  }
}
