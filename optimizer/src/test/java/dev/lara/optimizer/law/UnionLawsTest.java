package dev.lara.optimizer.law;

import static dev.lara.optimizer.law.LawCheck.declines;
import static dev.lara.optimizer.law.LawCheck.fires;

import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The laws of union alone: regrouping, filtering, dropping values, and idempotence. */
class UnionLawsTest {
  private static final String BOTH =
      " FROM (SELECT * FROM a.sale UNION ALL SELECT * FROM b.sale) s";

  @Nested
  class Merge {
    @Test
    void makesOneUnionOfAllSides() {
      fires(MergeUnions::new, "(a.m union[+] b.n) union[+] a.p").containsOnlyOnce("union[+]");
      fires(MergeUnions::new, "(a.w union[+] b.w) union[+] E(i)").containsOnlyOnce("union[+]");
    }

    @Test
    void theOperatorsMustBeTheSame() {
      declines(MergeUnions::new, "(a.m union[max] b.n) union[+] a.p");
    }

    @Test
    void theOperatorMustBeCommutative() {
      declines(MergeUnions::new, "(a.m union[last] b.n) union[last] E(i)");
    }

    @Test
    void theInnerDefaultMustBeTheIdentity() {
      declines(
          MergeUnions::new, "SELECT i, max(v) FROM LARA { a.m union[max] b.n } AS t GROUP BY i");
      declines(MergeUnions::new, "(a.m union[max] b.n) union[max] E(i)");
    }

    @ParameterizedTest
    @CsvSource({"sum(v), sum(v::bigint)", "max(v), max(-2 * v)"})
    void whatLiesBetweenMustBeLinear(String inner, String outer) {
      String sums =
          "SELECT i, %s FROM (SELECT i, j / 2, %s AS v FROM a.m GROUP BY 1, 2) t GROUP BY 1";
      fires(MergeUnions::new, sums.formatted(inner, inner));
      declines(MergeUnions::new, sums.formatted(outer, inner));
    }

    @Test
    void sqlsSumOfSumsIsOneSum() {
      fires(
              MergeUnions::new,
              "SELECT shop, sum(n) FROM (SELECT shop, item, sum(qty) AS n FROM a.sale GROUP BY 1, 2) t GROUP BY 1")
          .containsOnlyOnce("union");
    }
  }

  @Nested
  class PushThroughUnion {
    @Test
    void eachStoreSumsItsOwnSides() {
      fires(PushUnionThroughUnion::new, "a.m union[+] b.n union[+] a.p(i, k; v)");
      fires(
              PushUnionThroughUnion::new,
              "SELECT shop, count(*), avg(qty), min(qty)" + BOTH + " GROUP BY 1")
          .contains("E(shop)) union[all] (");
    }

    @Test
    void aCountOfNothingIsStillARow() {
      fires(PushUnionThroughUnion::new, "SELECT count(*), sum(qty)" + BOTH + " WHERE qty > 99");
    }

    @Test
    void theSidesMustLieInSeveralStores() {
      declines(PushUnionThroughUnion::new, "SELECT count(*)" + BOTH.replace("b.sale", "a.sale"));
    }

    @Test
    void someSumMustShrinkItsRows() {
      declines(PushUnionThroughUnion::new, "SELECT id, sum(qty)" + BOTH + " GROUP BY 1");
    }

    @Test
    void theFoldMustNotDependOnOrder() {
      declines(PushUnionThroughUnion::new, "a.m union[last] b.n(i, k; v)");
    }

    @Test
    void distinctValuesCannotBeCountedInParts() {
      declines(PushUnionThroughUnion::new, "SELECT count(DISTINCT qty)" + BOTH);
    }

    @Test
    void aProductOfWholeNumbersMightOverflowInOnePart() {
      String product = "%s as (i, j; v = 1) union[*] %s as (i, j; v = 1)(i, k; v)";
      fires(PushUnionThroughUnion::new, product.formatted("a.m", "b.n"));
      declines(PushUnionThroughUnion::new, product.formatted("a.w", "b.w"));
    }
  }

  @Nested
  class PushFilter {
    @Test
    void aTestOfKeysGoesToBothSides() {
      fires(PushFilterThroughUnion::new, "filter(a.m union[+] b.n(j, i; v); i = 1 and v > 0)")
          .startsWith("filter(filter(a.m(i, j; v); i = 1) union[+] filter(b.n(i, j; v); j = 1)");
    }

    @Test
    void aTestOfValuesStays() {
      declines(PushFilterThroughUnion::new, "filter(a.m union[+] b.n; v > i)");
    }

    @Test
    void aTestThatCanFailStays() {
      declines(
          PushFilterThroughUnion::new, "SELECT i, sum(v) FROM a.m GROUP BY i HAVING 6 % i = 0");
    }
  }

  @Nested
  class DropValues {
    @Test
    void aSideWhoseValuesNobodyReadsIsNotRead() {
      fires(DropUnusedValues::new, "map(a.m(i, j; x) union b.n(i, j; y); x)").doesNotContain("b.n");
    }

    @Test
    void aComprehensionDropsItsCountOfMatches() {
      fires(DropUnusedValues::new, "{ i; v := sum(x) | a.m(i, j; x) }").doesNotContain("#count");
    }

    @Test
    void theSupportReadsEveryValue() {
      declines(DropUnusedValues::new, "mapnz(a.m(i, j; x) union b.n(i, j; y); x := x + 1)");
    }

    @Test
    void aGroupThatSumsToZeroMustNotMatter() {
      declines(DropUnusedValues::new, "{ i; v := sum(x) + 1 | a.m(i, j; x) }");
    }
  }

  @Nested
  class Collapse {
    @Test
    void theGreaterOfEqualsIsEither() {
      fires(CollapseIdempotent::new, "a.m union[max] a.m").isEqualTo("a.m(i, j; v)");
      fires(CollapseIdempotent::new, "a.m join[min] a.m").isEqualTo("a.m(i, j; v)");
    }

    @Test
    void theOperatorMustBeIdempotent() {
      declines(CollapseIdempotent::new, "a.m union[+] a.m");
    }

    @Test
    void theSidesMustBeTheSame() {
      declines(CollapseIdempotent::new, "a.m union[max] a.p");
    }

    @Test
    void aScalarKeepsItsRow() {
      declines(CollapseIdempotent::new, "(a.m union[+] E()) union[max] (a.m union[+] E())");
    }
  }
}
