package dev.lara.optimizer;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Resources;
import dev.lara.algebra.Lifter;
import dev.lara.algebra.Printer;
import dev.lara.algebra.rows.CommuteExt;
import dev.lara.algebra.rows.FuseExt;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.PruneColumns;
import dev.lara.algebra.rows.PushFilter;
import dev.lara.algebra.rows.PushLimit;
import dev.lara.algebra.rows.Rewriter;
import dev.lara.algebra.rows.Rule;
import dev.lara.algebra.rows.Tidying;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.sql.rewrite.DecorrelateExists;
import dev.lara.sql.rewrite.DecorrelateScalar;
import dev.lara.sql.rewrite.DistinctBeforeSetOperation;
import dev.lara.sql.rewrite.ImplyFilters;
import dev.lara.sql.rewrite.JoinDistinctKeys;
import dev.lara.sql.rewrite.JoinListedRows;
import dev.lara.sql.rewrite.KeepUnmatchedRows;
import dev.lara.sql.rewrite.SumBeforeRollup;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs {@code row-rules.txt}: each rule that always pays, alone, on a plan that it rewrites and on
 * one for each of its guards.
 */
class RowRulesTest {
  private static final Pattern CLAIM = Pattern.compile("(?m)^([+-]) (\\w+): (.*)\\n(.*)$");

  /** What brings a bound query into the form in which a rule meets it. */
  private static final List<Rule> PREPARING =
      List.of(new FuseExt(), new CommuteExt(), new DecorrelateExists(), new PushFilter());

  private static final List<Rule> RULES =
      Nodes.concat(
          Tidying.RULES,
          List.of(
              new PruneColumns(),
              new PushLimit(),
              new ImplyFilters(),
              new JoinDistinctKeys(),
              new SumBeforeRollup(),
              new DistinctBeforeSetOperation(),
              new KeepUnmatchedRows(),
              new DecorrelateExists(),
              new DecorrelateScalar()));

  static Stream<Arguments> claims() throws IOException {
    return CLAIM
        .matcher(Resources.toString(Resources.getResource("row-rules.txt"), StandardCharsets.UTF_8))
        .results()
        .map(it -> Arguments.of(it.group(2), it.group(1).equals("+"), it.group(3), it.group(4)));
  }

  @ParameterizedTest(name = "{0}: {2}")
  @MethodSource("claims")
  void holds(String name, boolean fires, String why, String sql) {
    Rule rule = RULES.stream().filter(it -> it.name().equals(name)).findFirst().orElseThrow();
    Plan before = new Rewriter(preparing(rule), MadeUp.newLog()).rewrite(MadeUp.bound(sql));
    Plan after = Rewriter.once(rule, before, MadeUp.newLog());
    assertThat(!after.equals(before))
        .as(() -> why + ": " + Printer.print(Lifter.lift(before)))
        .isEqualTo(fires);
    if (fires) {
      assertThat(MadeUp.rows(after)).isEqualTo(MadeUp.rows(before));
    }
  }

  private static List<Rule> preparing(Rule rule) {
    return PREPARING.stream().takeWhile(other -> !other.name().equals(rule.name())).toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "(shop = %d AND qty = %d) | 60 | true",
        "qty = %2$d | 60 | true",
        "(shop = %d AND qty = %d) | 9 | false",
        "(shop = %d AND qty > %d) | 60 | false",
        "(shop = %d AND qty = %d) OR item = 1 | 60 | false"
      })
  void aLongOrOfEqualitiesIsAList(String branch, int branches, boolean fires) {
    String condition =
        IntStream.range(0, branches)
            .mapToObj(n -> branch.formatted(n % 4, n / 3))
            .collect(joining(" OR "));
    Plan before = MadeUp.bound("SELECT id FROM a.sale WHERE " + condition);
    Plan after = Rewriter.once(new JoinListedRows(), before, MadeUp.newLog());
    assertThat(!after.equals(before)).isEqualTo(fires);
    assertThat(MadeUp.rows(after)).isNotEmpty().isEqualTo(MadeUp.rows(before));
  }

  @Test
  void aPushedSumOverflowsOnNoRow() {
    String huge = "(VALUES (3, 5), (999, 2000000000)) AS s(id, q)";
    for (String test :
        List.of(
            "s.q + s.q > 0",
            "s.q * s.q * s.q IN (125, 7)",
            "(s.q * 2) % 5 = 0",
            "abs(-s.q - s.q) > 0")) {
      Plan bound =
          MadeUp.bound(
              "SELECT s.q FROM "
                  + huge
                  + " JOIN (VALUES (3)) AS i(id) ON i.id = s.id WHERE "
                  + test);
      Plan pushed = new Rewriter(List.of(new PushFilter()), MadeUp.newLog()).rewrite(bound);
      Plan filtered = Plans.find(pushed, Plan.Join.class).get(0).left();
      assertThat(filtered).isInstanceOf(Plan.Filter.class);
      assertThat(MadeUp.rows(filtered)).contains("[3.0, 5.0]");
    }
  }
}
