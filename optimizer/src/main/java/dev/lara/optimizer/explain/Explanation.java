package dev.lara.optimizer.explain;

import dev.lara.algebra.rows.Nodes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * How a statement runs.
 *
 * @param steps one for a query; for a program, one for each table or scalar that it computes
 * @param analyzed whether the statement was run, so that its fragments have actual figures
 * @param destination the table that the statement writes its rows to, with its store
 */
public record Explanation(List<Step> steps, boolean analyzed, Optional<String> destination) {
  /** Of a statement that only reads. */
  public Explanation(List<Step> steps, boolean analyzed) {
    this(steps, analyzed, Optional.empty());
  }

  /** An expression of the algebra, as it was written and as the laws left it. */
  public record Expression(String before, String after) {}

  /**
   * One placed plan.
   *
   * @param title what it computes; empty for a statement's only step
   * @param notes why work stayed on the hub, and what changed at run time
   * @param fragments each after those that it reads
   */
  public record Step(
      String title,
      List<Expression> expressions,
      List<Weighed> alternatives,
      List<String> rules,
      List<String> notes,
      Duration planningTime,
      List<Piece> fragments) {}

  /**
   * A fragment.
   *
   * @param inputs the ids of the fragments of this step, and of the held tables, that it reads
   * @param cost the time that the optimizer expects, with its charge for rows that move
   */
  public record Piece(
      int id,
      String site,
      String nativeQuery,
      List<Integer> inputs,
      double estimatedRows,
      Duration cost,
      Optional<Actuals> actuals) {}

  /**
   * What a fragment did, summed over all the times that it ran.
   *
   * @param rowsShipped the rows that it was sent and that it gave, unless it ran on the hub
   * @param start when it first began, from the start of the statement
   */
  public record Actuals(
      long runs, long rows, long bytes, long rowsShipped, Duration start, Duration time) {}

  public Explanation writingTo(
      String table, String store, String statement, boolean inStore, Optional<Actuals> actuals) {
    List<Step> all = new ArrayList<>(steps);
    Step last =
        all.isEmpty()
            ? new Step("", List.of(), List.of(), List.of(), List.of(), Duration.ZERO, List.of())
            : all.remove(all.size() - 1);
    Optional<Piece> query = last.fragments.stream().reduce((first, second) -> second);
    List<Piece> kept = inStore ? List.of() : last.fragments;
    Piece write =
        new Piece(
            kept.stream().mapToInt(Piece::id).max().orElse(0) + 1,
            store,
            statement,
            inStore ? List.of() : query.stream().map(Piece::id).toList(),
            query.map(Piece::estimatedRows).orElse(0.0),
            query.filter(unused -> inStore).map(Piece::cost).orElse(Duration.ZERO),
            actuals);
    all.add(
        new Step(
            last.title,
            last.expressions,
            last.alternatives,
            last.rules,
            inStore ? List.of() : last.notes,
            last.planningTime,
            Nodes.concat(kept, List.of(write))));
    return new Explanation(all, actuals.isPresent(), Optional.of(table));
  }

  /** With what was decided for the statement as a whole, which its first step shows. */
  public Explanation after(List<String> rules, List<String> notes, Duration planningTime) {
    List<Step> all = new ArrayList<>(steps);
    if (!all.isEmpty()) {
      Step first = all.get(0);
      all.set(
          0,
          new Step(
              first.title,
              first.expressions,
              first.alternatives,
              Stream.concat(rules.stream(), first.rules.stream()).distinct().toList(),
              Nodes.concat(notes, first.notes),
              planningTime.plus(first.planningTime),
              first.fragments));
    }
    return new Explanation(all, analyzed, destination);
  }

  /** Without the alternatives that were weighed, which only VERBOSE shows. */
  public Explanation brief() {
    return new Explanation(
        steps.stream()
            .map(
                it ->
                    new Step(
                        it.title,
                        it.expressions,
                        List.of(),
                        it.rules,
                        it.notes,
                        it.planningTime,
                        it.fragments))
            .toList(),
        analyzed,
        destination);
  }

  public List<String> rules() {
    return steps.stream().flatMap(step -> step.rules.stream()).distinct().toList();
  }

  public Duration planningTime() {
    return steps.stream().map(Step::planningTime).reduce(Duration.ZERO, Duration::plus);
  }

  /** Every row that crossed between sites in either direction, keys included. */
  public long rowsShipped() {
    return steps.stream()
        .flatMap(step -> step.fragments.stream())
        .flatMap(piece -> piece.actuals.stream())
        .mapToLong(Actuals::rowsShipped)
        .sum();
  }

  String summary() {
    String shipped = analyzed ? " Shipped " + Figures.rows((double) rowsShipped()) + "." : "";
    return "Planned in " + Figures.time(planningTime()) + "." + shipped;
  }

  public String toHtml() {
    return new HtmlForm(this).write();
  }

  public String toText() {
    return new TextForm(this).write();
  }

  public String toJson() {
    return JsonForm.write(this);
  }
}
