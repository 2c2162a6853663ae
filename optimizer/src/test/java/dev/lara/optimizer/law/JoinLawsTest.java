package dev.lara.optimizer.law;

import static dev.lara.optimizer.law.LawCheck.declines;
import static dev.lara.optimizer.law.LawCheck.fires;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.optimizer.MadeUp;
import java.util.List;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

/** The laws that reorder joins, distribute and factor them, and decompose their sums. */
class JoinLawsTest {
  private static final String PARTS = "(SELECT * FROM a.sale UNION ALL SELECT * FROM b.sale) s";

  @Nested
  class Reorder {
    @Test
    void tablesOfOneStoreMeetFirst() {
      fires(
              ReorderJoins::new,
              "SELECT s.id, i.kind FROM a.sale s, b.item i, a.refund r WHERE s.item = i.id AND r.id = s.id")
          .containsSubsequence("a.sale", "a.refund", "b.item");
    }

    @Test
    void productsStayInTheirWrittenOrder() {
      fires(ReorderJoins::new, "a.m(i, j; v) join[/] b.n(j, k; v) join[/] a.y(i; v)")
          .containsSubsequence("a.m", "a.y", "b.n");
    }

    @Test
    void theBestOrderIsNotOfferedAgain() {
      declines(
          ReorderJoins::new,
          "SELECT s.id, i.kind FROM a.sale s, a.refund r, b.item i WHERE s.item = i.id AND r.sale = s.id");
    }

    @Test
    void aDivisionWaitsForTheJoinsThatCameBeforeIt() {
      fires(
              ReorderJoins::new,
              "SELECT s.id FROM a.sale s JOIN b.item i ON i.id = s.item AND i.id > 0"
                  + " JOIN a.refund r ON r.id = s.id AND r.amount / s.item < 9")
          .containsSubsequence("a.refund", "b.item", "amount / item");
    }
  }

  @Nested
  class Distribute {
    private static final String JOIN = "SELECT s.id FROM " + PARTS + " JOIN %s i ON i.id = s.item";

    @Test
    void eachPartIsJoinedByItself() {
      fires(DistributeJoinOverUnion::new, JOIN.formatted("b.item"))
          .containsSubsequence("a.sale", "b.item", "union[all]", "b.sale", "b.item");
      fires(DistributeJoinOverUnion::new, JOIN.formatted("b.item").replace("s.id", "count(*)"));
      fires(
          DistributeJoinOverUnion::new,
          JOIN.formatted("b.item").replace("s.id", "i.kind").replace("JOIN", "LEFT JOIN"));
    }

    @Test
    void thePartsMustLieInSeveralStores() {
      declines(DistributeJoinOverUnion::new, JOIN.formatted("b.item").replace("b.sale", "a.sale"));
    }

    @Test
    void theOtherSideMustBeTheSameEachTime() {
      declines(DistributeJoinOverUnion::new, JOIN.formatted("(SELECT * FROM b.item LIMIT 3)"));
      declines(
          DistributeJoinOverUnion::new,
          JOIN.formatted("(SELECT * FROM b.item WHERE random() < 0.5)"));
    }

    @Test
    void theOtherSideMustNotBeInPartsToo() {
      declines(DistributeJoinOverUnion::new, JOIN.formatted("(SELECT id FROM " + PARTS + ")"));
    }

    @Test
    void aJoinWhoseDefaultsDoNotAnnihilateIsNoJoinOfParts() {
      LaraRel table = MadeUp.algebra("a.m").operands().get(0);
      LaraRel parts =
          LaraExt.as(
              MadeUp.algebra("SELECT * FROM a.p UNION ALL SELECT * FROM b.n"), table.shape());
      for (String operator : List.of("*", "+")) {
        LaraRel join =
            MadeUp.algebra("a.m join[" + operator + "] a.p")
                .operands()
                .get(0)
                .withOperands(List.of(table, parts));
        assertThat(new DistributeJoinOverUnion(LawCheck.contextFor(join)).rewrite(join).isPresent())
            .isEqualTo(operator.equals("*"));
      }
    }

    @Test
    void thePartsMustNotBeTheOptionalSide() {
      declines(
          DistributeJoinOverUnion::new,
          "SELECT s.id FROM b.item i LEFT JOIN " + PARTS + " ON i.id = s.item");
      declines(DistributeJoinOverUnion::new, JOIN.formatted("b.item").replace("JOIN", "FULL JOIN"));
    }
  }

  @Nested
  class Factor {
    private static final String SIDES =
        "SELECT s.qty FROM a.sale s JOIN a.refund x ON x.id = s.shop UNION ALL ";
    private static final String SECOND =
        "SELECT s.qty FROM a.sale s JOIN b.item x ON x.id = s.shop";

