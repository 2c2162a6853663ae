package dev.lara.adapter.files;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A folder of arrays that Python wrote, each beside a text file of the rows that it must give. */
record ArrayFolder(Path path) {
  /** The names of the arrays, as {@code file} or {@code file.array}. */
  List<String> names() throws IOException {
    try (Stream<Path> files = Files.list(path)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.endsWith(".rows"))
          .map(name -> name.replace(".rows", "").replace('~', '/'))
          .sorted()
          .toList();
    }
  }

  static Table table(Store store, String name) {
    String[] parts = name.split("\\.", -1);
    return store
        .describe(parts.length == 1 ? TableName.of(name) : new TableName(parts[0], parts[1]))
        .orElseThrow();
  }

  List<String> rows(String name) {
    try (Store store = new TestFolder(path).store()) {
      return TestFolder.format(TestFolder.run(store, Plan.Scan.of(table(store, name)), Map.of()));
    }
  }

  /** Checks all rows, and those that some values of the first key pick. */
  void check(String name) throws IOException {
    List<String> expected = Files.readAllLines(path.resolve(name.replace('/', '~') + ".rows"));
    assertThat(rows(name).stream().sorted().toList())
        .isEqualTo(expected.stream().sorted().toList());
    try (Store store = new TestFolder(path).store()) {
      Table table = table(store, name);
      if (!table.header().keys().isEmpty()) {
        Stream<Expr> keys =
            LongStream.of(-1, 2, 4, 5, 33, 69_999)
                .mapToObj(key -> new Expr.Literal(key, DataType.BIGINT));
        Expr picked =
            new Expr.Call(
                ScalarFunction.IN,
                Stream.concat(Stream.of(new Expr.Ref(0, DataType.BIGINT)), keys).toList(),
                DataType.BOOLEAN);
        List<String> rows =
            TestFolder.format(
                TestFolder.run(store, new Plan.Filter(Plan.Scan.of(table), picked), Map.of()));
        assertThat(rows.stream().sorted().toList())
            .isEqualTo(
                expected.stream()
                    .filter(row -> row.matches("(2|4|5|33|69999)\\|.*"))
                    .sorted()
                    .toList());
      }
    }
  }
}
