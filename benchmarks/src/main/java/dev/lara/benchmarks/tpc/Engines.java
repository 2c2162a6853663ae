package dev.lara.benchmarks.tpc;

import static java.util.stream.Collectors.joining;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** How each engine is set up over the stores. Their settings are all here. */
final class Engines {
  /**
   * An engine behind JDBC.
   *
   * @param prefix WITH queries that give the tables their bare names, for an engine without a
   *     search path
   * @param classPath of the JVM that holds the connection
   */
  record Engine(
      String name, String url, List<String> setup, String prefix, String heap, String classPath) {
    String rewrite(String query) {
      return prefix.isEmpty()
          ? query
          : query.startsWith("WITH")
              ? prefix + "," + query.substring("WITH".length())
              : prefix + " " + query;
    }
  }

  private static final String OWN_CLASSES = System.getProperty("java.class.path");

  private final Stores stores;
  private final Trino trino;

  private final Optional<Path> otherCheckout;

  Engines(Stores stores, Trino trino, Optional<Path> otherCheckout) {
    this.otherCheckout = otherCheckout;
    this.stores = stores;
    this.trino = trino;
  }

  /**
   * Lara as it is measured.
   *
   * @param cached whether every PostgreSQL store asks for the cache
   * @param more statements that its connection runs first
   */
  Engine measured(boolean cached, List<String> more) throws SQLException {
    return lara(
        "Lara",
        cached,
        Stream.concat(Stream.of("SET optimizer = on"), more.stream()).toArray(String[]::new));
  }

  Engine named(String name) throws IOException, SQLException, InterruptedException {
    if (!stores.workload.databases().containsAll(stores.workload.searchPath())
        && List.of("fdw", "calcite", "trino").contains(name)) {
      throw new IllegalArgumentException(
          name + " is set up for PostgreSQL only; use --against off");
    }
    return switch (name) {
      case "live" -> lara("Live", false, "SET cache = off");
      case "off" -> lara("Optimizer off", false, "SET optimizer = off");
      case "other" -> otherBuild();
      case "duckdb" -> duckDb();
      case "fdw" -> foreignTables();
      case "calcite" -> calcite();
      case "trino" ->
          new Engine(
              "Trino",
              trino.start(),
              List.of(),
              prefix(".public."),
              "1g",
              OWN_CLASSES + File.pathSeparator + trino.driver());
      default -> throw new IllegalArgumentException("no engine " + name + "; see --help");
    };
  }

  /** With its defaults, in a heap of 512 MB. */
  private Engine lara(String name, boolean cached, String... settings) throws SQLException {
    Path catalog = stores.folder.resolve(cached ? "cached-catalog" : "catalog");
    String url = "jdbc:lara:" + catalog;
    if (!Files.exists(catalog)) {
      try (Connection connection = DriverManager.getConnection(url);
          Statement statement = connection.createStatement()) {
        for (String sql : laraCatalog(cached)) {
          statement.execute(sql);
        }
      }
    }
    String path = "SET search_path = " + String.join(", ", stores.workload.searchPath());
    return new Engine(
        name,
        url,
        Stream.concat(Stream.of(path), Stream.of(settings)).toList(),
        "",
        "512m",
        OWN_CLASSES);
  }

  /** Another checkout of Lara, with only the benchmark's own classes from this one. */
  private Engine otherBuild() throws IOException, SQLException {
    Path checkout =
        otherCheckout.orElseThrow(() -> new IllegalArgumentException("other needs --other DIR"));
    Process lara =
        new ProcessBuilder(checkout.resolve("lara").toString(), "classpath")
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    String classes = new String(lara.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    Engine own = lara("Other build", false, "SET optimizer = on");
    return new Engine(
        own.name,
        own.url,
        own.setup,
        own.prefix,
        own.heap,
        classes.strip() + File.pathSeparator + Path.of("benchmarks/target/classes"));
  }

  private List<String> laraCatalog(boolean cached) {
    List<String> statements = new ArrayList<>();
    stores
        .workload
        .databases()
        .forEach(
            store ->
                statements.add(
                    "CREATE STORE "
                        + store
                        + " TYPE postgresql OPTIONS (url '"
                        + stores.url(stores.database(store))
                        + (cached ? "', cache '1 day')" : "')")));
    statements.addAll(stores.workload.copies());
    return statements;
  }

  /** With the data inside it, and PostgreSQL's ways of dividing integers and of sorting NULL. */
  private Engine duckDb() throws IOException, SQLException {
    return new Engine(
        "DuckDB",
        "jdbc:duckdb:" + DuckDbCopy.of(stores),
        List.of(
            "SET integer_division = true",
            "SET default_null_order = 'nulls_last_on_asc_first_on_desc'"),
        "",
        "1g",
        OWN_CLASSES);
  }

  /** In a database of its own, with statistics, remote estimates and a fetch size of 10,000. */
  private Engine foreignTables() throws SQLException {
    String database = stores.database("fdw");
    stores.execute("postgres", "DROP DATABASE IF EXISTS " + database);
    stores.execute("postgres", "CREATE DATABASE " + database);
    stores.execute(database, "CREATE EXTENSION postgres_fdw");
    for (String store : stores.workload.databases()) {
      stores.execute(
          database,
          "CREATE SERVER "
              + store
              + " FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '127.0.0.1', port '"
              + stores.port()
              + "', dbname '"
              + stores.database(store)
              + "', use_remote_estimate 'true', fetch_size '10000');"
              + "CREATE USER MAPPING FOR postgres SERVER "
              + store
              + " OPTIONS (user 'postgres')");
    }
    for (String table : stores.workload.tables()) {
      stores.execute(
          database,
          "IMPORT FOREIGN SCHEMA public LIMIT TO ("
              + table
              + ") FROM SERVER "
              + stores.workload.databaseOf(table)
              + " INTO public");
    }
    // Joins across servers are estimated from local statistics, whatever the remote ones say.
    stores.execute(database, "ANALYZE " + String.join(", ", stores.workload.tables()));
    return new Engine("postgres_fdw", stores.url(database), List.of(), "", "1g", OWN_CLASSES);
  }

  /**
   * JDBC schemas, with the Babel parser so that it reads every query, and a heap that holds the
   * largest table.
   */
  private Engine calcite() throws IOException {
    String schemas =
        stores.workload.databases().stream()
            .map(
                store ->
                    "{\"name\": \""
                        + store
                        + "\", \"type\": \"jdbc\", \"jdbcSchema\": \"public\", \"jdbcUrl\": \""
                        + stores.url(stores.database(store))
                        + "\"}")
            .collect(joining(", "));
    Path model =
        Files.writeString(
            stores.folder.resolve("model.json"),
            "{\"version\": \"1.0\", \"schemas\": [" + schemas + "]}");
    String url =
        "jdbc:calcite:model="
            + model
            + ";unquotedCasing=TO_LOWER;fun=standard,postgresql,oracle;parserFactory=org.apache.calcite.sql.parser.babel.SqlBabelParserImpl#FACTORY";
    return new Engine("Calcite", url, List.of(), prefix("."), "6g", OWN_CLASSES);
  }

  private String prefix(String separator) {
    return stores.workload.tables().stream()
        .map(
            table ->
                table
                    + " AS (SELECT * FROM \""
                    + stores.workload.databaseOf(table)
                    + "\""
                    + separator
                    + table
                    + ")")
        .collect(joining(", ", "WITH ", ""));
  }
}
