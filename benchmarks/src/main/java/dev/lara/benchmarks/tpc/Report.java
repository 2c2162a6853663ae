package dev.lara.benchmarks.tpc;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.errorprone.annotations.FormatMethod;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The times of a run as a table and a chart, and whether the answers agreed. The first engine is
 * Lara.
 */
final class Report {

  private static final List<String> COLOURS =
      List.of("#0b62a4", "#e08a1e", "#7a7a7a", "#b5368f", "#2a9d6a");

  private final List<String> engines;
  private final int cap;
  private final List<Integer> targeted;
  private final Map<Integer, Map<String, List<Contender.Run>>> runs = new TreeMap<>();
  private final Map<Integer, List<List<String>>> answers = new HashMap<>();
  private final Map<Integer, String> traffic = new HashMap<>();
  private final Map<String, Long> moved = new LinkedHashMap<>();

  /** The queries that no engine has answered. Small tables make some divide by zero. */
  private final Set<Integer> failures = new TreeSet<>();

  private final List<String> disagreements = new ArrayList<>();

  Report(List<String> engines, int cap, List<Integer> targeted) {
    this.targeted = targeted;
    this.engines = engines;
    this.cap = cap;
  }

  void add(int query, String engine, Contender.Run run) {
    runs.computeIfAbsent(query, unused -> new HashMap<>())
        .computeIfAbsent(engine, unused -> new ArrayList<>())
        .add(run);
  }

  /** Notes the rows that Lara read out of the stores, and those that it moved in all. */
  void addPlan(int query, String engine, Contender.Run explained) throws IOException {
    if (explained.rows().isPresent()) {
      JsonNode plan = new ObjectMapper().readTree(explained.rows().get().get(0).get(0));
      long read =
          plan.required("fragments")
              .valueStream()
              .filter(
                  fragment ->
                      !List.of("hub", "kernels").contains(fragment.required("site").asText()))
              .mapToLong(fragment -> fragment.required("actualRows").asLong())
              .sum();
      long shipped = plan.required("rowsShipped").asLong();
      moved.merge(engine, shipped, Long::sum);
      if (engine.equals(engines.get(0))) {
        traffic.put(query, format(" %,d | %,d |", read, shipped));
      }
    }
  }

  void check(int query, String engine, Contender.Run run) {
    if (run.failed() && engine.equals(engines.get(0))) {
      failures.add(query);
    } else if (run.rows().isPresent() && failures.remove(query)) {
      disagreements.add("Lara failed on Q" + query);
    }
    run.rows()
        .ifPresent(
            rows -> {
              List<List<String>> first = answers.computeIfAbsent(query, unused -> rows);
              // Rows that tie in the order may come either way, so each need only be among the
              // others.
              if (first.size() != rows.size()
                  || !IntStream.range(0, rows.size())
                      .allMatch(
                          i ->
                              same(first.get(i), rows.get(i))
                                  || first.stream().anyMatch(row -> same(row, rows.get(i))))) {
                disagreements.add(engine + " on Q" + query);
              }
            });
  }

  private static boolean same(List<String> a, List<String> b) {
    return IntStream.range(0, a.size())
        .allMatch(i -> a.get(i).strip().equals(b.get(i).strip()) || sameNumber(a.get(i), b.get(i)));
  }

  /** Engines round a quotient to different places, so fractions agree to the fewer digits. */
  private static boolean sameNumber(String a, String b) {
    try {
      BigDecimal x = new BigDecimal(a);
      BigDecimal y = new BigDecimal(b);
      double rounding = x.scale() == y.scale() ? 0 : x.ulp().max(y.ulp()).doubleValue();
      return x.subtract(y).abs().doubleValue()
          <= Math.max(rounding, x.scale() > 6 ? 1e-9 * x.abs().doubleValue() : 0);
    } catch (NumberFormatException text) {
      return false;
    }
  }

  boolean answersAgree() {
    return disagreements.isEmpty();
  }

  private boolean ran(int query, String engine) {
    return requireNonNull(runs.get(query)).containsKey(engine);
  }

  private Contender.Run median(int query, String engine) {
    List<Contender.Run> sorted =
        requireNonNull(requireNonNull(runs.get(query)).get(engine)).stream()
            .sorted(Comparator.comparingDouble(Contender.Run::seconds))
            .toList();
    return sorted.get(sorted.size() / 2);
  }

  String row(int query) {
    return engines.stream()
        .map(engine -> ran(query, engine) ? cell(median(query, engine)) : "")
        .collect(joining(" | ", "| " + query + " | ", " |" + traffic.getOrDefault(query, " | |")));
  }

  private String cell(Contender.Run run) {
    return run.failed()
        ? "failed"
        : run.rows().isEmpty() ? ">" + cap : String.format(Locale.ROOT, "%.2f", run.seconds());
  }

