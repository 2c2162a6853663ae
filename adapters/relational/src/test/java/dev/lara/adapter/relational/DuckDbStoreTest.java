package dev.lara.adapter.relational;

import static dev.lara.adapter.relational.Samples.assertFails;
import static dev.lara.adapter.relational.Samples.literal;
import static dev.lara.adapter.relational.Samples.numbers;
import static dev.lara.adapter.relational.Samples.ref;
import static dev.lara.adapter.relational.Samples.shipment;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.StoreConfig;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import dev.lara.plan.SortKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DuckDbStoreTest extends RelationalStoreChecks {
  @Override
  TestStore open() {
    return TestStore.file("duckdb", folder.resolve("new folder/test.duckdb"));
  }

  @Test
  void keepsEachDatabaseInMemoryToItself() {
    StoreConfig config =
        new StoreConfig("temp", folder, false, Map.of("path", ":memory:"), Map.of());
    try (TestStore one = TestStore.open("duckdb", "", config);
        TestStore other = TestStore.open("duckdb", "", config)) {
      assertThat(one.rows(one.create("mine", numbers(2)))).containsExactly("0", "1");
      assertThat(other.rows(other.create("mine", numbers(1)))).containsExactly("0");
    }
  }

  @Test
  void readsItsOwnTypesAndIgnoresCollations() {
    db.create("first", numbers(1));
    db.execute(
        "CREATE TABLE own(t VARCHAR COLLATE NOCASE, u UBIGINT, e ENUM('z', 'a'), s STRUCT(x INT), f TINYINT[2], j JSON)",
        "INSERT INTO own VALUES ('a', 18446744073709551615, 'z', {x: 1}, [1, 2], '{}'), ('A', 0, 'a', NULL, NULL, NULL)");
    Plan scan = db.scan("own");
    assertThat(
            db.rows(
                new Plan.Filter(
                    scan, Exprs.test(ScalarFunction.EQUAL, ref(scan, 0), literal("a")))))
        .containsExactly("a|18446744073709551615|z|{'x': 1}|{1,2}|{}");
    assertThat(db.rows(new Plan.Sort(scan, List.of(SortKey.ascending(ref(scan, 2))), 0, 1)))
        .containsExactly("A|0|a|NULL|NULL|NULL");
  }

  @Test
  void namesAKeyThatItCannotIndex() {
    Header header =
        new Header(List.of(new Column("span", DataType.INTERVAL)), List.of("span"), Map.of());
    assertThat(
            assertFails(
                ErrorKind.UNSUPPORTED, () -> db.create("spans", shipment(header, List.of()))))
        .hasMessageContaining("\"span\"");
  }

  @Test
  void createsItsFileOnlyToWrite() {
    try (TestStore absent = TestStore.file("duckdb", folder.resolve("absent.duckdb"))) {
      absent.store().ping();
      assertThat(absent.store().tables()).isEmpty();
    }
    assertThat(folder.resolve("absent.duckdb")).doesNotExist();
  }

  @Test
  void refusesAFileThatItWouldOpenInMemory() throws IOException {
    Path file = Files.writeString(folder.resolve("rows.csv"), "a,b\n1,2\n");
    try (TestStore csv = TestStore.file("duckdb", file)) {
      assertThat(assertFails(ErrorKind.STORE_UNAVAILABLE, () -> csv.create("lost", numbers(1))))
          .hasMessageContainingAll("rows.csv", "not a DuckDB database");
    }
  }

  @Test
  void keepsItsTemporaryTablesApartFromTheUsers() {
    assertThat(db.rows(db.create("lara_stage", numbers(2)))).containsExactly("0", "1");
    Plan scan = db.create("LARA_input0", numbers(2));
    Plan join = new Plan.Join(JoinKind.INNER, scan, new Plan.Input(0, scan.types()), Exprs.TRUE);
    assertThat(db.rows(join, numbers(3))).hasSize(6);
  }

  @Test
  void leavesAViewItsOwnMacros() {
    db.create("halved", numbers(1));
    db.execute(
        "CREATE MACRO quotient(a, b) AS a // b",
        "CREATE VIEW half AS SELECT quotient(7, 2)::DOUBLE AS q");
    assertThat(db.rows(db.scan("half"))).containsExactly("3.0");
  }

  @Test
  void reportsNoKeyWhoseValuesReadingMerges() {
    db.create("ticking", numbers(1));
    db.execute(
        "CREATE TABLE tick(t TIMESTAMP_NS PRIMARY KEY)",
        "INSERT INTO tick VALUES ('2024-01-01 00:00:00.000000001'), ('2024-01-01 00:00:00.000000002')");
    assertThat(db.rows(db.scan("tick")))
        .containsExactly("2024-01-01 00:00:00", "2024-01-01 00:00:00");
    assertThat(db.table("tick").header().keys()).isEmpty();
  }

  @Test
  void startsAgainAfterAFatalError() {
    try (TestStore fragile = TestStore.file("duckdb", folder.resolve("fragile.duckdb"))) {
      Plan scan = fragile.create("kept", numbers(2));
      assertThatThrownBy(
              () -> fragile.execute("SET debug_checkpoint_abort = 'before_header'", "CHECKPOINT"))
          .hasMessageContaining("FATAL");
      assertThatThrownBy(() -> fragile.rows(scan)).hasMessageContaining("invalidated");
      assertThat(fragile.rows(scan)).containsExactly("0", "1");
    }
  }

  @Test
  void reportsAColumnThatHasGoneAsAnUnknownName() {
    db.execute("CREATE TABLE shrunk AS SELECT 1 AS a, 2 AS b");
    Plan scan = db.scan("shrunk");
    db.execute("ALTER TABLE shrunk DROP COLUMN b");

    assertFails(ErrorKind.UNKNOWN_NAME, () -> db.rows(scan));
  }
}
