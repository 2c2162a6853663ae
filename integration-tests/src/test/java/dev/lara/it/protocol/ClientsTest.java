package dev.lara.it.protocol;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.testkit.TestCertificate;
import dev.lara.it.harness.Sql;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestStore;
import dev.lara.server.PasswordHash;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** psql, Python's drivers and the ODBC driver, as Debian packages them. */
@Tag("clients")
@Timeout(300)
class ClientsTest {
  private static final Path ROOT = Path.of(System.getProperty("lara.root"));
  private static final String SEPARATOR = "-- next query";

  @TempDir static Path folder;
  private static Served served;
  private static String postgres;
  private static String lara;

  @BeforeAll
  static void start() throws Exception {
    served = new Served(folder, "");
    URI url = URI.create(served.addEveryday("pg").url().substring("jdbc:".length()));
    postgres = "postgresql://postgres@127.0.0.1:" + url.getPort() + url.getPath();
    lara = "postgresql://ada@127.0.0.1:" + served.port + "/lara";
  }

  @AfterAll
  static void stop() {
    served.close();
  }

  /** What a program writes, with its errors. It must succeed. */
  private static String output(String... command) throws Exception {
    Path log = Files.createTempFile(folder, "output", ".txt");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder.environment().keySet().removeIf(name -> name.startsWith("PG"));
    builder.environment().putAll(Map.of("LC_ALL", "C.UTF-8", "LARA", lara, "POSTGRES", postgres));
    Process process = builder.start();
    try {
      assertThat(process.waitFor()).as(() -> read(log)).isZero();
      return read(log);
    } finally {
      process.destroyForcibly();
    }
  }

  private static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String psql(String url, String script) throws Exception {
    Path file = Files.writeString(folder.resolve("script.sql"), script);
    return output("psql", "-X", "-q", "-f", file.toString(), url);
  }

  @ParameterizedTest
  @CsvSource({
    "expressions, UTC",
    "queries, UTC",
    "named, UTC",
    "times, UTC",
    "times, Europe/Berlin"
  })
  void psqlShowsTheEverydayQueriesAsPostgresqlDoes(String file, String zone) throws Exception {
    List<String> queries = Served.everyday(file);
    String script =
        queries.stream()
            .map(sql -> sql.replace("??", "?") + "\n;\n\\echo " + SEPARATOR + "\n")
            .collect(joining("", "SET TIME ZONE '" + zone + "';\n", ""));
    String[] expected = psql(postgres, script).split(SEPARATOR, -1);
    String[] actual = psql(lara + "?options=-csearch_path%3Dpg", script).split(SEPARATOR, -1);
    List<String> differences = new ArrayList<>();
    for (int i = 0; i < queries.size(); i++) {
      assertThat(expected[i]).doesNotContain("ERROR");
      // Sums of products of doubles depend on their order, and PostgreSQL's own differ by plan.
      if (queries.get(i).contains("regr_slope")) {
        expected[i] = rounded(expected[i]);
        actual[i] = rounded(actual[i]);
      }
      boolean ordered = Sql.isOrdered(queries.get(i));
      if (!lines(actual[i], ordered).equals(lines(expected[i], ordered))) {
        differences.add(queries.get(i) + "\n" + expected[i] + actual[i]);
      }
    }
    assertThat(differences).isEmpty();
  }

  private static String rounded(String table) {
    return Pattern.compile("\\d+\\.\\d+")
        .matcher(table.replaceAll(" |-{2,}", ""))
        .replaceAll(
            number ->
                new BigDecimal(number.group())
                    .round(new MathContext(12))
                    .stripTrailingZeros()
                    .toString());
  }

  private static List<String> lines(String table, boolean ordered) {
    return (ordered ? table.lines() : table.lines().sorted()).toList();
  }

  @Test
  void psqlListsDescribesAndCopies() throws Exception {
    assertThat(psql(lara, "\\dt pg.*")).containsPattern("pg +\\| emp +\\| table");
    assertThat(psql(lara, "\\d pg.emp")).containsPattern("salary +\\| numeric\\(9,2\\)");
    assertThat(
            psql(
                lara,
                """
                CREATE TABLE staff (id int, name text);
                \\copy (SELECT id, name FROM pg.emp) TO 'staff.csv' CSV HEADER
                \\copy staff FROM 'staff.csv' CSV HEADER
                COPY staff (name, id) FROM STDIN;
                Zo\\x65\t7
                \\.
                \\set FETCH_COUNT 2
                SELECT string_agg(name, '|' ORDER BY id) FROM staff;
                """))
        .contains("Ada|bob|Cy O'Neil|Dée| Ed |50%_off|Zoe");
  }

  @Test
  void psqlLogsInByScramBoundToTheCertificate(@TempDir Path home) throws Exception {
    TestCertificate.writeTo(home);
    String settings =
        "tls: {keyStore: keys.p12, password: changeit}\nusers: {ada: {role: reader, password: '%s'}}";
    try (Served guarded =
        new Served(home, settings.formatted(PasswordHash.of("secret").format()))) {
      String url =
          "postgresql://ada:secret@127.0.0.1:"
              + guarded.port
              + "/lara?sslmode=require&channel_binding=require";
      assertThat(psql(url, "SELECT upper(current_user)")).contains("ADA");
    }
  }

  @Test
  void theReadmesExamplesRun() throws Exception {
    TestStore shop = TestStore.fresh("shop", StoreType.POSTGRESQL, folder);
    shop.executeNative(example("postgresql"));
    psql(lara, shop.createStatement());
    assertThat(output("sh", "-c", example("sh client"))).contains("orders", "2.6666666666666667");
    output("/usr/bin/python3", "-c", example("python client"));
    assertThat(shop.queryNative("SELECT * FROM sold ORDER BY 1").lines())
        .containsExactly("1,3", "2,5");
  }

  private static String example(String fence) {
    Matcher block =
        Pattern.compile("(?s)```" + fence + "\n(.*?)```").matcher(read(ROOT.resolve("README.md")));
    assertThat(block.find()).isTrue();
    return block.group(1).replace(":5433", ":" + served.port);
  }

  @ParameterizedTest
  @ValueSource(strings = {"Psycopg2 Psycopg3 Asyncpg Odbc", "SqlAlchemy Pandas"})
  void pythonsClientsWork(String suites) throws Exception {
    Path script = Path.of(ClientsTest.class.getResource("/protocol/clients.py").toURI());
    Stream<String> command =
        Stream.concat(
            Stream.of("/usr/bin/python3", script.toString()), Stream.of(suites.split(" ")));
    assertThat(output(command.toArray(String[]::new))).endsWith("OK\n");
  }
}
