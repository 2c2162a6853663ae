package dev.lara.it.sql;

import dev.lara.it.harness.CaseFile;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** More ways in which work across stores goes wrong in the field. A case that writes runs once. */
class FieldCasesTest {
  private static final CaseFile CASES = CaseFile.read("field");

  @AutoClose private final TestLara lara = new TestLara();

  @TestFactory
  Stream<DynamicTest> cases() {
    CASES
        .of(CaseFile.Kind.SETUP)
        .forEach(
            setup ->
                lara.add(
                        setup.name(),
                        setup.name().equals("lite") ? StoreType.SQLITE : StoreType.POSTGRESQL)
                    .executeNative(setup.body()));
    return CASES.of(CaseFile.Kind.QUERY).stream()
        .map(
            query ->
                DynamicTest.dynamicTest(
                    query.name(),
                    () -> {
                      query.check(() -> lara.query(query.body()));
                      query.check(
                          () ->
                              lara.queryUnoptimized(
                                  query.body().substring(query.body().lastIndexOf(';') + 1)));
                    }));
  }
}
