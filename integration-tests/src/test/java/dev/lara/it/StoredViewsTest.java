package dev.lara.it;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.TestLara;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

/** Every later build must open the notes on materialized views of format version 1. */
class StoredViewsTest {
  @Test
  void aViewIsReadRefreshedAndDroppedWithItsTable() throws IOException {
    try (TestLara lara = new TestLara()) {
      ReleasedCatalogTest.unzip(
          "/released/views-1/catalog.zip", Files.createDirectories(lara.catalog()));
      String totals = "SELECT * FROM \"Shop Totals\" ORDER BY shop";
      assertThat(lara.query(totals).lines()).containsExactly("1,30,2", "2,5,1");

      lara.execute(
          "INSERT INTO shop.sale VALUES (4, 2, 1)", "REFRESH MATERIALIZED VIEW \"Shop Totals\"");
      assertThat(lara.query(totals).lines()).containsExactly("1,30,2", "2,6,2");

      lara.execute("DROP MATERIALIZED VIEW \"Shop Totals\"");
      assertThat(
              lara.query(
                      "SELECT name FROM shop.query('SELECT name FROM sqlite_master WHERE type = ''table''')")
                  .lines())
          .containsExactly("sale");
    }
  }
}
