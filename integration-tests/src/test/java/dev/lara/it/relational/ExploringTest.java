package dev.lara.it.relational;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.data.Name;
import dev.lara.it.harness.Failure;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.Sql;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Listings, JDBC's metadata and {@code store.query}, which each SQL store answers in its own way.
 */
@Timeout(120)
abstract class ExploringTest {
  final TestLara lara = new TestLara();
  final TestStore db;

  ExploringTest(StoreType type) {
    db = lara.add("db", type);
    db.executeNative(
        """
        CREATE TABLE shelf (room int NOT NULL, place int NOT NULL, label varchar(20), PRIMARY KEY (place, room));
        CREATE TABLE book (id int PRIMARY KEY, r int, p int, price decimal(6,2), added date, sequel int REFERENCES book (id),
          FOREIGN KEY (p, r) REFERENCES shelf (place, room)%s);
        CREATE VIEW cheap AS SELECT id, price FROM book WHERE price < 5;
        INSERT INTO shelf VALUES (1, 2, 'a;b'), (3, 4, 'A;B');
        INSERT INTO book VALUES (1, 1, 2, 4.50, '2020-01-31', NULL), (2, 1, 2, 20, NULL, NULL);
        """
            .formatted(type == StoreType.DUCKDB ? "" : " ON DELETE CASCADE"));
  }

  @AfterEach
  void close() {
    lara.close();
  }

  List<String> lines(String sql) {
    return lara.query(sql).lines();
  }

  static String query(String text) {
    return "db.query(" + Sql.text(text) + ")";
  }

  /** Describing all tables at once must give what describing each does. */
  void assertListedAsDescribed() {
    List<String> each = new ArrayList<>();
    for (List<Object> table : lara.query("SHOW TABLES FROM db").values()) {
      String schema = table.get(2) == null ? "" : Name.quote((String) table.get(2)) + ".";
      each.addAll(lines("DESCRIBE db." + schema + Name.quote((String) table.get(0))));
    }
    assertThat(
            lara.query("DESCRIBE TABLES FROM db")
                .select(List.of("name", "type", "nullable", "key", "default"))
                .lines())
        .isNotEmpty()
        .isEqualTo(each);
  }

  private static List<String> cells(ResultSet result, String... columns) throws SQLException {
    return Rows.read(result).select(List.of(columns)).lines();
  }

  @Test
  void tablesViewsKeysAndForeignKeysAreListed() throws SQLException {
    assertListedAsDescribed();
    assertThat(
            lara.query("SHOW TABLES FROM db LIKE '%he__'").select(List.of("name", "kind")).lines())
        .containsExactly("cheap,view", "shelf,table");
    DatabaseMetaData metadata = lara.connection().getMetaData();
    assertThat(cells(metadata.getTables("db", null, null, new String[] {"VIEW"}), "TABLE_NAME"))
        .containsExactly("cheap");
    assertThat(
            cells(
                metadata.getColumns(null, null, "sh_lf", null),
                "COLUMN_NAME",
                "ORDINAL_POSITION",
                "IS_NULLABLE"))
        .containsExactly("room,1,NO", "place,2,NO", "label,3,YES");
    String[] shown = {"FKTABLE_NAME", "FKCOLUMN_NAME", "PKTABLE_NAME", "PKCOLUMN_NAME", "KEY_SEQ"};
    List<String> toShelf = List.of("book,p,shelf,place,1", "book,r,shelf,room,2");
    assertThat(cells(metadata.getImportedKeys("db", null, "book"), shown))
        .containsExactly("book,sequel,book,id,1", toShelf.get(0), toShelf.get(1));
    assertThat(cells(metadata.getExportedKeys(null, null, "shelf"), shown)).isEqualTo(toShelf);
    assertThat(
            cells(
                metadata.getCrossReference("db", null, "shelf", "db", null, "book"), "DELETE_RULE"))
        .containsOnly(
            String.valueOf(
                db.type() == StoreType.DUCKDB
                    ? DatabaseMetaData.importedKeyNoAction
                    : DatabaseMetaData.importedKeyCascade));
    assertThat(cells(metadata.getImportedKeys("db", null, "shelf"), shown)).isEmpty();

    String definition = (String) lara.query("SHOW CREATE TABLE db.book").values().get(0).get(0);
    assertThat(definition).contains("-- FOREIGN KEY (p, r) REFERENCES db.");
    lara.execute(definition.replaceFirst("book", "copy"));
    assertThat(lines("DESCRIBE db.copy")).isEqualTo(lines("DESCRIBE db.book"));
  }

  @Test
  void aQueryInTheStoresLanguageIsATable() {
    assertThat(
            lines(
                "SELECT * FROM "
                    + query("SELECT id, price, added /* ; */ FROM book -- )\n;")
                    + " ORDER BY 1"))
        .containsExactly("1,4.50,2020-01-31", "2,20.00,NULL");
    assertThat(
            lara.queryBothWays(
                    "SELECT a.n, b.n, s.room FROM "
                        + query("SELECT count(*) AS n FROM book")
                        + " a, "
                        + query("SELECT count(*) AS n FROM cheap")
                        + " b JOIN db.shelf s ON s.room = b.n")
                .lines())
        .containsExactly("2,1,1");
    assertThat(
            lines(
                "SELECT r FROM "
                    + query("SELECT room, label FROM shelf")
                    + " AS q (r, l) WHERE l = 'a;b'"))
        .containsExactly("1");
    assertThat(
            lines(
                "SELECT r FROM (" + query("SELECT id FROM cheap") + " q JOIN db.book USING (id))"))
        .containsExactly("1");
    lara.execute(
        "CREATE TABLE db.copy AS SELECT * FROM " + query("SELECT id FROM cheap"),
        "INSERT INTO db.copy SELECT id + 1 FROM " + query("SELECT id FROM cheap"));
    assertThat(lines("SELECT sum(id) FROM db.copy")).containsExactly("3");
  }

  @Test
  void aQueryInTheStoresLanguageCannotWrite() {
    for (String text :
        List.of(
            "DELETE FROM book",
            "DELETE FROM book RETURNING id",
            "WITH gone AS (DELETE FROM book RETURNING id) SELECT * FROM gone",
            "SELECT 1; COMMIT; DELETE FROM book",
            "SELECT 1) AS q; COMMIT; DELETE FROM book; SELECT * FROM (SELECT 1")) {
      assertThatThrownBy(() -> lines("SELECT * FROM " + query(text)))
          .isInstanceOf(Failure.class)
          .message()
          .doesNotContain("INTERNAL");
    }
    assertThat(lines("SELECT count(*) FROM db.book")).containsExactly("2");
  }

  /** A query that would write fails wherever it stands, also where the statement around it may. */
  void assertNeverWrites(String text) {
    String source = query(text) + " q";
    lara.execute("CREATE TABLE db.sink (n bigint PRIMARY KEY)", "INSERT INTO db.sink VALUES (0)");
    for (String sql :
        List.of(
            "SELECT * FROM " + source,
            "CREATE TABLE db.copy AS SELECT * FROM " + source,
            "INSERT INTO db.sink SELECT * FROM " + source,
            "UPDATE db.sink SET n = q.n FROM " + source,
            "BEGIN; DELETE FROM db.sink; SELECT * FROM " + source + "; COMMIT")) {
      assertThatThrownBy(() -> lara.results(sql), sql)
          .message()
          .containsPattern("(?i)read.only|where it could write too");
      lara.execute("ROLLBACK");
    }
  }
}
