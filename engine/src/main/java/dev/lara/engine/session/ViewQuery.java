package dev.lara.engine.session;

import com.google.common.hash.Hashing;
import dev.lara.adapter.Execution;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.rows.Nodes;
import dev.lara.catalog.Materialization;
import dev.lara.catalog.MaterializedViews;
import dev.lara.catalog.Namespace;
import dev.lara.data.ValueText;
import dev.lara.engine.query.Settings;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.statement.Text;
import dev.lara.optimizer.reuse.MaterializedView;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.nio.charset.StandardCharsets;
import java.time.ZoneId;
import java.util.Optional;
import java.util.Set;

/**
 * A materialized view's query, bound under the view's own names, rights and time zone.
 *
 * @param expression its algebra, if it is one step whose rows depend only on its tables
 */
record ViewQuery(PlannedQuery query, Optional<LaraRel> expression) {
  static ViewQuery bind(
      Text text, Namespace names, ZoneId zone, Context context, Execution execution) {
    Settings own = context.settings().query();
    Settings settings = new Settings(true, Set.of(), Optional.empty(), zone, own.maxIterations());
    PlannedQuery query =
        PlannedQuery.of(
            text.start(),
            () ->
                context
                    .runner()
                    .get()
                    .prepare(text.content(), context.system().addTo(names), settings));
    if (!query.parameterTypes().isEmpty()) {
      throw new LaraException(ErrorKind.UNSUPPORTED, "a view cannot have parameters")
          .at(text.start());
    }
    return new ViewQuery(
        query,
        query.expression(execution).filter(found -> MaterializedView.isRepeatable(found.plan())));
  }

  static ViewQuery of(
      String name,
      Materialization view,
      MaterializedViews views,
      Context context,
      Execution execution) {
    return bind(
        new Text(view.query(), Position.START),
        views.definition(name).scope(),
        view.timeZone(),
        context,
        execution);
  }

  /**
   * Differs if the text has come to mean another plan, as when a view under it is replaced or a
   * column changes its type. The stored rows then answer no query until the next refresh.
   */
  String fingerprint() {
    return expression
        .map(
            found -> {
              // An array of bytes has no text of its own.
              Plan plan =
                  Plans.rewriteExprs(
                      found.plan(),
                      expr ->
                          expr instanceof Expr.Literal constant && constant.value() != null
                              ? new Expr.Literal(
                                  ValueText.format(constant.value()), constant.type())
                              : expr);
              String text =
                  plan
                      + " "
                      + Nodes.tables(plan).stream().map(table -> table.header().columns()).toList();
              return Hashing.sha256().hashString(text, StandardCharsets.UTF_8).toString();
            })
        .orElse("");
  }
}
