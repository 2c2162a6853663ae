package dev.lara.adapter.files;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableConfig;
import dev.lara.adapter.TableName;
import dev.lara.data.Batch;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** A files store named {@code f} over a folder, with short ways to fill and read it. */
final class TestFolder {
  final Path path;
  private final Map<String, TableConfig> tables = new HashMap<>();

  TestFolder(Path path) {
    this.path = path;
  }

  /** Gives the table {@code t} settings, as keys and values in turn. */
  TestFolder with(String... settings) {
    return with(new TableConfig(List.of(), Map.of(), Map.of(), pairs(settings)));
  }

  TestFolder with(TableConfig config) {
    tables.put("t", config);
    return this;
  }

  TestFolder typed(String column, DataType type) {
    return with(new TableConfig(List.of(), Map.of(), Map.of(column, type), Map.of()));
  }

  static Map<String, String> pairs(String... settings) {
    Map<String, String> map = new LinkedHashMap<>();
    for (int i = 0; i < settings.length; i += 2) {
      map.put(settings[i], settings[i + 1]);
    }
    return map;
  }

  Store store() {
    return new FilesStoreFactory()
        .create(new StoreConfig("f", path, false, Map.of("path", "."), tables));
  }

  TestFolder put(String fileName, String text) {
    return put(fileName, text.getBytes(StandardCharsets.UTF_8));
  }

  TestFolder put(String fileName, byte[] bytes) {
    try {
      Files.createDirectories(path.resolve(fileName).getParent());
      Files.write(path.resolve(fileName), bytes);
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  TestFolder csv(String text) {
    return put("t.csv", text);
  }

  Header header() {
    try (Store store = store()) {
      return table(store).header();
    }
  }

  static Table table(Store store) {
    return store.describe(TableName.of("t")).orElseThrow();
  }

  /** The columns of {@code t}, as in {@code a bigint, b varchar}. */
  String columns() {
    return header().columns().stream().map(c -> c.name() + " " + c.type()).collect(joining(", "));
  }

  List<List<Object>> values() {
    try (Store store = store()) {
      return run(store, Plan.Scan.of(table(store)), Map.of());
    }
  }

  static List<List<Object>> run(Store store, Plan plan, Map<Integer, Shipment> inputs) {
    try (Execution execution = new Execution()) {
      return ((NativeQuery) store.translate(plan)).open(execution, inputs).toRows();
    }
  }

  /** The rows of {@code t}, each as its values between bars. */
  List<String> rows() {
    return format(values());
  }

  static List<String> format(List<List<Object>> rows) {
    return rows.stream()
        .map(row -> row.stream().map(ValueText::format).collect(joining("|")))
        .toList();
  }

  long create(Header header, List<? extends List<?>> rows, String... options) {
    try (Store store = store();
        Execution execution = new Execution()) {
      return store.create(TableName.of("t"), shipment(header, rows), pairs(options), execution);
    }
  }

  long insert(List<? extends List<?>> rows) {
    try (Store store = store();
        Execution execution = new Execution()) {
      Table table = table(store);
      return store.insert(table, shipment(table.header(), rows), execution);
    }
  }

  static Shipment shipment(Header header, List<? extends List<?>> rows) {
    return Shipment.of(header, List.of(Batch.of(header.types(), rows)));
  }

  /** A header from columns such as {@code "a bigint"}, of which the first few are its keys. */
  static Header header(int keys, String... columns) {
    List<Column> parsed =
        Arrays.stream(columns)
            .map(column -> column.split(" ", -1))
            .map(words -> new Column(words[0], DataType.parse(words[1]).orElseThrow()))
            .toList();
    return new Header(parsed, parsed.stream().limit(keys).map(Column::name).toList(), Map.of());
  }

  static List<Object> row(Object... values) {
    return Arrays.asList(values);
  }

  static void assertFails(ThrowingCallable action, ErrorKind kind, String... words) {
    assertThatThrownBy(action)
        .isInstanceOf(LaraException.class)
        .hasMessageStartingWith(kind + ": ")
        .hasMessageContainingAll(words.length == 0 ? new String[] {""} : words);
  }

  void assertUnreadable(String... words) {
    assertFails(this::rows, ErrorKind.BAD_VALUE, words);
  }

  /** The rows of {@code t} in which a column compares so with a value. */
  List<String> rowsWhere(String column, ScalarFunction comparison, Object value) {
    try (Store store = store()) {
      Table table = table(store);
      int position = table.header().indexOf(column);
      DataType type = table.header().types().get(position);
      Expr test =
          Exprs.test(comparison, new Expr.Ref(position, type), new Expr.Literal(value, type));
      return format(run(store, new Plan.Filter(Plan.Scan.of(table), test), Map.of()));
    }
  }

  /** Copies a file or a folder that another program wrote, from the test's resources. */
  TestFolder sample(String resource, String fileName) {
    try (Stream<Path> files =
        Files.walk(Path.of(TestFolder.class.getResource("/samples/" + resource).toURI()))) {
      List<Path> all = files.toList();
      for (Path file : all) {
        if (Files.isRegularFile(file)) {
          put(
              Path.of(fileName).resolve(all.get(0).relativize(file)).toString(),
              Files.readAllBytes(file));
        }
      }
      return this;
    } catch (IOException | URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }
}
