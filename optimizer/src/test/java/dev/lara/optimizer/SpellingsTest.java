package dev.lara.optimizer;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** One computation costs about the same however it is written. */
class SpellingsTest {
  private record Matrix(String table, String row, String column) {}

  static IntStream seeds() {
    return IntStream.range(0, 12 * Integer.getInteger("lara.programs", 1));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void costWithinTwiceOfEachOther(int seed) {
    Random random = new Random(seed);
    List<Matrix> chain =
        IntStream.range(0, 2 + random.nextInt(3))
            .mapToObj(
                n ->
                    new Matrix(
                        List.of("a.m", "a.p", "b.n", "b.q", "a.q").get(random.nextInt(5)),
                        "k" + n,
                        "k" + (n + 1)))
            .toList();
    String last = "k" + chain.size();
    String vector = (random.nextBoolean() ? "kv.x(" : "a.y(") + last;
    String times = " join[*] " + vector + "; v) union[+] E(k0)";
    List<Matrix> shuffled = new ArrayList<>(chain);
    Collections.shuffle(shuffled, random);
    List<String> spellings =
        List.of(
            flat(chain) + times,
            flat(shuffled) + times,
            bracketed(chain, random) + times,
            "P := " + bracketed(chain, random) + "; P" + times,
            "{ k0; v := sum(p * x) | %s(k0, %s; p), %s; x) }"
                .formatted(bracketed(chain, random), last, vector),
            comprehension(chain, vector),
            "sql('%s') as (i, j; v)(k0, %s; v)%s".formatted(sql(chain, random), last, times));

    Map<String, Double> costs = new LinkedHashMap<>();
    spellings.forEach(text -> costs.put(text, MadeUp.plan(text).placement().cost()));
    assertThat(Collections.max(costs.values()))
        .as("%s", costs)
        .isLessThanOrEqualTo(2 * Collections.min(costs.values()));
  }

  private static String flat(List<Matrix> chain) {
    return chain.stream()
        .map(it -> "%s(%s, %s; v)".formatted(it.table, it.row, it.column))
        .collect(joining(" join[*] "));
  }

  /** The chain as products of two matrices at a time. */
  private static String bracketed(List<Matrix> chain, Random random) {
    if (chain.size() == 1) {
      return flat(chain);
    }
    int cut = 1 + random.nextInt(chain.size() - 1);
    return "(%s join[*] %s union[+] E(%s, %s))"
        .formatted(
            bracketed(chain.subList(0, cut), random),
            bracketed(chain.subList(cut, chain.size()), random),
            chain.get(0).row,
            chain.get(chain.size() - 1).column);
  }

  private static String comprehension(List<Matrix> chain, String vector) {
    return "{ k0; v := sum(%s * x) | %s, %s; x) }"
        .formatted(
            chain.stream().map(it -> "v" + it.row).collect(joining(" * ")),
            chain.stream()
                .map(it -> "%s(%s, %s; v%2$s)".formatted(it.table, it.row, it.column))
                .collect(joining(", ")),
            vector);
  }

  private static String sql(List<Matrix> chain, Random random) {
    if (chain.size() == 1) {
      return "SELECT * FROM " + chain.get(0).table;
    }
    int cut = 1 + random.nextInt(chain.size() - 1);
    return "SELECT x.i, y.j, sum(x.v * y.v) AS v FROM (%s) x JOIN (%s) y ON y.i = x.j GROUP BY 1, 2"
        .formatted(
            sql(chain.subList(0, cut), random), sql(chain.subList(cut, chain.size()), random));
  }
}
