package dev.lara.adapter.relational.duckdb;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.Translation;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.SqlQuery;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A private DuckDB that reads, queries and writes the Parquet files of one folder, and reaches no
 * others. It serves the files adapter.
 */
public final class DuckDbParquet implements AutoCloseable {
  /** It spills beyond this, so that it does not compete with the hub for the machine's memory. */
  private static final long MEMORY_BYTES = 1L << 30;

  private static final String STAGE = "lara_stage";

  /** A column, with DuckDB's name for its type. */
  public record Field(String name, String storedType) {
    public DataType type() {
      return DuckDbTypes.read(storedType);
    }
  }

  private final String site;
  private final DuckDbDatabase database;
  private final DuckDbTransactions transactions;

  public DuckDbParquet(String site, Path folder) {
    this.site = site;
    this.database = DuckDbDatabase.overFolder("store " + site, MEMORY_BYTES, folder);
    this.transactions = new DuckDbTransactions(database, () -> {});
  }

  public List<Field> fields(Path file) {
    return ask(
        "DESCRIBE FROM " + reading(file), row -> new Field(row.getString(1), row.getString(2)));
  }

  private <T> List<T> ask(String sql, Session.Question<ResultSet, T> reader) {
    try (DuckDbSession session = database.session()) {
      return session.call(() -> session.query(sql, reader));
    }
  }

  /** A file as a table for {@link #translate}, whose fields are read as the header's columns. */
  public Table table(TableName name, Path file, List<Field> fields, Header header) {
    List<StoredColumn> columns = new ArrayList<>();
    for (Field field : fields) {
      Column column = header.columns().get(columns.size());
      columns.add(
          DuckDbTypes.column(
              column.name(), Quoting.name(field.name), field.storedType, column.type(), false));
    }
    return new Table(site, name, header, new SqlTable(reading(file), columns));
  }

  /** DuckDB would take the path for a pattern, and a folder such as {@code a=1} for a column. */
  private static String reading(Path file) {
    return "read_parquet(" + pattern(file) + ", hive_partitioning = false)";
  }

  /** A literal with the pattern that matches only this path. */
  public static String pattern(Path path) {
    return Quoting.text(path.toString().replaceAll("[*?\\[]", "[$0]"));
  }

  public Translation translate(Plan plan) {
    return SqlQuery.translate(plan, site, DuckDbDialect.INSTANCE, transactions::open);
  }

  /** Parquet's intervals are unsigned and count milliseconds, so intervals are written as text. */
  public static List<Field> fieldsFor(Header header) {
    return header.columns().stream()
        .map(
            column ->
                new Field(
                    column.name(), DuckDbTypes.name(column.type()).replace("INTERVAL", "VARCHAR")))
        .toList();
  }

  /** Writes a new file with the rows of an earlier one, if there is one, and then these. */
  public void write(
      Path file, List<Field> fields, Optional<Path> earlier, Shipment rows, Execution execution) {
    earlier.ifPresent(this::checkCopyable);
    String columns =
        IntStream.range(0, fields.size())
            .mapToObj(
                i ->
                    "c"
                        + i
                        + "::"
                        + fields.get(i).storedType
                        + " AS "
                        + Quoting.name(fields.get(i).name))
            .collect(joining(", "));
    String query =
        earlier.map(path -> "SELECT * FROM " + reading(path) + " UNION ALL ").orElse("")
            + ("SELECT " + columns + " FROM temp.main." + STAGE);
    try (DuckDbSession session = database.session()) {
      session.transact(
          execution,
          "BEGIN",
          () -> {
            Loader.load(session, "temp", STAGE, rows, execution, batch -> {});
            session.execute(
                "COPY (" + query + ") TO " + Quoting.text(file.toString()) + " (FORMAT parquet)");
            return session.execute("DROP TABLE temp.main." + STAGE);
          });
    }
  }

  /**
   * DuckDB reads INT96 to the microsecond and a wider decimal than its own as a double, so a copy
   * would lose digits.
   */
  private void checkCopyable(Path file) {
    List<String> lossy =
        ask(
            "SELECT name FROM parquet_schema("
                + pattern(file)
                + ") WHERE type = 'INT96' OR \"precision\" > "
                + DataType.MAX_PRECISION,
            row -> row.getString(1));
    if (!lossy.isEmpty()) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED,
              "store %s: adding rows rewrites %s, which could lose digits in its column \"%s\""
                  .formatted(site, file.getFileName(), lossy.get(0)))
          .withHint("make a new table from its rows and the others");
    }
  }

  @Override
  public void close() {
    database.close();
  }
}
