package dev.lara.it.language;

import static dev.lara.it.harness.StoreType.DUCKDB;
import static dev.lara.it.harness.StoreType.POSTGRESQL;
import static dev.lara.it.harness.StoreType.REDIS;
import static dev.lara.it.harness.StoreType.ROCKSDB;
import static dev.lara.it.harness.StoreType.SQLITE;
import static dev.lara.it.harness.StoreType.TILEDB;
import static dev.lara.it.language.Programs.lara;

import com.google.common.collect.Lists;
import dev.lara.it.harness.CaseFile;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;

/** The paper's figures and the algebra's traps give the same answers wherever their tables lie. */
class CasesTest {
  private static final List<StoreType> FAMILIES =
      List.of(POSTGRESQL, ROCKSDB, TILEDB, SQLITE, REDIS, DUCKDB);

  @TestFactory
  Stream<DynamicNode> asLiterals() {
    return cases(List.of(), false);
  }

  @TestFactory
  Stream<DynamicNode> inEachFamily() {
    return Stream.of(POSTGRESQL, ROCKSDB, TILEDB)
        .map(
            type ->
                DynamicContainer.dynamicContainer(type.toString(), cases(List.of(type), false)));
  }

  @TestFactory
  Stream<DynamicNode> throughJdbc() {
    return cases(List.of(StoreType.H2), false);
  }

  @TestFactory
  @Tag("slow")
  Stream<DynamicNode> throughOtherJdbcDrivers() {
    return Stream.of(StoreType.DERBY, StoreType.HSQLDB)
        .map(
            type ->
                DynamicContainer.dynamicContainer(type.toString(), cases(List.of(type), false)));
  }

  @TestFactory
  Stream<DynamicNode> dealtAcrossStores() {
    return cases(FAMILIES, false);
  }

  @TestFactory
  Stream<DynamicNode> besideRowsThatHoldOnlyDefaults() {
    return cases(Lists.reverse(FAMILIES), true);
  }

  private static Stream<DynamicNode> cases(List<StoreType> stores, boolean spurious) {
    return Stream.of("paper", "algebra")
        .map(
            name ->
                DynamicContainer.dynamicContainer(
                    name,
                    Stream.of(CaseFile.read(name))
                        .flatMap(
                            file -> {
                              TestLara lara = new TestLara();
                              String tables =
                                  define(lara, file.of(CaseFile.Kind.TABLE), stores, spurious);
                              return file.of(CaseFile.Kind.CASE).stream()
                                  .map(
                                      block ->
                                          DynamicTest.dynamicTest(
                                              block.name(),
                                              () ->
                                                  block.check(
                                                      () ->
                                                          lara.query(lara(tables + block.body())))))
                                  .onClose(lara::close);
                            })));
  }

  /** Puts the tables in place, and gives the statements that name them. */
  static String define(
      TestLara lara, List<CaseFile.Block> tables, List<StoreType> stores, boolean spurious) {
    stores.forEach(type -> lara.add("in_" + type, type));
    StringBuilder statements = new StringBuilder();
    for (int i = 0; i < tables.size(); i++) {
      String value = tables.get(i).body();
      if (!stores.isEmpty()) {
        value = "in_" + stores.get(i % stores.size()) + ".t" + i;
        Programs.store(lara, value, tables.get(i).body(), spurious);
      }
      statements.append(tables.get(i).name()).append(" := ").append(value).append(";\n");
    }
    return statements.toString();
  }
}
