package dev.lara.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.cli.Lara.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MainTest {
  private static final String ODD_VALUES =
      "SELECT * FROM (VALUES (1, '東京', 1.50), (20, 'a,\"b\"\n', NULL), (3, '', 2), (4, NULL, 3)) AS t (id, name, price)";

  @TempDir Path folder;

  @Test
  void aTableAlignsWideCharactersAndShowsControlOnes() {
    assertThat(Lara.call("run", "-e", ODD_VALUES))
        .isEqualTo(
            new Outcome(
                0,
                """
                 id | name    | price
                ----+---------+-------
                  1 | 東京    |  1.50
                 20 | a,"b"\\n |  NULL
                  3 |         |  2.00
                  4 | NULL    |  3.00
                """,
                ""));
  }

  @Test
  void csvTellsNullFromTheEmptyText() {
    assertThat(
            Lara.call(
                    "run",
                    "--format",
                    "csv",
                    "-e",
                    ODD_VALUES + "; SELECT * FROM (VALUES (1)) AS t (a) WHERE a = 2")
                .out())
        .isEqualTo("id,name,price\n1,東京,1.50\n20,\"a,\"\"b\"\"\n\",\n3,\"\",2.00\n4,,3.00\n\na\n");
  }

  @Test
  void momentsAreShownInTheSessionsZone() {
    String query =
        "SELECT t, ARRAY[t] AS a FROM (VALUES (TIMESTAMPTZ '2024-07-01 12:00:00+00')) AS v (t);";
    String script =
        "-- summer\nSET time_zone = 'Europe/Paris';"
            + query
            + "SET TIME ZONE '-03:30';"
            + query
            + "RESET ALL;"
            + query;
    for (String format : new String[] {"table", "csv", "json"}) {
      assertThat(Lara.call("run", "--format", format, "-e", script).out())
          .containsSubsequence(
              "14:00:00+02",
              "14:00:00+02",
              "08:30:00-03:30",
              "08:30:00-03:30",
              "12:00:00+00",
              "12:00:00+00");
    }
  }

  @Test
  void jsonKeepsEveryColumnAndStaysValid() {
    String query =
        "SELECT 1 AS a, 'x\"' AS a, CAST('NaN' AS double) AS n, ARRAY[1, NULL] AS list, true AS b";
    assertThat(Lara.call("run", "--format=JSON", "-e", query + "; SELECT 1 LIMIT 0").out())
        .isEqualTo(
            "[\n  {\"a\": 1, \"a_2\": \"x\\\"\", \"n\": \"NaN\", \"list\": [1, null], \"b\": true}\n]\n[]\n");
  }

  @Test
  void aScriptStopsAtItsFirstErrorAndSaysWhere() {
    Outcome outcome =
        Lara.callWithInput(
            "\uFEFFSELECT 1 AS a;\r\nSELECT nope;\r\nSELECT 2", "run", "--format", "csv", "-");
    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.out()).isEqualTo("a\n1\n");
    assertThat(outcome.err())
        .startsWith("UNKNOWN_NAME")
        .contains("(line 2, column 8)\n  SELECT nope\n")
        .doesNotContain("\tat ");
  }

  @Test
  void aLaraFileIsOneProgramWithItsOwnLineNumbers() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("p.lara"), "A := [(1, 2)] as (k; v = 0);\nA;\nA union[+] E() -- end");
    assertThat(Lara.call("run", "--format", "csv", file).out()).isEqualTo("k,v\n1,2\n\nv\n2\n");
    Files.writeString(file, "A := 1;\nA + Missing");
    assertThat(Lara.call("run", file).err()).contains("(line 2, column 5)\n  A + Missing\n      ^");
  }

  @Test
  void aProgramImportsTheFilesBesideIt() throws IOException {
    Files.writeString(folder.resolve("tools.lara"), "function total(T) := T union[+] E();\n");
    Path file =
        Files.writeString(folder.resolve("p.lara"), "import 'tools.lara';\ntotal(range(4))");
    assertThat(Lara.call("run", "--format", "csv", file).out()).isEqualTo("v\n4\n");
    Files.writeString(file, "import 'tools.lara';\n1;\n  total(Missing)");
    assertThat(Lara.call("run", file).err()).contains("(line 3, column 9)");
  }

  @Test
  void theNightlyJobCountsItsRowsAndCanRunAgain() {
    String job = Path.of(System.getProperty("lara.root"), "examples", "nightly.sql").toString();
    Function<String, Outcome> run =
        text -> Lara.call("run", "--catalog", folder, "--format", "csv", "-e", text);
    Outcome setUp =
        run.apply(
            """
        CREATE STORE shop TYPE sqlite OPTIONS (path 'shop'); CREATE STORE ref TYPE duckdb OPTIONS (path 'ref');
        CREATE STORE kv TYPE rocksdb OPTIONS (path 'kv');
        CREATE TABLE ref.products (id, name, price) AS VALUES (1, 'tea', 3.50), (2, 'rice', 1.20);
        CREATE TABLE shop.orders (day, product, quantity) AS
          VALUES (DATE '2025-01-01', 1, 9), (DATE '2026-03-01', 1, 2), (DATE '2026-03-01', 2, 5)""");
    assertThat(setUp.status()).isZero();
    Function<String, String> night =
        day -> Lara.call("run", "--catalog", folder, "--param", day, job).err();

    assertThat(night.apply("2025-01-01")).contains("MERGE: 1 row\n");
    assertThat(night.apply("2026-03-01")).containsSubsequence("MERGE: 2 rows", "DELETE: 1 row");
    assertThat(run.apply("UPDATE ref.products SET price = 4 WHERE id = 1").err())
        .isEqualTo("UPDATE: 1 row\n");
    assertThat(night.apply("2026-03-01")).containsSubsequence("MERGE: 1 row", "DELETE: 0 rows");
    assertThat(night.apply("yesterweek"))
        .contains("BAD_VALUE", "nightly.sql, the statement at line 8: CREATE TEMP TABLE latest");
    assertThat(run.apply("SELECT * FROM kv.best_sellers ORDER BY 1").out())
        .isEqualTo("product,revenue\nrice,6.00\ntea,8.00\n");
  }

  @Test
  void aJobFailsIfItLeavesAParameterOrATransactionOver() {
    assertThat(
            Lara.call("run", "--param", "1", "--param", "2", "-e", "SELECT ? AS a; SELECT '?'")
                .err())
        .startsWith("ARITY");
    Outcome open = Lara.call("run", "-e", "BEGIN; CREATE TABLE t AS SELECT 1 AS a");
    assertThat(open.status()).isOne();
    assertThat(open.err()).contains("has no COMMIT");
  }

  @Test
  void aWrongCallExitsWithTwo() {
    for (List<String> call :
        List.of(
            List.<String>of(),
            List.of("runn"),
            List.of("run"),
            List.of("run", "-e", "SELECT 1", "f.sql"),
            List.of("run", "--format", "xml", "-"))) {
      Outcome outcome = Lara.call(call.toArray());
      assertThat(outcome.status()).as("%s", call).isEqualTo(2);
      assertThat(outcome.out()).isEmpty();
    }
    assertThat(Lara.call("run", "--help").out()).contains("Examples:");
    assertThat(Lara.call("run", folder.resolve("none.sql")).err())
        .startsWith("UNKNOWN_NAME: no file");
  }

  @Test
  void aShellOnAPipeGoesOnAfterAnError() {
    assertThat(
            Lara.callWithInput(
                "\\format csv\nSELECT 'a;\nb' AS x;\nSELCT 1;\nSELECT\n2 AS y;\n\\q\nSELECT 3;",
                "shell"))
        .satisfies(outcome -> assertThat(outcome.out()).isEqualTo("x\n\"a;\nb\"\n\ny\n2\n"))
        .satisfies(outcome -> assertThat(outcome.err()).startsWith("SYNTAX"))
        .satisfies(outcome -> assertThat(outcome.status()).isEqualTo(1));
  }

  @Test
  void theDemoGivesTheAnswerOfItsOwnFormulasAndCanRunAgain() {
    long plays = 0;
    for (int customer = 5; customer <= 1000; customer += 10) {
      for (int track = 1; track <= 300; track += 3) {
        plays += (customer * 31 + track * track) % 13 == 0 ? 1 + customer * track % 7 : 0;
      }
    }
    for (int run = 0; run < 2; run++) {
      Outcome outcome = Lara.call("demo", "--catalog", folder);
      assertThat(outcome.err()).isEmpty();
      assertThat(outcome.out())
          .containsPattern("Japan +\\| Jazz +\\| +" + plays + " \\|")
          .contains("shell --catalog " + folder);
    }
  }

  @Test
  void aFolderIsQueriedWithoutACatalogAndNeverChanged() throws IOException {
    Path reports = Files.createDirectory(folder.resolve("Ann's ${env:X}"));
    Files.writeString(reports.resolve("sales.csv"), "item,n\na,1\nb,NA\nc,20\n");
    Files.writeString(reports.resolve("old.xls"), "");
    Function<String, Outcome> run =
        text -> Lara.call("run", "--files", reports.toString(), "--format", "csv", "-e", text);

    assertThat(
            run.apply("CREATE TABLE t AS SELECT max(n) AS n FROM sales; SELECT * FROM temp.t")
                .out())
        .isEqualTo("n\n20\n");
    assertThat(run.apply("DROP TABLE files.sales").err()).contains("DENIED");
    assertThat(run.apply("SELECT * FROM old").err())
        .contains("old.xls", "format")
        .doesNotContain("no table");
    try (Stream<Path> left = Files.list(reports)) {
      assertThat(left).hasSize(2);
    }
    assertThat(Lara.call("shell", "--files", folder.resolve("none").toString()).err())
        .contains("needs a folder");
    assertThat(Lara.call("shell", "--files", ".", "--catalog", ".").err()).contains("CREATE STORE");
  }
}
