package dev.lara.it.optimizer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.testkit.Tpch;
import dev.lara.it.harness.Explained;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import dev.lara.it.spark.TestCluster;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** TPC-H on a cluster, which reads the two large tables from PostgreSQL and holds the others. */
class SparkTpchTest {
  private static final Set<String> FACTS = Set.of("lineitem", "orders");

  private static TestLara lara;

  @BeforeAll
  static void open() throws SQLException {
    TestCluster.startEmpty();
    lara = new TestLara();
    lara.add("spark", StoreType.SPARK);
    TestStore sales = lara.add("sales", StoreType.POSTGRESQL);
    for (String table : Tpch.KEYS.keySet()) {
      try (Connection postgres = sales.connect()) {
        Tpch.load(postgres, table, Tpch.ANSWER_SCALE);
      }
      if (!FACTS.contains(table)) {
        lara.execute("CREATE TABLE spark." + table + " AS SELECT * FROM sales." + table);
      }
    }
    lara.execute("SET search_path = spark, sales", "SET place = 'spark'");
  }

  @AfterAll
  static void close() {
    lara.close();
  }

  /** {@code -Dlara.queries=3,5} picks some. */
  static IntStream queries() {
    String chosen = System.getProperty("lara.queries", "");
    return chosen.isEmpty()
        ? IntStream.rangeClosed(1, Tpch.QUERY_COUNT)
        : Arrays.stream(chosen.split(",", -1)).mapToInt(Integer::parseInt);
  }

  @ParameterizedTest(name = "Q{0}")
  @MethodSource("queries")
  void givesThePublishedAnswer(int number) {
    List<List<Object>> rows = lara.query(Tpch.query(number)).values();
    List<List<String>> answer = Tpch.answer(number);
    assertThat(rows).hasSameSizeAs(answer);
    for (int r = 0; r < rows.size(); r++) {
      for (int c = 0; c < rows.get(r).size(); c++) {
        TpchTest.assertSame(rows.get(r).get(c), answer.get(r).get(c));
      }
    }
    Explained plan = lara.explain(Tpch.query(number));
    // Spark cannot divide to PostgreSQL's digits, so the hub or PostgreSQL takes that step.
    boolean divides = Tpch.query(number).contains("avg(") || Tpch.query(number).contains("/");
    assertThat(plan.sites())
        .as("%s", plan)
        .contains("spark")
        .isSubsetOf(divides ? List.of("spark", "hub", "sales") : List.of("spark"));
  }
}
