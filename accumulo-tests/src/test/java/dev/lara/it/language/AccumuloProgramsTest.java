package dev.lara.it.language;

import dev.lara.it.harness.CaseFile;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** The paper's figures and the algebra's traps, with their tables in Accumulo. */
class AccumuloProgramsTest {
  @TestFactory
  Stream<DynamicTest> paper() {
    return cases("paper");
  }

  @TestFactory
  Stream<DynamicTest> algebra() {
    return cases("algebra");
  }

  private static Stream<DynamicTest> cases(String name) {
    CaseFile file = CaseFile.read(name);
    TestLara lara = new TestLara();
    String tables =
        CasesTest.define(
            lara,
            file.of(CaseFile.Kind.TABLE),
            List.of(StoreType.ACCUMULO),
            name.equals("algebra"));
    return file.of(CaseFile.Kind.CASE).stream()
        .map(
            block ->
                DynamicTest.dynamicTest(
                    block.name(),
                    () -> block.check(() -> lara.query(Programs.lara(tables + block.body())))))
        .onClose(lara::close);
  }
}
