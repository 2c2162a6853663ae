package dev.lara.it.language;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import dev.lara.data.ValueText;
import dev.lara.it.harness.CaseFile;
import dev.lara.it.harness.Sql;
import dev.lara.it.harness.TestLara;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;

/** Writes the statements that run programs. */
final class Programs {
  private Programs() {}

  static String lara(String program) {
    return "LARA {" + program + "\n}";
  }

  /** A test for each case of a file. Every error must point at its place. */
  static Stream<DynamicTest> cases(TestLara engine, String name) {
    CaseFile file = CaseFile.read(name);
    String tables =
        file.of(CaseFile.Kind.TABLE).stream()
            .map(table -> table.name() + " := " + table.body() + ";\n")
            .collect(joining());
    return file.of(CaseFile.Kind.CASE).stream()
        .map(
            block ->
                DynamicTest.dynamicTest(
                    block.name(),
                    () -> {
                      block.check(() -> engine.queryBothWays(lara(tables + block.body())));
                      block
                          .error()
                          .ifPresent(
                              kind ->
                                  engine
                                      .assertFails(kind, lara(tables + block.body()))
                                      .hasMessageContainingAll("line ", "column ", "^"));
                    }));
  }

  /** Stores a literal, and beside its support some rows that hold only defaults if asked. */
  static void store(TestLara lara, String table, String literal, boolean spurious) {
    lara.execute("CREATE TABLE " + table + " AS " + lara(literal));
    if (!spurious) {
      return;
    }
    PlainTable plain = PlainEvaluator.run(literal, seen -> {}).get(0);
    List<List<Object>> choices =
        plain.keys().stream()
            .map(
                key ->
                    Stream.concat(
                            Stream.of(1.0, 77.0),
                            plain.entries().stream().map(entry -> entry.get(key)))
                        .distinct()
                        .toList())
            .toList();
    List<List<Object>> taken =
        plain.entries().stream().map(entry -> PlainTable.pick(entry, plain.keys())).toList();
    lara.execute(
        Lists.cartesianProduct(choices).stream()
            .filter(key -> !taken.contains(key))
            .map(
                key ->
                    Stream.concat(key.stream(), plain.defaults().values().stream())
                        .map(value -> Sql.text(ValueText.format(value).replaceFirst("\\.0$", "")))
                        .collect(joining(", ", "(", ")")))
            .collect(joining(", ", "INSERT INTO " + table + " VALUES ", "")));
  }
}
