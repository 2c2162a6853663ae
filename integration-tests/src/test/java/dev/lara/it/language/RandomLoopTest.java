package dev.lara.it.language;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.Explained;
import dev.lara.it.harness.RowComparer;
import dev.lara.it.harness.TestLara;
import java.util.Random;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/**
 * Loops give what the definitions give, on resident tables and on the hub. {@code
 * -Dlara.programs=N} tries N programs for each one that is tried otherwise.
 */
class RandomLoopTest {
  private static final int PROGRAMS = 40 * Integer.getInteger("lara.programs", 1);

  /** The hub takes some hundred queries for a program. */
  private static final int ONE_ON_THE_HUB_IN = 40;

  @AutoClose private final TestLara lara = new TestLara();

  @Test
  void agreesWithThePlainEvaluator() {
    int onFrontier = 0;
    for (int seed = 0; seed < PROGRAMS; seed++) {
      String program = RandomLoop.write(new Random(seed * 7919L));
      PlainTable expected = PlainEvaluator.run(program, seen -> {}).get(0);
      check(expected, program, seed % 4 == 3 ? "BindLoopOnce" : "");
      if (seed % ONE_ON_THE_HUB_IN == 1) {
        check(expected, program, "KeepResident");
      } else if (seed < 20) {
        Explained plan = lara.analyze(Programs.lara(program));
        onFrontier += plan.toString().contains("on the frontier alone") ? 1 : 0;
      }
    }
    assertThat(onFrontier).as("programs that ran on a derived frontier").isGreaterThan(4);
  }

  private void check(PlainTable expected, String program, String disabled) {
    lara.execute("SET disabled_rules = '" + disabled + "'");
    try {
      RowComparer.assertSame(expected.rows(), lara.query(Programs.lara(program)).values(), false);
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError(e.getMessage() + "\nwithout " + disabled + ":\n" + program, e);
    }
  }
}
