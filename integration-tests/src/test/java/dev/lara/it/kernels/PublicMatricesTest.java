package dev.lara.it.kernels;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.Sql;
import dev.lara.it.harness.TestLara;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Known counts for matrices of the SuiteSparse Matrix Collection, as LAGraph ships them. */
@Tag("public-data")
class PublicMatricesTest {
  private final TestLara lara = new TestLara();

  @BeforeEach
  void useKernels() {
    lara.execute(
        "CREATE STORE m TYPE files OPTIONS (path "
            + Sql.text(Path.of(System.getProperty("lara.data"), "matrices").toString())
            + ")",
        "SET place = 'kernels'");
  }

  @AfterEach
  void close() {
    lara.close();
  }

  @ParameterizedTest
  @CsvSource({"karate, 45", "jagmesh7, 2016", "bcsstk13, 342300"})
  void triangles(String matrix, String count) {
    String sql =
        "WITH l AS (SELECT r, c FROM m."
            + matrix
            + " WHERE r > c) SELECT count(*) FROM l a JOIN l b ON a.c = b.r JOIN l d ON d.r = a.r AND d.c = b.c";
    String program =
        "LARA { L := sql('SELECT r, c FROM m."
            + matrix
            + " WHERE r > c') as (r, c;); L(i, j; v) join[*] L(j, k; v) join[*] L(i, k; v) union[+] E() }";
    for (String query : List.of(sql, program)) {
      assertThat(lara.query(query).lines()).containsExactly(count);
      assertThat(lara.explain(query).fragmentsOn("kernels"))
          .anyMatch(fragment -> fragment.nativeQuery().contains("multiway join"));
    }
  }

  /**
   * Each vertex takes the least label among its neighbours, until the labels' sum stops falling.
   */
  @Test
  void components() {
    String program =
        """
        SELECT count(DISTINCT label) FROM LARA {
          Edges := sql('SELECT r, c, 0.0e0 AS label FROM m.zenios') as (r, c; label = inf);
          Label := sql('SELECT DISTINCT r, CAST(r AS double) AS label FROM m.zenios') as (r; label = inf);
          do {
            Old := Label;
            Label := Edges join[+] Old(c; label) union[min] Old;
          } while { ; n := sum(x) | Label(_; x) } < { ; n := sum(x) | Old(_; x) };
          Label
        } AS labels
        """;
    assertThat(lara.query(program).lines()).containsExactly("1391");
    assertThat(lara.explain(program).fragmentsOn("kernels"))
        .anyMatch(fragment -> fragment.nativeQuery().contains("mxv[min-plus]"));
  }
}
