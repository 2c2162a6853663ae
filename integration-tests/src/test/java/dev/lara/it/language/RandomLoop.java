package dev.lara.it.language;

import static java.util.stream.Collectors.joining;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Writes a fixpoint program over a small graph. Most of its statements are ones whose frontier can
 * be derived. Others, in between, undo what that relies on: they worsen or remove an entry, change
 * the graph, or let a value fold to its table's default. A trace sums up what each round saw.
 */
final class RandomLoop {
  private final Random random;
  private final String fold;
  private final String none;
  private final String point;
  private final boolean texts;

  private RandomLoop(Random random) {
    this.random = random;
    this.fold = any("min", "min", "max", "first");
    this.none = any(fold.equals("max") ? "-inf" : "inf", "-1", "2", "0");
    this.point = none.endsWith("inf") ? ".0" : "";
    this.texts = random.nextInt(5) == 0;
  }

  static String write(Random random) {
    return new RandomLoop(random).program();
  }

  private String program() {
    String body =
        IntStream.range(0, 1 + random.nextInt(3)).mapToObj(i -> statement()).collect(joining("\n"));
    String round = "Old := X;\n" + body + "\nTrace := Trace union[+] " + observation() + ";";
    return
"""
        G := %s as (src, dst; v = %s);
        X := %s as (dst; v = %s);
        Start := X;
Trace := [(0, 1.0)] as (round; t = 0.0);
        %s
        map(X(dst; x); x) outer join Trace"""
        .formatted(
            rows(2, 6 + random.nextInt(14)),
            none,
            rows(1, 1 + random.nextInt(2)),
            none,
            loop(round));
  }

  private String loop(String round) {
    return switch (random.nextInt(3)) {
      case 0 -> "n := 0; do { n := n + 1;\n" + round + "\n} while n < 6 and " + changes() + " > 0;";
      case 1 ->
          "n := 0; for a in 1 .. 3 { for b in a .. 2 + a % 2 { n := n + 1;\n" + round + "\n} }";
      default -> "for n in 1 .. 6 {\n" + round + "\n}";
    };
  }

  private String statement() {
    String better = fold.equals("max") ? ">" : "<";
    return switch (random.nextInt(15)) {
      case 0, 1, 2 -> "X := X union[%s] %s;".formatted(fold, step("X", ""));
      case 3 -> "X := %s union[%s] Old;".formatted(step("Old", ""), fold);
      case 4, 5 -> sieved(step("X", "") + " minus X");
      case 6 -> sieved(step("X", ", d " + better + " X[dst]"));
      case 7 -> sieved("filter(%s; v %s X[dst])".formatted(step("X", ""), better));
      case 8 -> "X := X union[%s] %s;".formatted(fold, step(step("X", ""), ""));
      case 12, 13 -> "X := Start union[%s] %s;".formatted(fold, step("X", ""));
      case 14 ->
          "X := X %s[%s] %s;"
              .formatted(fold.equals("first") ? "union" : "join", fold, step("X", ""));
      case 9 ->
          "if n %% %d = 0 { %s } else { %s }"
              .formatted(2 + random.nextInt(2), upset(), statement());
      default -> "if n = %d { %s }".formatted(2 + random.nextInt(3), upset());
    };
  }

  /** New entries in a variable of their own, whose rows the trace sees. */
  private String sieved(String entries) {
    return "New := %s; X := X union[%s] New; Trace := Trace union[+] %s;"
        .formatted(
            entries, random.nextInt(6) == 0 ? any("min", "max", "last") : fold, sumOf("New"));
  }

  private String upset() {
    return switch (random.nextInt(5)) {
      case 0 -> "X[%s] := %s;".formatted(vertex(), any(number(), none));
      case 1 -> "G[%s, %s] := %s;".formatted(vertex(), vertex(), any(number(), none));
      case 2 ->
          "G := G union[%s] %s as (src, dst; v = %s);"
              .formatted(any("min", "max", "last"), rows(2, 3), none);
      case 3 -> "X := filter(X; v <> %s);".formatted(number());
      default ->
          "X := X union[%s] %s as (dst; v = %s);"
              .formatted(any("min", "max", "last"), rows(1, 3), none);
    };
  }

  /** One step along the edges from a vector. */
  private String step(String vector, String condition) {
    String aggregate =
        fold.equals("first") || random.nextInt(8) == 0 ? any("min", "max", "sum") : fold;
    String term =
        condition.isEmpty() ? any("d + w", "d + 1", "d", "d * w", "w", "d + n", "d - w") : "d";
    if (condition.isEmpty() && random.nextInt(6) == 0) {
      return "{ dst; v := %s(w + %s[src]) default %s | G(src, dst; w), %2$s[src] <> %3$s }"
          .formatted(aggregate, vector.length() > 3 ? "X" : vector, none);
    }
    return "{ dst; v := %s(%s) default %s | (%s)(src; d), G(src, dst; w)%s }"
        .formatted(aggregate, term, none, vector, condition);
  }

  private String observation() {
    return any(
        sumOf("X"),
        sumOf("X minus Old"),
        sumOf("Old minus X"),
        sumOf("filter(X; v < Old[dst])"),
        "[(n, 1.0 * " + changes() + ")] as (round; t = 0.0)");
  }

  private static String sumOf(String table) {
    return "[(n, 1.0 * { ; s := sum(y + 100) | (" + table + ")(_; y) })] as (round; t = 0.0)";
  }

  private String changes() {
    return any(
        "{ ; c := count() | X(k; y), y <> Old[k] }",
        "{ ; c := count() | (X minus Old)(_; _) }",
        "{ ; c := count() | X(_; y), y > 1 }");
  }

  private String rows(int keys, int count) {
    Map<String, String> rows = new LinkedHashMap<>();
    for (int row = 0; row < count; row++) {
      rows.put(keys == 1 ? vertex() : vertex() + ", " + vertex(), number());
    }
    return rows.entrySet().stream()
        .map(row -> "(" + row.getKey() + ", " + row.getValue() + ")")
        .collect(joining(", ", "[", "]"));
  }

  private String vertex() {
    int vertex = random.nextInt(8);
    return texts ? "'v" + vertex + "'" : String.valueOf(vertex);
  }

  private String number() {
    return any("1", "1", "2", "3", "0", "-1", "-2") + point;
  }

  private String any(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
