package dev.lara.optimizer.explain;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;

/** EXPLAIN for programs to read. Its fields are a promise: add to them, and never rename one. */
final class JsonForm {
  private JsonForm() {}

  static String write(Explanation explanation) {
    ObjectNode root = JsonNodeFactory.instance.objectNode();
    explanation.destination().ifPresent(table -> root.put("destination", table));
    explanation.rules().forEach(root.putArray("rules")::add);
    root.put("planningMillis", explanation.planningTime().toMillis());
    if (explanation.analyzed()) {
      root.put("rowsShipped", explanation.rowsShipped());
    }
    ArrayNode expressions = root.putArray("expressions");
    ArrayNode notes = root.putArray("notes");
    ArrayNode fragments = root.putArray("fragments");
    for (int index = 0; index < explanation.steps().size(); index++) {
      Explanation.Step step = explanation.steps().get(index);
      for (Explanation.Expression expression : step.expressions()) {
        expressions
            .addObject()
            .put("step", index + 1)
            .put("before", expression.before())
            .put("after", expression.after());
      }
      for (Weighed alternative : step.alternatives()) {
        write(
            alternative, root.withArrayProperty("alternatives").addObject().put("step", index + 1));
      }
      step.notes().forEach(notes::add);
      for (Explanation.Piece piece : step.fragments()) {
        write(piece, fragments.addObject().put("step", index + 1));
      }
    }
    return root.toPrettyString();
  }

  private static void write(Explanation.Piece piece, ObjectNode node) {
    node.put("id", piece.id()).put("site", piece.site()).put("native", piece.nativeQuery());
    piece.inputs().forEach(node.putArray("inputs")::add);
    node.put("estimatedRows", Math.round(piece.estimatedRows()))
        .put("estimatedMillis", millis(piece.cost()));
    piece
        .actuals()
        .ifPresent(
            actuals ->
                node.put("actualRows", actuals.rows())
                    .put("actualBytes", actuals.bytes())
                    .put("rowsShipped", actuals.rowsShipped())
                    .put("runs", actuals.runs())
                    .put("startMillis", millis(actuals.start()))
                    .put("actualMillis", millis(actuals.time())));
  }

  private static void write(Weighed alternative, ObjectNode node) {
    node.put("expression", alternative.text()).put("site", alternative.site());
    alternative.laws().forEach(node.putArray("rules")::add);
    node.put("chosen", alternative.chosen())
        .put("estimatedMillis", millis(Duration.ofNanos((long) alternative.cost())));
    alternative
        .placedCost()
        .ifPresent(nanos -> node.put("placedMillis", millis(Duration.ofNanos(nanos.longValue()))));
  }

  private static double millis(Duration time) {
    return Math.round(time.toNanos() / 1e5) / 10.0;
  }
}
