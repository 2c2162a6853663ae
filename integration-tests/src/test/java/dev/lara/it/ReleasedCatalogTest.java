package dev.lara.it;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.testkit.TestRedis;
import dev.lara.data.ValueText;
import dev.lara.jdbc.LaraDriver;
import dev.lara.session.Session;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Properties;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;

/** Every release must open the catalog and the tables that release 0.1 wrote. */
class ReleasedCatalogTest {
  private static final String FIRST_ROW =
      "-1|-0.5|Żółw 東京|true|-2|12.34|1234567890123456789012345678901234.5678|0.25|\\x00ff|1969-12-31|23:59:59.999999"
          + "|2024-02-29 01:02:03.000004|2024-02-28 23:02:03+00|1 mon 2 days 00:00:03|00000000-0000-0001-0000-000000000002|{1,NULL}";

  private static Session session;

  @BeforeAll
  static void open(@TempDir Path folder) throws IOException {
    unzip("/released/0.1/catalog.zip", folder);
    String url = TestRedis.shared().newDatabase();
    Files.writeString(folder.resolve("redis.url"), url);
    try (Jedis redis = new Jedis(URI.create(url))) {
      for (String line : Files.readAllLines(folder.resolve("redis.tsv"))) {
        List<byte[]> parts =
            Arrays.stream(line.split("\t", -1)).map(HexFormat.of()::parseHex).toList();
        redis.hset(parts.get(0), parts.get(1), parts.get(2));
      }
    }
    session = LaraDriver.openSession("jdbc:lara:" + folder, new Properties());
  }

  static void unzip(String resource, Path folder) throws IOException {
    try (ZipInputStream zip =
        new ZipInputStream(ReleasedCatalogTest.class.getResourceAsStream(resource))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        if (entry.isDirectory()) {
          Files.createDirectories(folder.resolve(entry.getName()));
        } else {
          Files.copy(zip, folder.resolve(entry.getName()));
        }
      }
    }
  }

  @AfterAll
  static void close() {
    session.close();
  }

  private static List<String> rows(String text) {
    return session.rows(text).stream()
        .map(row -> row.stream().map(ValueText::format).collect(joining("|")))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"kv", "cache"})
  void keyValueTablesKeepEveryType(String store) {
    assertThat(rows("SELECT * FROM " + store + ".sample ORDER BY id"))
        .containsExactly(FIRST_ROW, "2|1.0E300|" + "|NULL".repeat(13));
  }

  @Test
  void arraysKeepTheirTypes() {
    assertThat(rows("SELECT * FROM arr.sample ORDER BY id"))
        .containsExactly(
            "-1|-0.5|Żółw 東京|true|-2|12.34|0.25|1969-12-31|2024-02-29 01:02:03.000004",
            "2|1.0E300|" + "|NULL".repeat(6));
  }

  @ParameterizedTest
  @ValueSource(strings = {"kv", "cache", "arr"})
  void keysAreStillFoundAndStillTaken(String store) {
    assertThat(
            rows(
                "SELECT price FROM "
                    + store
                    + ".sample WHERE id = -1 AND x = -0.5 AND name = 'Żółw 東京'"))
        .containsExactly("12.34");
    assertThatThrownBy(
            () -> rows("INSERT INTO " + store + ".sample (id, x, name) VALUES (2, 1e300, '')"))
        .hasMessageStartingWith("DUPLICATE_KEY");
  }

  @ParameterizedTest
  @ValueSource(strings = {"kv", "cache", "arr"})
  void itsTablesCanBeChanged(String store) {
    String table = store + ".sample";
    List<String> before = rows("SELECT * FROM " + table + " ORDER BY id");
    rows("CREATE OR REPLACE TEMP TABLE kept AS TABLE " + table);
    assertThat(rows("UPDATE " + table + " SET price = price + 1 WHERE id = -1 RETURNING price"))
        .containsExactly("13.34");
    rows("DELETE FROM " + table + " WHERE id = 2");
    assertThat(rows("SELECT id, price FROM " + table)).containsExactly("-1|13.34");
    rows(
        "INSERT INTO "
            + table
            + " TABLE kept ON CONFLICT (id, x, name) DO UPDATE SET price = excluded.price");
    assertThat(rows("SELECT * FROM " + table + " ORDER BY id")).isEqualTo(before);
  }

  @Test
  void aViewKeepsItsSearchPathAndItsTablesTheirDefaults() {
    assertThat(rows("SELECT * FROM \"Nearest Town\" ORDER BY town"))
        .containsExactly("a|0.0", "b|2.5", "c|4.0");
  }

  @Test
  void aTableWithoutAKeyKeepsItsStatisticsAndTakesMoreRows() {
    assertThat(rows("EXPLAIN SELECT * FROM kv.log WHERE line = 'twice'").get(0))
        .contains("expects 2 rows");
    rows("INSERT INTO kv.log (line) VALUES ('new')");
    assertThatThrownBy(() -> rows("INSERT INTO kv.log (level) VALUES (1)"))
        .hasMessageStartingWith("BAD_VALUE");
    assertThat(rows("SELECT * FROM kv.log ORDER BY line"))
        .containsExactly("new|3", "twice|3", "twice|3");
  }
}
