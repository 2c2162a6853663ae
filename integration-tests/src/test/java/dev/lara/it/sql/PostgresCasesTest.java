package dev.lara.it.sql;

import dev.lara.it.harness.CaseFile;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The cases of everyday SQL on everyday columns, where the optimizer puts them and on the hub. */
class PostgresCasesTest {
  private static final CaseFile CASES = CaseFile.read("postgresql");

  private static TestLara lara;

  @BeforeAll
  static void load() {
    lara = new TestLara();
    lara.add("pg", StoreType.POSTGRESQL).executeNative(CASES.of(CaseFile.Kind.SETUP).get(0).body());
    lara.execute("SET search_path = pg");
  }

  @AfterAll
  static void close() {
    lara.close();
  }

  static List<CaseFile.Block> queries() {
    return CASES.of(CaseFile.Kind.QUERY);
  }

  @ParameterizedTest
  @MethodSource("queries")
  void answersAsPostgresDoes(CaseFile.Block query) {

    for (String place : List.of("auto", "hub")) {
      lara.execute("SET place = '" + place + "'");
      query.check(() -> lara.query(query.body()));
    }
  }
}
