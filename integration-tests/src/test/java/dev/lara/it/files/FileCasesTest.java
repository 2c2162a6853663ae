package dev.lara.it.files;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.lara.error.ErrorKind;
import dev.lara.it.harness.CaseFile;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Files as people keep them, read through SQL from a store without settings. */
class FileCasesTest {
  @AutoClose private final TestLara lara = new TestLara();
  private final Path folder = lara.add("f", StoreType.FILES).path();

  @TestFactory
  Stream<DynamicTest> cases() throws IOException {
    CaseFile cases = CaseFile.read("files");
    for (CaseFile.Block file : cases.of(CaseFile.Kind.FILE)) {
      put(file.name(), new ObjectMapper().readValue(file.body(), String.class));
    }
    return cases.of(CaseFile.Kind.QUERY).stream()
        .map(
            query ->
                DynamicTest.dynamicTest(
                    query.name(),
                    () -> {
                      query.check(() -> lara.query(query.body()));
                      query.check(() -> lara.queryUnoptimized(query.body()));
                    }));
  }

  private void put(String name, String text) throws IOException {
    Path path = folder.resolve(name);
    Files.createDirectories(requireNonNull(path.getParent()));
    try (OutputStream file = Files.newOutputStream(path);
        OutputStream out = name.endsWith(".gz") ? new GZIPOutputStream(file) : file) {
      out.write(text.getBytes(StandardCharsets.UTF_8));
    }
  }

  @Test
  void onlyAStatementThatSortsNumbersAsTextIsAsked() throws IOException {
    put("marks.csv", "name,score\nann,5\nbob,70\ncy,absent\ndee,8\n");
    lara.query("SELECT score FROM f.marks WHERE score <> 'absent' ORDER BY score::int")
        .assertIs("score\n5\n8\n70");
    lara.query("SELECT count(DISTINCT score) AS n FROM f.marks").assertIs("n\n4");
    for (String sql :
        List.of(
            "SELECT max(score) FROM f.marks",
            "SELECT name FROM f.marks ORDER BY score",
            "SELECT name FROM f.marks WHERE score > '6'")) {
      lara.assertFails(ErrorKind.BAD_VALUE, sql)
          .hasMessageContainingAll("\"score\"", "\"absent\"", "tables.marks.nulls");
    }
    lara.execute("ALTER STORE f OPTIONS (tables '{marks: {nulls: absent}}')");
    lara.query("SELECT max(score) AS hi FROM f.marks").assertIs("hi\n70");
  }

  @Test
  void onlyAStatementThatUsesATotalIsAsked() throws IOException {
    put("sums.csv", "item,n\nA,10\nB,20\nTotal,30\n");
    lara.query("SELECT sum(n) AS s FROM f.sums WHERE item <> 'Total'").assertIs("s\n30");
    lara.query("SELECT n FROM f.sums LIMIT 1").assertIs("n\n10");
    lara.assertFails(ErrorKind.BAD_VALUE, "SELECT sum(n) FROM f.sums")
        .hasMessageContaining("footer");
  }

  @Test
  void alteringOneTablesSettingsKeepsAllOthers() throws IOException {
    put("a.csv", "day,n\n01/02/2026,x\n");
    put("b.csv", "day\n01/02/2026\n");
    lara.execute(
        "ALTER STORE f OPTIONS (tables '{a: {dates: dmy}}')",
        "ALTER STORE f OPTIONS (tables '{b: {dates: mdy}}')",
        "ALTER STORE f OPTIONS (tables '{a: {nulls: x}}')");
    lara.query("SELECT a.day::text AS a, b.day::text AS b, n FROM f.a, f.b")
        .assertIs("a,b,n\n2026-02-01,2026-01-02,NULL");
    lara.execute("ALTER STORE f OPTIONS (tables '{a: {nulls: null}, b: null}')");
    lara.query("SELECT day::text AS a, n FROM f.a").assertIs("a,n\n2026-02-01,x");
    lara.assertFails(ErrorKind.BAD_VALUE, "SELECT day FROM f.b");
  }

  @Test
  void aFileOfAnUnknownFormatIsNamed() throws IOException {
    put("Survey.sav", "x");
    lara.assertFails(ErrorKind.UNSUPPORTED, "SELECT * FROM f.survey")
        .hasMessageContaining("Survey.sav");
    lara.assertFails(ErrorKind.UNKNOWN_NAME, "SELECT * FROM f.other");
    lara.assertFails(ErrorKind.UNKNOWN_NAME, "CREATE TABLE f.other.t AS SELECT 1 AS a");
    assertThat(lara.update("CREATE TABLE f.survey AS SELECT 1 AS a")).isEqualTo(1);
  }

  @Test
  void severalTablesAreWrittenToOneWorkbook() {
    lara.execute(
        "CREATE TABLE f.book OPTIONS (format 'xlsx', sheet 'Towns') AS SELECT '01067' AS zip",
        "CREATE TABLE f.book.\"Q1 sales\" KEY (id) AS SELECT 1 AS id, 2.50 AS price",
        "CREATE TABLE f.book.notes AS SELECT 'NA' AS note",
        "INSERT INTO f.book.\"Q1 sales\" VALUES (2, 0.10)",
        "INSERT INTO f.book VALUES ('04109')");
    lara.assertFails(ErrorKind.DUPLICATE_KEY, "INSERT INTO f.book.\"Q1 sales\" VALUES (2, 1)");
    lara.assertFails(ErrorKind.ALREADY_EXISTS, "CREATE TABLE f.book.\"NOTES\" AS SELECT 1 AS a");
    lara.query("SELECT count(*) AS n FROM f.book.towns").assertIs("n\n2");
    lara.execute("DROP TABLE f.book.towns");
    lara.query("SELECT sum(price)::text AS s, min(note) AS note FROM f.book, f.book.notes")
        .assertIs("s,note\n2.60,NA");
    lara.execute("DROP TABLE f.book.notes", "DROP TABLE f.book.\"Q1 sales\"");
    assertThat(folder.resolve("book.xlsx")).doesNotExist();
    lara.execute("CREATE TABLE f.book.fresh OPTIONS (format 'xlsx') AS SELECT 1 AS a");
    lara.query("SELECT a FROM f.book").assertIs("a\n1");
  }

  @Test
  void aColumnOfDoubtfulOrderCanBeAnalyzedAndBeAKey() throws IOException {
    put("houses.csv", "house,n\n9,1\n10,2\nannex,3\n");
    lara.execute("ANALYZE f.houses");
    lara.query("SELECT count(*) AS n FROM f.houses a JOIN f.houses b USING (house)")
        .assertIs("n\n3");
    assertThat(lara.query("LARA { f.houses as (house; n = 0) }").values()).hasSize(3);
  }

  @Test
  void aProgramMultipliesArraysAndStoresTheProduct() {
    lara.execute(
        "CREATE TABLE f.a KEY (r, c) OPTIONS (format 'npy') AS SELECT r, c, (r * 10 + c)::double AS v FROM generate_series(1, 2) x (r), generate_series(1, 2) y (c)",
        "CREATE TABLE f.b KEY (r, c) OPTIONS (format 'npz') AS SELECT 2 AS r, 1 AS c, 2::double AS v",
        "CREATE TABLE f.c OPTIONS (format 'npy') AS LARA { (rename(f.a; c -> k) join[*] rename(f.b; r -> k)) union[+] E(r, c) }");
    lara.queryBothWays("SELECT * FROM f.c").assertIs("r,c,v\n1,1,24\n2,1,44");
  }
}
