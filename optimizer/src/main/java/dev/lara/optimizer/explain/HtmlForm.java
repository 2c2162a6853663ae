package dev.lara.optimizer.explain;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Comparator;

/** EXPLAIN as one page, which has no script and loads nothing. */
final class HtmlForm {
  private static final String HEAD =
      """
      <!DOCTYPE html>
      <html lang="en">
      <head>
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
      <title>Lara plan</title>""";

  private final Explanation explanation;
  private final SiteColours colours;
  private final Markup page = new Markup();

  HtmlForm(Explanation explanation) {
    this.explanation = explanation;
    this.colours = new SiteColours(explanation);
  }

  String write() {
    page.add(HEAD);
    page.add("<style>\n" + styles() + "</style>\n</head>\n<body>");
    page.add("<h1>Lara plan</h1><p class=\"summary\">{}</p>", explanation.summary());
    explanation
        .destination()
        .ifPresent(table -> page.add("<dl><dt>Writes</dt><dd><code>{}</code></dd></dl>", table));
    for (int index = 0; index < explanation.steps().size(); index++) {
      step(explanation.steps().get(index), "step" + (index + 1) + "-");
    }
    page.add("</body>\n</html>");
    return page.toString();
  }

  private static String styles() {
    try (InputStream css = requireNonNull(HtmlForm.class.getResourceAsStream("plan.css"))) {
      return new String(css.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void step(Explanation.Step step, String anchor) {
    if (!step.title().isEmpty()) {
      page.add("<h2>{}</h2>", step.title());
    }
    if (!step.fragments().isEmpty()) {
      new PlanPicture(step, colours, anchor).write(page);
    }
    timeline(step, anchor);
    page.add("<dl>");
    for (Explanation.Expression expression : step.expressions()) {
      page.add("<dt>Lara</dt><dd><code>{}</code></dd>", expression.before());
      if (!expression.after().equals(expression.before())) {
        page.add("<dt>became</dt><dd><code>{}</code></dd>", expression.after());
      }
    }
    if (!step.rules().isEmpty()) {
      page.add("<dt>Laws</dt><dd>{}</dd>", String.join(", ", step.rules()));
    }
    for (Weighed other : step.alternatives()) {
      page.add("<dt>Weighed</dt><dd>{}: <code>{}</code></dd>", other.summary(), other.text());
    }
    step.notes().forEach(note -> page.add("<dt>Note</dt><dd>{}</dd>", note));
    page.add("</dl>");
    for (Explanation.Piece piece : step.fragments()) {
      page.add(
          "<section id=\"{}\" style=\"--site:{}\"><h3>#{} {} <small>{}</small></h3><pre>{}</pre></section>",
          anchor + piece.id(),
          colours.of(piece.site()),
          piece.id(),
          piece.site(),
          Figures.of(piece),
          piece.nativeQuery());
    }
  }

  /** All steps share one scale, from the start of the statement to the end of its last fragment. */
  private void timeline(Explanation.Step step, String anchor) {
    if (step.fragments().stream().allMatch(piece -> piece.actuals().isEmpty())) {
      return;
    }
    Duration end =
        explanation.steps().stream()
            .flatMap(any -> any.fragments().stream())
            .flatMap(piece -> piece.actuals().stream())
            .map(actuals -> actuals.start().plus(actuals.time()))
            .max(Comparator.naturalOrder())
            .orElseThrow();
    double percent = 100.0 / Math.max(1, end.toNanos());
    page.add("<div class=\"timeline\">");
    for (Explanation.Piece piece : step.fragments()) {
      piece
          .actuals()
          .ifPresent(
              actuals ->
                  page.add(
                      "<a href=\"#{}\">#{} {}</a><div class=\"track\"><div style=\"--site:{};margin-left:{}%;width:{}%\"></div></div><span>{}</span>",
                      anchor + piece.id(),
                      piece.id(),
                      piece.site(),
                      colours.of(piece.site()),
                      actuals.start().toNanos() * percent,
                      actuals.time().toNanos() * percent,
                      Figures.time(actuals.time())));
    }
    page.add(
        "<i></i><div class=\"axis\"><span>0</span><span>{}</span></div></div>", Figures.time(end));
  }
}
