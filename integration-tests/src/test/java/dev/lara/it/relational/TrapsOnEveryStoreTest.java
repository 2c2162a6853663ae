package dev.lara.it.relational;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.CaseFile;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Each federation case is a trap that one store sets. Here its tables are copied into each
 * relational store in turn, which must give the same answers, with as much of each query pushed as
 * it accepts.
 */
class TrapsOnEveryStoreTest {
  private static final CaseFile CASES = CaseFile.read("federation");

  /** Only PostgreSQL can hold names that differ in case alone. */
  private static final Pattern CASE_SENSITIVE = Pattern.compile("(?i)\\bpot\\b");

  /** The copy of an enum is text, which has another order. */
  private static final String OF_AN_ENUM = "other-types-1";

  @ParameterizedTest
  @EnumSource(names = {"POSTGRESQL", "SQLITE", "DUCKDB"})
  void casesOfPostgresAndSqlite(StoreType target) {
    check(target, Map.of("pg", StoreType.POSTGRESQL, "lite", StoreType.SQLITE));
  }

  @ParameterizedTest
  @Tag("mariadb")
  @EnumSource(names = {"POSTGRESQL", "SQLITE", "DUCKDB"})
  void casesOfMariaDb(StoreType target) {
    check(target, Map.of("my", StoreType.MYSQL));
  }

  @Test
  @Tag("mariadb")
  void allCasesInMariaDb() {
    check(
        StoreType.MYSQL,
        Map.of("pg", StoreType.POSTGRESQL, "lite", StoreType.SQLITE, "my", StoreType.MYSQL));
  }

  private static void check(StoreType target, Map<String, StoreType> sources) {
    try (TestLara lara = new TestLara()) {
      Map<String, TestStore> stores = new HashMap<>();
      sources.forEach((name, type) -> stores.put(name, lara.add(name, type)));
      lara.add("target", target);
      CASES.of(CaseFile.Kind.SETUP).stream()
          .filter(setup -> stores.containsKey(setup.name()))
          .forEach(setup -> stores.get(setup.name()).executeNative(setup.body()));

      Pattern table = Pattern.compile("\\b(?:" + String.join("|", sources.keySet()) + ")\\.(\\w+)");
      Set<String> copied = new HashSet<>();
      for (CaseFile.Block query : CASES.of(CaseFile.Kind.QUERY)) {
        Matcher names = table.matcher(query.body());
        if (names.find()
            && !query.name().equals(OF_AN_ENUM)
            && !CASE_SENSITIVE.matcher(query.body()).find()) {
          names
              .reset()
              .results()
              .filter(name -> copied.add(name.group()))
              .forEach(
                  name ->
                      lara.execute(
                          "CREATE TABLE target."
                              + name.group(1)
                              + " AS SELECT * FROM "
                              + name.group()));
          lara.execute("SET place = 'target'");
          query.check(() -> lara.query(names.replaceAll("target.$1")));
          lara.execute("SET place = 'auto'");
        }
      }
      assertThat(copied).hasSizeGreaterThan(3);
    }
  }
}
