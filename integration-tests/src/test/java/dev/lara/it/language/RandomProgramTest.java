package dev.lara.it.language;

import static dev.lara.it.language.Programs.lara;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.LaraException;
import dev.lara.it.harness.Failure;
import dev.lara.it.harness.RowComparer;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.Tag;
import net.jqwik.api.lifecycle.AfterContainer;
import net.jqwik.api.lifecycle.BeforeContainer;

/**
 * The product agrees with the definitions, with the optimizer on, off, and without each rule that
 * fired. {@code -Dlara.programs=N} tries N programs for each one that is tried otherwise.
 */
class RandomProgramTest {
  private static final List<StoreType> STORES =
      List.of(StoreType.POSTGRESQL, StoreType.SQLITE, StoreType.DUCKDB, StoreType.ROCKSDB);
  private static final int PROGRAMS = Integer.getInteger("lara.programs", 1);

  private static final AtomicInteger TABLES = new AtomicInteger();

  private static TestLara lara;

  @BeforeContainer
  static void connect() {
    lara = new TestLara();
    STORES.forEach(type -> lara.add("in_" + type, type));
  }

  @AfterContainer
  static void close() {
    lara.close();
  }

  @Property(tries = 50, seed = "1", shrinking = ShrinkingMode.OFF)
  void overLiterals(@ForAll Random random) {
    for (int i = 0; i < PROGRAMS; i++) {
      String program = RandomProgram.write(random).standalone();
      check(program, program);
    }
  }

  @Tag("slow")
  @Property(tries = 12, seed = "3", shrinking = ShrinkingMode.OFF)
  void withFunctionsOverStores(@ForAll Random random) {
    for (int i = 0; i < PROGRAMS; i++) {
      checkOverStores(RandomProgram.writeWithFunctions(random), random);
    }
  }

  @Property(tries = 25, seed = "2", shrinking = ShrinkingMode.OFF)
  void overStoresWithSpuriousRows(@ForAll Random random) {
    for (int i = 0; i < PROGRAMS; i++) {
      checkOverStores(RandomProgram.write(random), random);
    }
  }

  private static void checkOverStores(RandomProgram.Written written, Random random) {
    Map<String, String> stored = new LinkedHashMap<>();
    written
        .tables()
        .forEach(
            (name, literal) -> {
              stored.put(
                  name,
                  "in_"
                      + STORES.get(random.nextInt(STORES.size()))
                      + ".t"
                      + TABLES.incrementAndGet());
              Programs.store(lara, stored.get(name), literal, random.nextBoolean());
            });
    check(written.standalone(), new RandomProgram.Written(stored, written.body()).standalone());
  }

  private static void check(String definition, String program) {
    try {
      PlainTable expected;
      try {
        expected = PlainEvaluator.run(definition, seen -> {}).get(0);
      } catch (LaraException refused) {
        lara.assertFails(refused.kind(), lara(program));
        return;
      }
      List<String> settings =
          new ArrayList<>(List.of("optimizer = on", "optimizer = off", "place = 'kernels'"));
      // Which branch of an if block gives a heading is known only to a run.
      (program.contains("function") ? lara.analyze(lara(program)) : lara.explain(lara(program)))
          .rules()
          .forEach(rule -> settings.add("disabled_rules = '" + rule + "'"));
      settings.forEach(setting -> check(expected, program, setting));
    } catch (AssertionError | Failure e) {
      throw new AssertionError(
          e.getMessage()
              + "\n"
              + (program.equals(definition)
                  ? ""
                  : program.lines().limit(3).collect(joining(" ", "", "\n")))
              + definition,
          e);
    }
  }

  private static void check(PlainTable expected, String program, String setting) {
    lara.execute(
        "SET optimizer = on", "SET place = 'auto'", "SET disabled_rules = ''", "SET " + setting);
    try {
      Rows actual = lara.query(lara(program));
      assertThat(actual.names()).isEqualTo(expected.attributes());
      RowComparer.assertSame(expected.rows(), actual.values(), false);
    } catch (AssertionError | Failure e) {
      throw new AssertionError("with " + setting + ": " + e.getMessage(), e);
    }
  }
}
