package dev.lara.it.optimizer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.engine.query.QueryContext;
import dev.lara.it.harness.RowComparer;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.Sql;
import dev.lara.it.harness.TestLara;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs {@code optimizer/rules.txt}: each rule where it must fire, and where each of its guards must
 * stop it.
 */
class RulesTest {
  private static final Pattern CLAIM = Pattern.compile("(?m)^([+-]) (\\w+): (.*)\\n(.*)$");
  private static TestLara lara;

  record Claim(boolean fires, String rule, String why, String query) {
    @Override
    public String toString() {
      return rule + (fires ? " fires: " : " declines: ") + why;
    }
  }

  @BeforeAll
  static void open() {
    lara = Shops.open();
  }

  @AfterAll
  static void close() {
    lara.close();
  }

  static List<Claim> claims() throws IOException {
    try (InputStream in = RulesTest.class.getResourceAsStream("/optimizer/rules.txt")) {
      return CLAIM
          .matcher(new String(in.readAllBytes(), StandardCharsets.UTF_8))
          .results()
          .map(
              found ->
                  new Claim(
                      found.group(1).equals("+"), found.group(2), found.group(3), found.group(4)))
          .toList();
    }
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("claims")
  void holds(Claim claim) {
    assertThat(lara.explain(claim.query).rules().contains(claim.rule))
        .as(() -> (String) lara.query("EXPLAIN " + claim.query).single())
        .isEqualTo(claim.fires);
    Rows rows = lara.queryBothWays(claim.query);
    if (claim.fires) {
      lara.execute("SET disabled_rules = '" + claim.rule + "'");
      try {
        assertThat(lara.explain(claim.query).rules()).doesNotContain(claim.rule);
        RowComparer.assertSame(
            rows.values(), lara.query(claim.query).values(), Sql.isOrdered(claim.query));
      } finally {
        lara.execute("SET disabled_rules = ''");
      }
    }
  }

  @Test
  void everyRuleHasBothKindsOfClaimAndIsInTheManual() throws IOException {
    String manual =
        Files.readString(Path.of(System.getProperty("lara.root"), "docs", "optimizer.md"));
    // UseCluster needs a cluster, so its claims are tests in spark-tests.
    // ReadView needs a view, which would answer the other claims. Its own are in ReadViewTest.
    // Only a run decides on the others, so theirs are in LoopWorkTest and PlacementTest.
    List<String> elsewhere =
        List.of("UseCluster", "ReadView", "BindLoopOnce", "ReuseIndex", "CorrectEstimates");
    List<String> local =
        QueryContext.ruleNames().stream().filter(rule -> !elsewhere.contains(rule)).toList();
    assertThat(claims()).filteredOn(Claim::fires).extracting(Claim::rule).containsAll(local);
    assertThat(claims())
        .filteredOn(claim -> !claim.fires)
        .extracting(Claim::rule)
        .containsAll(local);
    assertThat(QueryContext.ruleNames()).allMatch(rule -> manual.contains("`" + rule + "`"));
  }
}
