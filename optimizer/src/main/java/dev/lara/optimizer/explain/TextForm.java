package dev.lara.optimizer.explain;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * EXPLAIN for people to read: the expression, the laws, and a tree of fragments, in 100 columns.
 */
final class TextForm {
  private static final int WIDTH = 100;
  private static final String HANGING = " ".repeat(10);

  /** Deeper fragments are indented no further, so that their queries keep room. */
  private static final int DEEPEST_INDENT = 36;

  /** A long IN list would bury the plan. The JSON form has every query whole. */
  private static final int LONGEST_TEXT = 4000;

  private final Explanation explanation;
  private final List<String> lines = new ArrayList<>();

  TextForm(Explanation explanation) {
    this.explanation = explanation;
  }

  String write() {
    explanation.destination().ifPresent(table -> wrap("Writes    ", HANGING, table));
    explanation.steps().forEach(this::step);
    lines.add(explanation.summary());
    return String.join("\n", lines);
  }

  private void step(Explanation.Step step) {
    if (!step.title().isEmpty()) {
      wrap("== ", "   ", step.title());
    }
    for (Explanation.Expression expression : step.expressions()) {
      wrap("Lara      ", HANGING, expression.before());
      if (!expression.after().equals(expression.before())) {
        wrap("  became  ", HANGING, expression.after());
      }
    }
    if (!step.rules().isEmpty()) {
      wrap("Laws      ", HANGING, String.join(", ", step.rules()));
    }
    for (Weighed alternative : step.alternatives()) {
      wrap("Weighed   ", HANGING, alternative.summary() + ":");
      wrap(HANGING + "  ", HANGING + "  ", alternative.text());
    }
    step.notes().forEach(note -> wrap("Note      ", HANGING, note));
    lines.add("");
    if (!step.fragments().isEmpty()) {
      Map<Integer, Explanation.Piece> byId = new HashMap<>();
      step.fragments().forEach(piece -> byId.put(piece.id(), piece));
      tree(step.fragments().get(step.fragments().size() - 1), "", "", byId, new HashSet<>());
      lines.add("");
    }
  }

  private void tree(
      Explanation.Piece piece,
      String branch,
      String indent,
      Map<Integer, Explanation.Piece> byId,
      Set<Integer> shown) {
    String name = "#" + piece.id() + " " + piece.site();
    if (!shown.add(piece.id())) {
      lines.add(branch + name + " (as above)");
      return;
    }
    List<Explanation.Piece> inputs =
        piece.inputs().stream().flatMap(id -> Stream.ofNullable(byId.get(id))).toList();
    String margin = indent + (inputs.isEmpty() ? "   " : "|  ");
    wrap(branch, margin, name + "  " + Figures.of(piece));
    piece.nativeQuery().lines().forEach(line -> wrap(margin, margin + "  ", line));
    String base = indent.length() > DEEPEST_INDENT ? indent.substring(0, DEEPEST_INDENT) : indent;
    for (int i = 0; i < inputs.size(); i++) {
      tree(
          inputs.get(i),
          base + "+- ",
          base + (i == inputs.size() - 1 ? "   " : "|  "),
          byId,
          shown);
    }
  }

  private void wrap(String first, String following, String text) {
    String rest = text.length() > LONGEST_TEXT ? text.substring(0, LONGEST_TEXT) + " ..." : text;
    String margin = first;
    while (margin.length() + rest.length() > WIDTH) {
      int room = WIDTH - margin.length();
      int blank = rest.lastIndexOf(' ', room);
      int end = blank > room / 4 ? blank : room;
      lines.add(margin + rest.substring(0, end));
      rest = rest.substring(end).stripLeading();
      margin = following;
    }
    lines.add(margin + rest);
  }
}
