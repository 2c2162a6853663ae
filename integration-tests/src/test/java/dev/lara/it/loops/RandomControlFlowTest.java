package dev.lara.it.loops;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.TestLara;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.LongBinaryOperator;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/**
 * Scalars, counters and tables that pass between rounds, branches and inner loops hold what the
 * same statements give in Java. {@code -Dlara.programs=N} tries N times as many programs.
 */
class RandomControlFlowTest {
  private static final int PROGRAMS = 15 * Integer.getInteger("lara.programs", 1);
  private static final List<String> SCALARS = List.of("a", "b", "c");
  private static final List<String> TABLES = List.of("T", "U");
  private static final int KEYS = 3;
  private static final int MODULUS = 101;

  @AutoClose private final TestLara lara = new TestLara();

  /** The variables. An entry is one too, under a name such as {@code T[0]}. */
  private final Map<String, Long> state = new HashMap<>();

  private Random random = new Random(0);

  private record Value(String text, LongSupplier inJava) {}

  private record Step(String text, Runnable inJava) {}

  @Test
  void agreesWithJava() {
    for (int seed = 0; seed < PROGRAMS; seed++) {
      random = new Random(seed * 7919L);
      state.clear();
      state.putAll(Map.of("a", 1L, "b", 2L, "c", 3L, "T[0]", 4L, "U[1]", 5L));
      Step loop = loop(List.of());
      loop.inJava.run();
      List<String> shown = new ArrayList<>(SCALARS);
      TABLES.forEach(
          table -> IntStream.range(0, KEYS).forEach(key -> shown.add(entry(table, key))));
      String program =
          "LARA { a := 1; b := 2; c := 3; T := [(0, 4)] as (k; v = 0); U := [(1, 5)] as (k; v = 0);\n%s\n%s }"
              .formatted(loop.text, String.join(" || ' ' || ", shown));
      assertThat(lara.query(program).single())
          .as(program)
          .isEqualTo(shown.stream().map(name -> "" + get(name)).collect(joining(" ")));
    }
  }

  private long get(String name) {
    return state.getOrDefault(name, 0L);
  }

  private static String entry(String table, long key) {
    return table + "[" + key + "]";
  }

  private String any(List<String> names) {
    return names.get(random.nextInt(names.size()));
  }

  private Value variable(List<String> counters) {
    String name = any(counters.isEmpty() || random.nextBoolean() ? SCALARS : counters);
    return new Value(name, () -> get(name));
  }

  private Value key(List<String> counters) {
    Value whole = variable(counters);
    return new Value(whole.text + " % " + KEYS, () -> whole.inJava.getAsLong() % KEYS);
  }

  private Value value(List<String> counters) {
    String table = any(TABLES);
    int kind = random.nextInt(4);
    if (kind == 0) {
      Value key = key(counters);
      return new Value(
          table + "[" + key.text + "]", () -> get(entry(table, key.inJava.getAsLong())));
    } else if (kind == 1) {
      return variable(counters);
    }
    Value x = variable(counters);
    Value y = value(counters);
    return new Value(
        "(3 * %s + %s) %% %d".formatted(x.text, y.text, MODULUS),
        () -> (3 * x.inJava.getAsLong() + y.inJava.getAsLong()) % MODULUS);
  }

  private Step block(List<String> counters, boolean mayBranch) {
    List<Step> steps =
        Stream.generate(() -> step(counters, mayBranch)).limit(2 + random.nextInt(3)).toList();
    return new Step(
        steps.stream().map(Step::text).collect(joining(" ")),
        () -> steps.forEach(step -> step.inJava.run()));
  }

  private Step step(List<String> counters, boolean mayBranch) {
    Value value = value(counters);
    Value key = key(counters);
    String scalar = any(SCALARS);
    String table = any(TABLES);
    String other = any(TABLES);
    return switch (random.nextInt(mayBranch ? 9 : 6)) {
      case 0, 1, 2 ->
          new Step(
              scalar + " := " + value.text + ";",
              () -> state.put(scalar, value.inJava.getAsLong()));
      case 3 ->
          new Step(
              "%s[%s] := %s;".formatted(table, key.text, value.text),
              () -> state.put(entry(table, key.inJava.getAsLong()), value.inJava.getAsLong()));
      case 4 -> entrywise("%1$s := %2$s;", table, other, (own, given) -> given);
      case 5 -> entrywise("%1$s := %1$s union[max] %2$s;", table, other, Math::max);
      case 6 -> counters.size() < 3 ? loop(counters) : step(counters, false);
      default -> {
        Step then = block(counters, false);
        Step otherwise = random.nextBoolean() ? block(counters, false) : new Step("", () -> {});
        yield new Step(
            "if %s = 0 { %s } else { %s }".formatted(key.text, then.text, otherwise.text),
            () -> (key.inJava.getAsLong() == 0 ? then : otherwise).inJava.run());
      }
    };
  }

  private Step entrywise(String text, String table, String other, LongBinaryOperator fold) {
    return new Step(
        text.formatted(table, other),
        () -> {
          for (int key = 0; key < KEYS; key++) {
            state.put(
                entry(table, key),
                fold.applyAsLong(get(entry(table, key)), get(entry(other, key))));
          }
        });
  }

  private Step loop(List<String> outer) {
    String counter = "i" + outer.size();
    Value last = outer.isEmpty() ? new Value("4", () -> 4) : key(outer);
    Step body = block(Stream.concat(outer.stream(), Stream.of(counter)).toList(), true);
    if (random.nextBoolean()) {
      return new Step(
          "for %s in 1 .. %s { %s }".formatted(counter, last.text, body.text),
          () -> {
            for (long i = 1, end = last.inJava.getAsLong(); i <= end; i++) {
              state.put(counter, i);
              body.inJava.run();
            }
          });
    }
    return new Step(
        "%1$s := 0; do { %1$s := %1$s + 1; %3$s } while %1$s < %2$s;"
            .formatted(counter, last.text, body.text),
        () -> {
          state.put(counter, 0L);
          do {
            state.put(counter, get(counter) + 1);
            body.inJava.run();
          } while (get(counter) < last.inJava.getAsLong());
        });
  }
}
