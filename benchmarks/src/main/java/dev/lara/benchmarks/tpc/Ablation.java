package dev.lara.benchmarks.tpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;

/** What each rule contributes: the queries whose plans it changes, run with it and without. */
final class Ablation {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** One run under EXPLAIN ANALYZE. At the cap, its rows are not known. */
  private record Measure(double seconds, OptionalLong rowsMoved) {}

  private record Effect(int query, Measure with, Measure without) {
    double slowdown() {
      return without.seconds / with.seconds;
    }
  }

  private final Contender lara;
  private final Workload workload;
  private final int runs;
  private final Report answers;
  private final Map<String, List<Effect>> effects = new TreeMap<>();

  /** The answers without each rule are checked in {@code answers}. */
  Ablation(Contender lara, Workload workload, int runs, Report answers) {
    this.lara = lara;
    this.workload = workload;
    this.runs = runs;
    this.answers = answers;
  }

  void measure(int query) throws IOException {
    JsonNode plan = plan(query, "");
    Measure with = measure(query, "");
    for (JsonNode fired : plan.required("rules")) {
      String rule = fired.asText();
      List<Effect> ofRule = effects.computeIfAbsent(rule, unused -> new ArrayList<>());
      if (!plan(query, rule).findValuesAsText("native").equals(plan.findValuesAsText("native"))) {
        ofRule.add(new Effect(query, with, measure(query, rule)));
      }
    }
    // The setting outlasts its statement.
    plan(query, "");
  }

  private JsonNode plan(int query, String rule) throws IOException {
    return json(run(rule, "EXPLAIN (FORMAT JSON) ", query).rows().orElseThrow());
  }

  /** The first run warms the plan up, and gives the answer. */
  private Measure measure(int query, String rule) throws IOException {
    Contender.Run last = run(rule, "", query);
    answers.check(query, "no " + rule, last);
    List<Double> times = new ArrayList<>();
    while (times.size() < runs && last.rows().isPresent()) {
      last = run(rule, "EXPLAIN (ANALYZE, FORMAT JSON) ", query);
      times.add(last.seconds());
    }
    if (last.failed()) {
      throw new IllegalStateException("Q" + query + " failed without " + rule);
    } else if (last.rows().isEmpty()) {
      return new Measure(last.seconds(), OptionalLong.empty());
    }
    Collections.sort(times);
    return new Measure(
        times.get(times.size() / 2),
        OptionalLong.of(json(last.rows().get()).required("rowsShipped").asLong()));
  }

  private Contender.Run run(String rule, String prefix, int query) throws IOException {
    return lara.run("SET disabled_rules = '" + rule + "'; " + prefix + workload.query(query));
  }

  private static JsonNode json(List<List<String>> rows) throws IOException {
    return JSON.readTree(rows.get(0).get(0));
  }

  String table() {
    StringBuilder table =
        new StringBuilder(
            "\n| Without | Plans that change | Their time, geometric mean | Worst | Rows moved, with and without |\n|---|---|---|---|---|\n");
    effects.forEach((rule, ofRule) -> table.append("| `" + rule + "` | " + cells(ofRule) + " |\n"));
    return table.toString();
  }

  private static String cells(List<Effect> ofRule) {
    if (ofRule.isEmpty()) {
      return "0 | | |";
    }
    Effect worst = Collections.max(ofRule, Comparator.comparingDouble(Effect::slowdown));
    List<Effect> finished =
        ofRule.stream().filter(effect -> effect.without.rowsMoved.isPresent()).toList();
    int capped = ofRule.size() - finished.size();
    return String.format(
        Locale.ROOT,
        "%d%s | %.2f | %.1f on Q%d | %,d and %,d",
        ofRule.size(),
        capped == 0 ? "" : ", " + capped + " capped",
        Math.exp(
            ofRule.stream()
                .mapToDouble(effect -> Math.log(effect.slowdown()))
                .average()
                .orElseThrow()),
        worst.slowdown(),
        worst.query,
        finished.stream().mapToLong(effect -> effect.with.rowsMoved.orElseThrow()).sum(),
        finished.stream().mapToLong(effect -> effect.without.rowsMoved.orElseThrow()).sum());
  }
}
