package dev.lara.optimizer.law;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Printer;
import dev.lara.algebra.rows.Nodes;
import dev.lara.optimizer.MadeUp;
import dev.lara.optimizer.PlacedPlan;
import dev.lara.optimizer.place.Fragment;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * On seeded expressions, every law at every node keeps the rows, and so does every law on those
 * results. Plans that no cost would choose are checked too. {@code -Dlara.programs=N} tries N times
 * as many.
 */
class LawsComposeTest {
  private static final int REWRITES_CHECKED = 12;

  static IntStream seeds() {
    return IntStream.range(0, 24 * Integer.getInteger("lara.programs", 1));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void keepTheRows(int seed) {
    Random random = new Random(seed);
    LaraRel query = MadeUp.algebra(seed % 3 == 0 ? sql(random) : program(random));
    LawContext context = LawCheck.contextFor(query);
    List<Law> laws = Nodes.concat(Law.simplifying(context), Law.exploring(context));
    List<LaraRel> open = new ArrayList<>(List.of(query));
    for (int checked = 0; checked < REWRITES_CHECKED && !open.isEmpty(); ) {
      LaraRel next = open.remove(random.nextInt(open.size()));
      List<LawCheck.Rewrite> rewrites = new ArrayList<>();
      laws.forEach(law -> LawCheck.rewrites(law, next).forEach(rewrites::add));
      Collections.shuffle(rewrites, random);
      for (LawCheck.Rewrite rewrite : rewrites.subList(0, Math.min(4, rewrites.size()))) {
        rewrite.assertSameRows();
        open.add(rewrite.after());
        checked++;
      }
    }
    assertThat(MadeUp.rows(whole(MadeUp.plan(query, MadeUp.newLog()))))
        .as(() -> Printer.print(query))
        .isEqualTo(MadeUp.rows(query));
  }

  /** The placed fragments as one plan again. */
  private static Plan whole(PlacedPlan placed) {
    Map<Integer, Plan> plans = new HashMap<>();
    for (Fragment fragment : placed.placement().fragments()) {
      plans.put(
          fragment.id(),
          Plans.rewrite(
              fragment.plan(),
              node -> node instanceof Plan.Input input ? plans.get(input.id()) : node));
    }
    return plans.get(placed.placement().root().id());
  }

  private static String any(Random random, String... choices) {
    return any(random, List.of(choices));
  }

  private static String any(Random random, List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** A semiring's operators, its matrices, and the maps that suit their values. */
  private record Semiring(
      String plus, String times, String values, List<String> tables, List<String> maps) {}

  private static String program(Random random) {
    List<String> scaled =
        List.of(
            "map(%s; v := 2 * v)",
            "mapnz(%s; v := v + 1)",
            "filter(%s; v > 0)",
            "filter(%s; sqrt(abs(v)) > 0.5)",
            "%s(i, j; 1)",
            "map(%s; v := v * v)");
    Semiring ring =
        List.of(
                new Semiring("+", "*", "v", List.of("a.m", "a.p", "b.n"), scaled),
                new Semiring("+", "*", "v", List.of("a.w", "b.w", "b.n"), scaled),
                new Semiring("+", "*", "v", List.of("a.w", "b.w"), scaled),
                new Semiring("max", "*", "v", List.of("a.m", "b.n"), scaled),
                new Semiring(
                    "+",
                    "*",
                    "v, u",
                    List.of("a.two", "b.two"),
                    List.of("map(%s; v := u, u := 2 * v)", "filter(%s; u <> 0)")),
                new Semiring(
                    "min",
                    "+",
                    "v",
                    List.of("a.m as (i, j; v = inf)", "b.n as (i, j; v = inf)"),
                    List.of("map(%s; v := v + 1)", "filter(%s; v <> 0)")))
            .get(random.nextInt(6));
    String matrix = matrix(random, ring, 2 + random.nextInt(2));
    return matrix
        + any(random, "", " union[%s] E(i)", " union[%s] E(j)", " union[%s] E()")
            .formatted(ring.plus);
  }

  private static String matrix(Random random, Semiring ring, int depth) {
    if (depth == 0) {
      return "(" + any(random, ring.tables) + ")";
    }
    String a = matrix(random, ring, depth - 1);
    String b = matrix(random, ring, random.nextInt(depth));
    String plus = " union[" + ring.plus + "] ";
    String times = " join[" + ring.times + "] ";
    String v = "; " + ring.values + ")";
    return switch (random.nextInt(11)) {
      case 9 -> "(" + a + times + b + plus + a + times + matrix(random, ring, 0) + ")";
      case 10 ->
          ring.values.equals("v")
              ? "{ i, j; v := max(x * 2) default %s | %s(i, j; x), (%s%s E(j))(j; y) }"
                  .formatted(ring.plus.equals("min") ? "inf" : "0", a, b, plus)
              : a;
      case 0, 1 -> "(" + a + plus + b + ")";
      case 2 -> "(" + a + times + b + ")";
      case 3 -> any(random, ring.maps).formatted(a);
      case 4 -> "filter(" + a + "; " + any(random, "i = 1", "i <> j", "i + j < 5") + ")";
      case 5 ->
          ring.values.equals("v") && ring.plus.equals("+")
              ? "{ i, j; v := sum(x * y)%s | %s(i, k; x), %s(k, j; y) }"
                  .formatted(any(random, "", "", " + 1"), a, b)
              : a + "(j, i" + v + "(j, i" + v + "(i, j" + v;
      default -> "(" + a + "(i, k" + v + times + b + "(k, j" + v + plus + "E(i, j))";
    };
  }

  private static String sql(Random random) {
    return "SELECT i, %s FROM %s t GROUP BY i"
        .formatted(
            any(random, "sum(v)", "sum(v), count(*)", "max(v)", "avg(v), count(DISTINCT j)"),
            relation(random, 3));
  }

  private static String relation(Random random, int depth) {
    if (depth == 0) {
      return any(
          random,
          "a.w",
          "b.w",
          "(SELECT shop AS i, item AS j, qty AS v FROM a.sale)",
          "(SELECT kind AS i, id AS j, weight AS v FROM b.item)");
    }
    String a = relation(random, depth - 1);
    String b = relation(random, random.nextInt(depth));
    String fold = any(random, "sum(x.v * y.v)", "sum(x.v * y.v)", "count(y.v)", "max(x.v + y.v)");
    return switch (random.nextInt(6)) {
      case 0, 1 -> "(SELECT * FROM %s x UNION ALL SELECT * FROM %s y)".formatted(a, b);
      case 2 ->
          "(SELECT * FROM %s x WHERE %s)".formatted(a, any(random, "v <> 0", "i < 3", "v + v > j"));
      default ->
          "(SELECT x.i, y.j, %s AS v FROM %s x %s JOIN %s y ON y.i = x.j GROUP BY 1, 2)"
              .formatted(fold, a, any(random, "", "", "", "LEFT"), b);
    };
  }
}
