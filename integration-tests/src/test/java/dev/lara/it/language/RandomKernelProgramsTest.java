package dev.lara.it.language;

import static dev.lara.it.language.Programs.lara;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.RowComparer;
import dev.lara.it.harness.TestLara;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Seeded programs that reach the multiway join and the fused arrays agree with the definitions. */
class RandomKernelProgramsTest {
  private static final int PROGRAMS = 6 * Integer.getInteger("lara.programs", 1);

  /**
   * Each gives a table with the keys i and d, from one named T. The plain evaluator has no
   * functions.
   */
  private static final List<String> STEPS =
      List.of(
          "T join[*] W",
          "T join[*] (T union[+] E(i))",
          "T union[+] map(X; v := -v)",
          "T join[max] X",
          "T join[*] map(T union[+] E(i); v := 1 / (1 + v * v))",
          "filter(T; v > 1 or d = 2)",
          "map(T; v := if v > 0 then v * v else v / 2)",
          "T join[/] (map(T; v := v * v) union[+] E(d))",
          "T minus filter(W; v < 0)",
          "mapnz(T; v := v - W[d])");

  private static final List<String> ENDS =
      List.of(
          "T",
          "T union[+] E(d)",
          "T union[max] E(i)",
          "{ d; s := sum(v), n := count() | T(i, d; v) }");

  private static TestLara lara;

  @BeforeAll
  static void connect() {
    lara = new TestLara();
    lara.execute("SET place = 'kernels'");
  }

  @AfterAll
  static void close() {
    lara.close();
  }

  @Test
  void overGraphs() {
    for (int seed = 0; seed < PROGRAMS; seed++) {
      Random random = new Random(new SplittableRandom(seed).nextLong());
      String cycle =
          pick(
              random,
              List.of(
                  "A(a, b; x), B(b, c; y), A(a, c; z)",
                  "A(a, b; x), A(b, c; y), B(c, e; z), B(e, a; _)",
                  "A(a, b; x), A(a, c; y), A(a, e; _), A(b, c; z), A(b, e; _), B(c, e; _)"));
      String program =
          "A := %s as (i, j; v = 0.0); B := %s as (i, j; v = 0.0); { %s; n := count(), s := %s | %s%s }"
              .formatted(
                  matrix(random, 6, 6),
                  matrix(random, 6, 6),
                  pick(random, List.of("", "a", "c", "a, c")),
                  pick(random, List.of("sum(x * y * z)", "min(x + y + z)", "sum(x - z)")),
                  cycle,
                  pick(random, List.of("", ", a < c", ", a <> c, x < y")));
      assertThat(agrees(program)).as(program).contains("multiway join");
    }
  }

  @Test
  @Tag("slow")
  void overArrays() {
    int fused = 0;
    for (int seed = 0; seed < PROGRAMS; seed++) {
      Random random = new Random(new SplittableRandom(seed).nextLong());
      String steps =
          Stream.generate(() -> "T := " + pick(random, STEPS) + "; ").limit(2).collect(joining());
      String program =
          "X := %s as (i, d; v = 0.0); W := [(0, 0.5), (1, -1.0), (3, 2.0)] as (d; v = 0.0); T := X; %s%s"
              .formatted(matrix(random, 310, 4), steps, pick(random, ENDS));
      fused += agrees(program).contains("fused") ? 1 : 0;
    }
    assertThat(fused).isGreaterThan(PROGRAMS / 2);
  }

  private static String pick(Random random, List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** Its values are quarters, and one in eight is left out. */
  private static String matrix(Random random, int rows, int columns) {
    return IntStream.range(0, rows * columns)
        .filter(cell -> random.nextInt(8) > 0)
        .mapToObj(
            cell ->
                "(%d, %d, %s)"
                    .formatted(cell / columns, cell % columns, (random.nextInt(41) - 20) / 4.0))
        .collect(joining(", ", "[", "]"));
  }

  /** Gives what the kernels say of how the program ran. */
  private static String agrees(String program) {
    PlainTable expected = PlainEvaluator.run(program, seen -> {}).get(0);
    try {
      RowComparer.assertSame(expected.rows(), lara.query(lara(program)).values(), false);
    } catch (AssertionError e) {
      throw new AssertionError(e.getMessage() + "\n" + program, e);
    }
    return lara.analyze(lara(program)).fragmentsOn("kernels").toString();
  }
}
