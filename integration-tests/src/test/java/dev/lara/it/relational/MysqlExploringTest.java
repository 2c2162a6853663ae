package dev.lara.it.relational;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.StoreType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("mariadb")
class MysqlExploringTest extends ExploringTest {
  MysqlExploringTest() {
    super(StoreType.MYSQL);
  }

  @Test
  void aQueryHasTheTypesOfItsColumns() {
    db.executeNative(
        """
        CREATE TABLE odd (a tinyint(1), b int unsigned, c bigint unsigned, d float, e double, f bit(1), g text, h blob, i time,
          j datetime, k timestamp NULL, l year, m enum('x'), n mediumint, o varbinary(3), p smallint unsigned);
        INSERT INTO odd VALUES (2, 4000000000, 18000000000000000000, 1.5, 0.1, 1, 'g', 'h', '01:02:03', '2020-01-02 03:04:05',
          '2020-01-02 03:04:05', 2024, 'x', 5, 'o', 60000);
        """);
    assertListedAsDescribed();
    assertThat(lines("DESCRIBE SELECT * FROM " + query("SELECT * FROM odd")))
        .isEqualTo(lines("DESCRIBE SELECT * FROM db.odd"));
    assertThat(lines("SELECT * FROM " + query("SELECT * FROM `odd` # all")))
        .isEqualTo(lines("SELECT * FROM db.odd"));
  }

  @Test
  void aQueryDoesNotAdvanceASequence() {
    db.executeNative("CREATE SEQUENCE counter");
    assertNeverWrites("SELECT nextval(counter) AS n");
    assertThat(db.queryNative("SELECT nextval(counter)").lines()).containsExactly("1");
  }
}
