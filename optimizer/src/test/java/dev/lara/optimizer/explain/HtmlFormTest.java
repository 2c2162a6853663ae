package dev.lara.optimizer.explain;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HtmlFormTest {
  private static final String HOSTILE = "</pre></svg><script>alert('{}')</script>\"&";

  private static Explanation.Piece piece(
      int id, String site, double expected, long rows, Integer... inputs) {
    Explanation.Actuals actuals =
        new Explanation.Actuals(
            1, rows, 0, rows, Duration.ofMillis(10L * (id - 1)), Duration.ofMillis(10));
    return new Explanation.Piece(
        id,
        site,
        "query of " + site,
        List.of(inputs),
        expected,
        Duration.ZERO,
        Optional.of(actuals));
  }

  private static String page(String text, Explanation.Piece... pieces) {
    Explanation.Step step =
        new Explanation.Step(
            text,
            List.of(new Explanation.Expression(text, text + "!")),
            List.of(),
            List.of(text),
            List.of(text),
            Duration.ZERO,
            List.of(pieces));
    return new Explanation(List.of(step), true).toHtml();
  }

  private static List<String> all(String pattern, String page) {
    return Pattern.compile(pattern).matcher(page).results().map(match -> match.group(1)).toList();
  }

  @Test
  void usersTextStaysText() {
    String hostile = page(HOSTILE, piece(1, HOSTILE, 1, 1));
    assertThat(all("<(/?\\w+)", hostile))
        .isEqualTo(all("<(/?\\w+)", page("plain", piece(1, "plain", 1, 1))));
    assertThat(hostile)
        .contains("&#60;script&#62;alert(&#39;{}&#39;)")
        .doesNotContain("<script", "src=", "url(");
  }

  @Test
  void thePictureShowsSitesRowsEstimatesAndTimes() {
    String page =
        page(
            "",
            piece(1, "a", 5, 5),
            piece(2, "b", 7, 90_000),
            piece(3, "a", 9, 9),
            piece(4, "hub", 1, 1, 1, 2, 3));
    List<String> colours = all("class=\"node\"[^>]*--site:([^\"]+)", page);
    assertThat(colours.get(0)).isEqualTo(colours.get(2)).isNotIn(colours.get(1), colours.get(3));
    List<Double> widths =
        all("stroke-width=\"([^\"]+)", page).stream().map(Double::valueOf).toList();
    assertThat(widths.get(1)).isGreaterThan(5 * widths.get(0));
    assertThat(all("class=\"off\"[^>]*>([^<]+)", page)).containsExactly("expected 7 rows");
    assertThat(all("margin-left:([\\d.]+)%", page)).containsExactly("0.0", "25.0", "50.0", "75.0");
    assertThat(all("class=\"node\" href=\"#([^\"]+)", page))
        .hasSize(4)
        .isEqualTo(all("<section id=\"([^\"]+)", page));
  }

  @Test
  void nothingIsDrawnOverAnythingElse() {
    Random random = new Random(8);
    for (int round = 0; round < 200; round++) {
      List<Explanation.Piece> pieces = new ArrayList<>();
      for (int id = 1; id <= 8; id++) {
        Integer[] inputs =
            IntStream.range(1, id)
                .filter(unused -> random.nextInt(3) == 0)
                .boxed()
                .toArray(Integer[]::new);
        pieces.add(piece(id, "site", 1, 1, inputs));
      }
      PlanLayout layout = new PlanLayout(pieces);
      for (Explanation.Piece piece : pieces) {
        assertThat(pieces)
            .filteredOn(other -> other.id() != piece.id() && layout.top(other) == layout.top(piece))
            .allMatch(
                other -> Math.abs(layout.middle(other) - layout.middle(piece)) > PlanLayout.WIDTH);
        assertThat(layout.edges())
            .filteredOn(
                edge ->
                    layout.top(edge.to()) < layout.top(piece)
                        && layout.top(piece) < layout.top(edge.from()))
            .allMatch(
                edge ->
                    Math.abs(edge.lane().orElseThrow() - layout.middle(piece))
                        > PlanLayout.WIDTH / 2.0);
      }
    }
  }
}
