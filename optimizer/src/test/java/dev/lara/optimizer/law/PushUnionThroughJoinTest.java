package dev.lara.optimizer.law;

import static dev.lara.optimizer.law.LawCheck.declines;
import static dev.lara.optimizer.law.LawCheck.fires;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Printer;
import dev.lara.optimizer.MadeUp;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PushUnionThroughJoinTest {
  private static final Function<LawContext, Law> LAW = PushUnionThroughJoin::new;
  private static final String SALES = " FROM a.sale s JOIN b.item i ON i.id = s.item";
  private static final String TIMES = "operator times(a, b) := a * b is annihilator 0, %s; ";

  @Test
  void sumsSalesBeforeTheyMeetTheirItems() {
    fires(LAW, "SELECT i.kind, sum(s.qty * i.weight)" + SALES + " GROUP BY i.kind")
        .contains("(a.sale(item; v) union[+] E(item)) join[*] b.item(item, kind; v)");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT count(*), count(s.shop), avg(s.qty), min(s.qty + i.weight)" + SALES,
        "SELECT sum(s.qty) FILTER (WHERE i.kind > 0), count(DISTINCT s.shop)" + SALES,
        "SELECT i.id, count(*), sum(s.qty) FROM b.item i LEFT JOIN a.sale s ON s.item = i.id GROUP BY 1",
        "a.m(i, j; v) join[*] b.n(j, k; v) union[+] E(i)",
        "a.w(i, j; v) join[*] b.w(j, k; v) union[+] E(i)",
        "a.two(i, j; v, u) join[*] b.two(j, k; v, u) union[+] E(i)",
        "map(a.m(i, j; v) join[*] b.n(j, k; v); v := 2 * v) union[+] E(i)",
        "map(a.m(i, j; x) join b.n(j, k; y); x) union[+] E(i)",
        "a.m(i, j; 1.0) join[*] b.n(j, k; 1.0) union[+] E(i)",
        "a.m as (i, j; v = inf) join[+] b.n as (i, j; v = inf)(j, k; v) union[min] E(i)",
        "{ i; v := sum(x * y) | a.m(i, j; x), b.n(j, k; y) }"
      })
  void servesBothLanguages(String text) {
    fires(LAW, text).containsPattern("E\\((item|j)[^)]*\\)\\)");
  }

  @Test
  void theSumMustShrinkTheRows() {
    declines(
        LAW, "SELECT t.shop, sum(s.qty) FROM a.sale s JOIN b.sale t ON t.id = s.id GROUP BY 1");
  }

  @Test
  void theFoldMustNotDependOnOrder() {
    declines(LAW, "a.m(i, j; v) join[*] b.n(j, k; v) union[last] E(i)");
  }

  @Test
  void aUsersProductMustBeDeclaredToDistributeAndToRegroup() {
    String product = "a.m(i, j; v) join[times] b.n(j, k; v) union[plus] E(i)";
    String plus = "operator plus(a, b) := a + b is associative, commutative, identity 0; ";
    LaraRel declared =
        MadeUp.algebra(
            plus + TIMES.formatted("associative, commutative, distributes over plus") + product);
    assertThat(LawCheck.rewrites(LAW.apply(LawCheck.contextFor(declared)), declared))
        .singleElement()
        .satisfies(it -> assertThat(Printer.print(it.after())).contains("union[plus] E(j)"));
    declines(LAW, plus + TIMES.formatted("associative, commutative") + product);
    declines(LAW, plus + TIMES.formatted("commutative, distributes over plus") + product);
    declines(
        LAW,
        plus
            + TIMES.formatted("associative, commutative, distributes over plus")
            + product.replace("a.m", "a.w").replace("b.n", "b.w"));
  }

  @Test
  void theFactorsOfAGreatestProductStayKeys() {
    fires(LAW, "SELECT max(s.qty * i.weight)" + SALES).contains("E(item, qty)");
  }

  @Test
  void floatingSummandsStayKeysWhileTheyCouldBeOppositeInfinities() {
    fires(LAW, "SELECT min(s.qty::double + i.weight::double)" + SALES).contains("E(item, qty)");
  }

  @Test
  void aDivisionWaitsForTheJoinThatDropsItsZeros() {
    fires(LAW, "SELECT sum(6 / s.item)" + SALES + " AND i.id > 0").contains("E(item)");
  }

  @Test
  void aLeftJoinInsideOneStoreIsLeftToThatStore() {
    declines(
        LAW,
        "SELECT r.id, count(*) FROM a.refund r LEFT JOIN a.sale s ON s.item = r.id GROUP BY 1");
  }
}
