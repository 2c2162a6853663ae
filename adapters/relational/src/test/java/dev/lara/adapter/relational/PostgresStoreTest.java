package dev.lara.adapter.relational;

import static dev.lara.adapter.relational.Samples.accepted;
import static dev.lara.adapter.relational.Samples.assertFails;
import static dev.lara.adapter.relational.Samples.count;
import static dev.lara.adapter.relational.Samples.literal;
import static dev.lara.adapter.relational.Samples.numbers;
import static dev.lara.adapter.relational.Samples.ref;
import static dev.lara.adapter.relational.Samples.run;
import static dev.lara.adapter.relational.Samples.shipment;
import static dev.lara.data.DataType.BIGINT;
import static dev.lara.data.DataType.VARCHAR;
import static dev.lara.data.DataType.array;
import static dev.lara.data.DataType.decimal;
import static dev.lara.plan.ScalarFunction.EQUAL;
import static dev.lara.plan.ScalarFunction.GREATER;
import static dev.lara.plan.ScalarFunction.LESS;
import static dev.lara.plan.ScalarFunction.NOT_EQUAL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.Translation;
import dev.lara.adapter.testkit.TestPostgres;
import dev.lara.data.BatchStream;
import dev.lara.error.ErrorKind;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PostgresStoreTest extends RelationalStoreChecks {
  @Override
  TestStore open() {
    return TestStore.postgres();
  }

  private static Plan where(Plan plan, ScalarFunction comparison, int column, String text) {
    return new Plan.Filter(plan, Exprs.test(comparison, ref(plan, column), literal(text)));
  }

  @Test
  void comparesTextByCodePointButLeavesEqualityToIndexes() {
    db.execute(
        "CREATE COLLATION loose (provider = icu, locale = 'und-u-ks-level2', deterministic = false)",
        "CREATE TABLE herb(name text COLLATE \"en-x-icu\", loose text COLLATE loose, padded char(6))",
        "INSERT INTO herb VALUES ('anise', 'a', 'east'), ('Basil', 'A', 'west')");
    Plan names = new Plan.Scan(db.table("herb"), List.of(0));
    assertThat(db.rows(where(names, LESS, 0, "a"))).containsExactly("Basil");
    assertThat(accepted(db.store(), where(names, EQUAL, 0, "anise")).text())
        .endsWith("WHERE h.name = 'anise'");
    Plan scan = db.scan("herb");
    assertThat(db.rows(where(scan, EQUAL, 1, "a"))).containsExactly("anise|a|east");
    assertThat(db.rows(where(scan, EQUAL, 2, "east"))).hasSize(1);
    assertThat(db.rows(where(scan, EQUAL, 2, "east "))).isEmpty();
    assertThat(db.rows(new Plan.Filter(scan, Exprs.test(NOT_EQUAL, ref(scan, 0), ref(scan, 1)))))
        .hasSize(2);
    assertThat(db.rows(new Plan.Aggregate(scan, Exprs.refs(scan.types()), List.of()))).hasSize(2);
  }

  @Test
  void readsAndWritesOtherTypesAsText() {
    db.execute(
        "CREATE TYPE heat AS ENUM ('mild', 'hot'); CREATE DOMAIN price AS numeric(6,2); CREATE DOMAIN prices AS price[]",
        "CREATE TABLE dish(h heat, p point, j jsonb, d price, ds prices, hs heat[], o oid)",
        "INSERT INTO dish VALUES ('mild', '(1,2)', '{\"a\":1}', 1.5, '{2,NULL}', '{hot}', 4000000000)");
    Plan scan = db.scan("dish");
    assertThat(scan.types())
        .containsExactly(
            VARCHAR, VARCHAR, VARCHAR, decimal(6, 2), array(decimal(6, 2)), array(VARCHAR), BIGINT);
    db.insert("dish", shipment(db.table("dish").header(), run(db.store(), scan)));
    assertThat(db.rows(where(scan, GREATER, 0, "hot")))
        .hasSize(2)
        .containsOnly("mild|(1,2)|{\"a\": 1}|1.50|{2.00,NULL}|{hot}|4000000000");
  }

  @ParameterizedTest
  @CsvSource({
    "numeric,0.0000000001",
    "numeric,1e30",
    "numeric,NaN",
    "timestamp,294276-12-31",
    "time,24:00",
    "int[],{{1}}"
  })
  void namesTheColumnOfAValueThatDoesNotFit(String type, String value) {
    db.execute(
        "DROP TABLE IF EXISTS misfit; CREATE TABLE misfit AS SELECT '"
            + value
            + "'::"
            + type
            + " AS v");
    assertThat(assertFails(ErrorKind.BAD_VALUE, () -> db.rows(db.scan("misfit"))))
        .hasMessageContainingAll("column \"v\" of db.public.misfit", "tables.misfit.columns");
    try (TestStore text = db.retyped("misfit", "v", VARCHAR)) {
      assertThat(text.rows(text.scan("misfit"))).hasSize(1);
    }
  }

  @Test
  void readsPartitionsSchemasAndInheritedRows() {
    db.execute(
        "CREATE SCHEMA \"Other\"; CREATE TABLE \"Other\".ev(k int PRIMARY KEY) PARTITION BY RANGE (k)",
        "CREATE TABLE ev_a PARTITION OF \"Other\".ev DEFAULT; INSERT INTO \"Other\".ev VALUES (1), (15)",
        "CREATE TABLE parent(k int PRIMARY KEY); CREATE TABLE child() INHERITS (parent); CREATE TABLE bare()");
    Table partitioned = db.store().describe(new TableName("Other", "ev")).orElseThrow();
    assertThat(partitioned.header().keys()).containsExactly("k");
    assertThat(db.rows(Plan.Scan.of(partitioned))).containsExactlyInAnyOrder("1", "15");
    assertThat(db.table("parent").header().keys()).isEmpty();
    assertThat(db.rows(count(db.scan("bare")))).containsExactly("0");
  }

  @Test
  void passesOnWhatItsPlannerKnows() {
    db.execute(
        "CREATE TABLE known AS SELECT g AS id, (g % 4)::char(3) AS kind FROM generate_series(1, 1000) g",
        "CREATE INDEX ON known(kind, (id + 1)); ANALYZE known");
    TableStatistics statistics = db.store().statistics(db.table("known"));
    assertThat(statistics.rows()).hasValue(1000);
    assertThat(statistics.indexes()).containsExactly(List.of("kind"));
    assertThat(statistics.columns().get("id").distinct()).hasValue(1000);
    assertThat(statistics.columns().get("id").histogram()).startsWith(1L).endsWith(1000L);
    assertThat(statistics.columns().get("kind").commonValues()).containsEntry("2", 0.25);
  }

  @Test
  void onlyFetchesTextOfAnotherEncoding() {
    try (TestStore latin =
        TestStore.server(
            "postgresql", TestPostgres.shared().newDatabase("ENCODING 'WIN1252'"), Map.of())) {
      latin.execute("CREATE TABLE t AS SELECT '€'::text AS sign");
      assertThat(latin.rows(latin.scan("t"))).containsExactly("€");
      Plan sent =
          new Plan.Join(
              JoinKind.INNER, new Plan.Input(0, List.of(VARCHAR)), latin.scan("t"), Exprs.TRUE);
      for (Plan plan : List.of(latin.scan("t"), sent)) {
        assertThat(latin.store().translate(where(plan, LESS, 0, "é")))
            .isInstanceOf(Translation.Declined.class);
      }
      assertThat(latin.store().translate(sent)).isInstanceOf(Translation.Declined.class);
    }
  }

  @Test
  void refusesANameThatWouldBeCutShort() {
    assertFails(ErrorKind.LIMIT_EXCEEDED, () -> db.create("é".repeat(32), numbers(1)));
  }

  @Test
  void everyKindOfChangeGivesANewDescription() {
    db.execute("CREATE TABLE shifting (a int PRIMARY KEY, b text NOT NULL)");
    for (String change :
        List.of(
            "ALTER TABLE shifting ALTER b TYPE text COLLATE \"und-x-icu\"",
            "ALTER TABLE shifting ALTER b DROP NOT NULL",
            "ALTER TABLE shifting RENAME b TO c",
            "ALTER TABLE shifting ALTER a TYPE bigint",
            "ALTER TABLE shifting DROP CONSTRAINT shifting_pkey",
            "ALTER TABLE shifting ADD PRIMARY KEY (a)",
            "CREATE TABLE heir () INHERITS (shifting)",
            "ALTER TABLE shifting DROP c",
            "DROP TABLE shifting CASCADE; CREATE TABLE shifting (a date)")) {
      Table before = db.table("shifting");
      assertThat(db.table("shifting")).isSameAs(before);
      db.execute(change);
      assertThat(db.table("shifting")).as(change).isNotEqualTo(before);
    }
  }

  @Test
  void leavesAnIdentityColumnToTheServer() {
    db.execute("CREATE TABLE counted (v0 bigint GENERATED ALWAYS AS IDENTITY)");
    assertThat(assertFails(ErrorKind.BAD_VALUE, () -> db.insert("counted", numbers(1))))
        .hasMessageContaining("always generated");
  }

  @Test
  void foldsTheCurrentSchemaAsTheServerDoes() {
    try (TestStore folded =
            TestStore.server("postgresql", db.url() + "&currentSchema=Sales,b", Map.of());
        TestStore quoted =
            TestStore.server("postgresql", db.url() + "&currentSchema=%22Sales%22", Map.of())) {
      assertThat(folded.store().defaultSchema()).isEqualTo("sales");
      assertThat(quoted.store().defaultSchema()).isEqualTo("Sales");
    }
  }

  @Test
  void reachesADistantServer() throws IOException {
    db.create("distant", numbers(1));
    int port = URI.create(db.url().substring("jdbc:".length())).getPort();
    try (SlowLink link = new SlowLink(port, Duration.ofMillis(300));
        TestStore distant =
            TestStore.server(
                "postgresql", db.url().replace(":" + port, ":" + link.port()), Map.of())) {
      assertThat(distant.store().tables()).contains(db.name("distant"));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "autosave=always&cleanupSavepoints=true",
        "preferQueryMode=simple",
        "prepareThreshold=-1"
      })
  void worksUnderTheDriversParameters(String parameters) {
    try (TestStore tuned = TestStore.server("postgresql", db.url() + "&" + parameters, Map.of());
        Execution execution = new Execution()) {
      Plan scan = tuned.create("tuned " + parameters, numbers(1000));
      for (int round = 0; round < 2; round++) {
        try (BatchStream stream =
            Samples.accepted(tuned.store(), endless(scan)).open(execution, Map.of())) {
          assertThat(stream.next()).isNotNull();
        }
      }
      assertThat(Samples.accepted(tuned.store(), scan).open(execution, Map.of()).toRows())
          .hasSize(1000);
    }
  }

  @Test
  void takesTheDriversReadOnlyForItsOwn() {
    try (TestStore reading =
        TestStore.server("postgresql", db.url() + "&readOnly=true", Map.of())) {
      assertFails(ErrorKind.DENIED, () -> reading.create("unwanted", numbers(1)));
    }
  }
}