    @Test
    void aCommonTableIsJoinedOnce() {
      fires(FactorJoinOutOfUnion::new, SIDES + SECOND).containsOnlyOnce("a.sale");
      fires(FactorJoinOutOfUnion::new, "(a.m join[*] kv.x) union[+] (a.m join[*] a.y)")
          .containsOnlyOnce("a.m");
    }

    @Test
    void theFactoredJoinHasNoRepeatedKeyForAnotherLawToSum() {
      String side = "filter((kv.x union[+] kv.x) join[*] %s; sqrt(abs(v)) > 0.5)";
      LaraRel query =
          MadeUp.algebra(side.formatted("a.m") + " union[max] " + side.formatted("a.p"));
      LaraRel factored =
          LawCheck.rewrites(new FactorJoinOutOfUnion(LawCheck.contextFor(query)), query)
              .findFirst()
              .orElseThrow()
              .after();
      assertThat(LawCheck.rewrites(new PullUnionOutOfJoin(LawCheck.contextFor(factored)), factored))
          .isNotEmpty()
          .allSatisfy(LawCheck.Rewrite::assertSameRows);
    }

    @Test
    void oneOperandMustBeTheSame() {
      declines(FactorJoinOutOfUnion::new, SIDES + SECOND.replace("a.sale", "b.sale"));
    }

    @Test
    void theJoinsMustMatchTheSameKeys() {
      declines(FactorJoinOutOfUnion::new, SIDES + SECOND.replace("s.shop", "s.shop + 1"));
      declines(FactorJoinOutOfUnion::new, "(a.m join[*] kv.x) union[+] (a.m join[*] a.y(i; v))");
    }

    @Test
    void theJoinsMustHaveTheSameCondition() {
      String sides = SIDES.replace(" UNION", " AND s.qty <> x.id UNION") + SECOND + " AND s.qty ";
      fires(FactorJoinOutOfUnion::new, sides + "<> x.id");
      declines(FactorJoinOutOfUnion::new, sides + "> x.id");
    }

    @Test
    void theJoinsMustBeInnerOnes() {
      declines(FactorJoinOutOfUnion::new, "(a.m join[+] a.p) union[+] (a.m join[+] b.n)");
    }

    @Test
    void theOtherOperandsMustHaveTheSameTypes() {
      declines(FactorJoinOutOfUnion::new, "(a.m join[*] a.p) union[+] (a.m join[*] a.w)");
    }

    @Test
    void theJoinsMustMultiplyAlike() {
      declines(FactorJoinOutOfUnion::new, "(a.m join[*] kv.x) union[+] (a.m join[/] a.y)");
    }

    @Test
    void theExtsAboveMustBeTheSame() {
      declines(FactorJoinOutOfUnion::new, SIDES + SECOND.replace("s.qty", "s.qty + 1"));
      declines(
          FactorJoinOutOfUnion::new,
          "filter(a.m join[*] kv.x; v > 0) union[+] filter(a.m join[*] a.y; v > 1)");
    }

    @Test
    void eachSideMustKeepItsOwnRandomNumbers() {
      declines(
          FactorJoinOutOfUnion::new,
          (SIDES + SECOND).replace("a.sale", "(SELECT * FROM a.sale WHERE random() < 0.5)"));
    }
  }

  @Nested
  class Decompose {
    private static final String COUNTS =
        "SELECT m.j, count(DISTINCT m.i), max(n.v), bool_or(n.v > 0) FROM a.m m JOIN b.n n ON n.i = m.j";

    @Test
    void eachValueGetsItsOwnSum() {
      fires(DecomposeByValues::new, COUNTS + " GROUP BY 1")
          .contains("union[count distinct] E(j)", "union[max] E(j)");
      fires(
              DecomposeByValues::new,
              "a.two(i, j; v, u) join[*] b.two(j, k; v, u) union[v: +, u: max] E(i)")
          .contains("union[+] E(i)", "union[max] E(i)");
    }

    /** DuckDB's own search for common subplans gave wrong rows for the two parts of this one. */
    @Test
    void theHubKeepsLikeJoinsApart() {
      fires(
          DecomposeByValues::new,
          "filter(a.two; i <> j) join[*] b.two(i, k; v, u)"
              + " join[*] map(b.two; v := u, u := 2 * v)(k, j; v, u) union[+] E(i, j)");
    }

    @Test
    void theJoinMustMultiplyItsRows() {
      declines(DecomposeByValues::new, COUNTS + " AND n.j = m.i GROUP BY 1");
    }

    @Test
    void theJoinMustBeTheSameEachTime() {
      declines(
          DecomposeByValues::new,
          COUNTS.replace("a.m", "(SELECT * FROM a.m LIMIT 90000)") + " GROUP BY 1");
    }
  }
}
