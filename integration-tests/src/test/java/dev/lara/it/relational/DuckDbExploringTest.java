package dev.lara.it.relational;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Sql;
import dev.lara.it.harness.StoreType;
import java.util.List;
import org.junit.jupiter.api.Test;

class DuckDbExploringTest extends ExploringTest {
  DuckDbExploringTest() {
    super(StoreType.DUCKDB);
  }

  @Test
  void aQueryReadsItsDatabaseButNoFile() {
    db.executeNative(
        """
        CREATE MACRO dear(least) AS TABLE SELECT id FROM book WHERE price > least; CREATE SEQUENCE counter;
        CREATE SCHEMA other; CREATE TYPE mood AS ENUM ('sad'); CREATE TABLE other.odd (m mood, l int[], s struct(a int), b int REFERENCES other.odd (k), k int PRIMARY KEY);
        """);
    assertListedAsDescribed();
    assertThat(
            lines(
                "SELECT * FROM "
                    + query(
                        "WITH d AS (FROM dear(5)) FROM d, range(1), (SELECT count(*) FROM other.odd)")))
        .containsExactly("2,0,0");
    String file = Sql.text(lara.write("secret.csv", "n\n1\n").toString());
    for (String text :
        List.of(
            "FROM " + file,
            "SELECT (FROM read_csv(" + file + "))",
            "FROM query_table(" + file + ")",
            "FROM secret.csv",
            "SUMMARIZE " + file,
            "FROM pragma_database_list",
            "FROM pg_settings",
            "FROM checkpoint()")) {
      lara.assertFails(ErrorKind.DENIED, "SELECT * FROM " + query(text))
          .hasMessageContaining("only the tables");
    }
    assertNeverWrites("SELECT nextval('counter') AS n");
  }

  @Test
  void aBrokenViewDoesNotHideTheOtherTables() {
    db.executeNative(
        "CREATE TABLE gone (n int); CREATE VIEW broken AS SELECT n FROM gone; DROP TABLE gone");
    assertThat(lara.query("DESCRIBE TABLES FROM db").select(List.of("table")).lines())
        .contains("book", "cheap", "shelf");
  }
}