  String table() {
    StringBuilder table =
        new StringBuilder(
            "| Query | "
                + String.join(" | ", engines)
                + " | Rows Lara read | Rows Lara moved |\n|"
                + "---|".repeat(engines.size() + 3)
                + "\n");
    runs.keySet().forEach(query -> table.append(row(query)).append('\n'));
    table.append(
        "\n| Times faster than | Targeted queries | All | All that it finished | In total |\n|---|---|---|---|---|\n");
    for (String peer : engines.subList(1, engines.size())) {
      table.append(
          "| "
              + peer
              + " | "
              + ratio(peer, targeted::contains)
              + " | "
              + ratio(peer, query -> true)
              + " | "
              + ratio(peer, query -> median(query, peer).rows().isPresent())
              + " | "
              + totalRatio(peer)
              + " |\n");
    }
    table.append("\n| Engine | Rows moved by the queries that it finished |\n|---|---|\n");
    moved.forEach((engine, rows) -> table.append(format("| %s | %,d |%n", engine, rows)));
    table.append(summary());
    failures.forEach(query -> table.append("No engine answered Q" + query + ".\n"));
    return table
        .append(
            answersAgree()
                ? "\nAll answers agree.\n"
                : "\nAnswers differ: " + String.join(", ", disagreements) + "\n")
        .toString();
  }

  private String summary() {
    ToDoubleFunction<Integer> own = query -> median(query, engines.get(0)).seconds();
    String total =
        format("%nLara took %.1f s in all.%n", runs.keySet().stream().mapToDouble(own).sum());
    ToDoubleFunction<Integer> overBest =
        query ->
            own.applyAsDouble(query)
                / engines.stream()
                    .skip(1)
                    .filter(peer -> ran(query, peer) && !median(query, peer).failed())
                    .mapToDouble(peer -> median(query, peer).seconds())
                    .min()
                    .orElse(Double.POSITIVE_INFINITY);
    int worst = Collections.max(runs.keySet(), Comparator.comparingDouble(overBest));
    return engines.size() == 1
        ? total
        : total
            + format(
                "At worst, on Q%d, it took %.2f times as long as the best of the others.%n",
                worst, overBest.applyAsDouble(worst));
  }

  /**
   * The geometric mean of the peer's time over Lara's. A query that the peer failed is left out.
   */
  private String ratio(String peer, Predicate<Integer> counted) {
    OptionalDouble mean =
        runs.keySet().stream()
            .filter(query -> ran(query, peer))
            .filter(counted)
            .filter(query -> !median(query, peer).failed())
            .mapToDouble(
                query ->
                    Math.log(
                        median(query, peer).seconds() / median(query, engines.get(0)).seconds()))
            .average();
    return mean.isEmpty() ? "" : String.format(Locale.ROOT, "%.2f", Math.exp(mean.getAsDouble()));
  }

  /** The peer's time over Lara's, each summed over the queries that the peer did not fail. */
  private String totalRatio(String peer) {
    List<Integer> counted =
        runs.keySet().stream()
            .filter(query -> ran(query, peer) && !median(query, peer).failed())
            .toList();
    ToDoubleFunction<String> total =
        engine -> counted.stream().mapToDouble(query -> median(query, engine).seconds()).sum();
    return counted.isEmpty()
        ? ""
        : format("%.2f", total.applyAsDouble(peer) / total.applyAsDouble(engines.get(0)));
  }

  /** Bars on a logarithmic scale from 0.1 s to the cap. */
  String chart() {
    int bar = 8;
    int group = bar * (engines.size() + 1);
    int width = Math.max(60 + group * runs.size(), 60 + 130 * engines.size());
    ToDoubleFunction<Double> top =
        seconds -> 270 - 230 * Math.log(Math.max(0.101, seconds) * 10) / Math.log(cap * 10.0);
    StringBuilder svg =
        new StringBuilder(
            format(
                "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='295' font-family='sans-serif' font-size='11'>%n<rect width='100%%' height='100%%' fill='white'/>%n",
                width));
    for (String seconds : List.of("0.1", "1", "10", String.valueOf(cap))) {
      double y = top.applyAsDouble(Double.valueOf(seconds));
      svg.append(
          format(
              "<path d='M45 %.0fH%d' stroke='#ddd'/><text x='40' y='%.0f' text-anchor='end'>%s s</text>%n",
              y, width - 10, y + 4, seconds));
    }
    for (int e = 0; e < engines.size(); e++) {
      String colour = COLOURS.get(e % COLOURS.size());
      svg.append(
          format(
              "<text x='%d' y='20' fill='%s' font-weight='bold'>%s</text>%n",
              50 + 130 * e, colour, engines.get(e)));
      int x = 50;
      for (int query : runs.keySet()) {
        String engine = engines.get(e);
        double y =
            !ran(query, engine) || median(query, engine).failed()
                ? 270
                : top.applyAsDouble(median(query, engine).seconds());
        svg.append(
            format(
                "<rect x='%d' y='%.0f' width='%d' height='%.0f' fill='%s'/>",
                x + bar * e, y, bar - 1, 270 - y, colour));
        svg.append(e == 0 ? format("<text x='%d' y='285'>Q%d</text>%n", x, query) : "\n");
        x += group;
      }
    }
    return svg.append("</svg>\n").toString();
  }

  @FormatMethod
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
