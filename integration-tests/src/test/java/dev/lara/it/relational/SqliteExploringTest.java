package dev.lara.it.relational;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;

class SqliteExploringTest extends ExploringTest {
  SqliteExploringTest() {
    super(StoreType.SQLITE);
  }

  @Test
  void aBrokenViewIsReportedAndTheOtherTablesAreListed() throws SQLException {
    db.executeNative(
        "CREATE TABLE gone (n); CREATE VIEW broken AS SELECT n FROM gone; DROP TABLE gone; CREATE TABLE loan (b REFERENCES BOOK, g REFERENCES gone)");
    DatabaseMetaData metadata = lara.connection().getMetaData();
    assertThat(
            Rows.read(metadata.getColumns("db", null, null, null))
                .select(List.of("TABLE_NAME"))
                .lines())
        .contains("book", "cheap", "loan", "shelf");
    assertThat(lara.connection().getWarnings().getMessage()).contains("gone");
    assertThatThrownBy(() -> metadata.getColumns("db", null, "broken", null))
        .hasMessageContaining("gone");
    assertThat(
            lara.query("SHOW FOREIGN KEYS FROM db LIKE 'loan'")
                .select(List.of("column", "target_table", "target_column"))
                .lines())
        .containsExactly("b,book,id");
  }

  @Test
  void fullTextSearchIsReached() {
    db.executeNative(
        "CREATE VIRTUAL TABLE notes USING fts5(body); INSERT INTO notes VALUES ('red fox'), ('grey wolf')");
    assertListedAsDescribed();
    assertThat(lines("SELECT * FROM " + query("SELECT body FROM notes WHERE notes MATCH 'fox'")))
        .containsExactly("red fox");
  }

  @Test
  void aKeyThatOnlyTheCatalogKnowsIsNotNullable() throws SQLException {
    lara.execute(
        "CREATE TABLE db.edge (src int, w int)",
        "ALTER STORE db OPTIONS (tables '{edge: {keys: [src]}}')");
    assertThat(
            Rows.read(lara.connection().getMetaData().getColumns("db", null, "edge", null))
                .select(List.of("IS_NULLABLE"))
                .lines())
        .containsExactly("NO", "YES");
  }

  @Test
  void definitionsAndQueriesAreDescribed() {
    lara.execute(
        "CREATE TABLE db.\"A b\" (\"from\" int PRIMARY KEY, t text DEFAULT 'it''s', d double DEFAULT inf)",
        "CREATE VIEW v AS SELECT 1 AS n");
    String definition = (String) lara.query("SHOW CREATE TABLE db.\"A b\"").values().get(0).get(0);
    List<String> columns = lines("DESCRIBE db.\"A b\"");
    lara.execute("DROP TABLE db.\"A b\"", definition);
    assertThat(lines("DESCRIBE db.\"A b\""))
        .isEqualTo(columns)
        .contains("t,varchar,true,NULL,it's");
    assertThat(lines("SHOW CREATE VIEW v")).containsExactly("CREATE VIEW v AS SELECT 1 AS n");
    assertThat(
            lara.query("DESCRIBE (SELECT n / 0 AS bad, label FROM v, db.shelf)")
                .select(List.of("name", "type"))
                .lines())
        .containsExactly("bad,integer", "label,varchar");
    assertThat(lara.query("DESCRIBE LARA { db.shelf }").select(List.of("name", "key")).lines())
        .contains("place,1", "room,2");
    lara.assertFails(ErrorKind.UNSUPPORTED, "SELECT * FROM db.query(1)");
    lara.add("kv", StoreType.ROCKSDB);
    lara.assertFails(ErrorKind.UNSUPPORTED, "SELECT * FROM kv.query('x')")
        .hasMessageContaining("store kv takes no query");
  }
}
