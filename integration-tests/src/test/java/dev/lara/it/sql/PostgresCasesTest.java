package dev.lara.it.sql;

import dev.lara.it.harness.CaseFile;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The cases of everyday SQL on everyday columns, where the optimizer puts them, on the hub, and on
 * copies in other stores.
 */
class PostgresCasesTest {
  private static final CaseFile CASES = CaseFile.read("postgresql");

  private static final List<StoreType> COPIES =
      List.of(StoreType.POSTGRESQL, StoreType.DUCKDB, StoreType.SQLITE, StoreType.ROCKSDB);

  /**
   * These rest on a type that only PostgreSQL has, and that is text or a decimal in any other
   * store.
   */
  private static final Set<String> OF_OWN_TYPES =
      Set.of("numeric-3", "types-1", "types-2", "types-3", "types-5", "types-6", "types-7");

  private static TestLara lara;

  @BeforeAll
  static void load() {
    lara = new TestLara();
    lara.add("pg", StoreType.POSTGRESQL).executeNative(CASES.of(CaseFile.Kind.SETUP).get(0).body());
    for (StoreType type : COPIES) {
      lara.add(type.toString(), type);
      for (String table : List.of("step", "price", "buyer", "sale", "span")) {
        if (type != StoreType.SQLITE || !table.equals("span")) {
          lara.execute("CREATE TABLE %s.%s AS SELECT * FROM pg.%2$s".formatted(type, table));
        }
      }
    }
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

    lara.execute("SET search_path = pg");
    for (String place : List.of("hub", "auto")) {
      lara.execute("SET place = '" + place + "'");
      query.check(() -> lara.query(query.body()));
    }
    for (StoreType copy : COPIES) {
      if (copy == StoreType.POSTGRESQL || !OF_OWN_TYPES.contains(query.name())) {
        lara.execute("SET search_path = " + copy + ", pg");
        query.check(() -> lara.query(query.body()));
      }
    }
  }
}
