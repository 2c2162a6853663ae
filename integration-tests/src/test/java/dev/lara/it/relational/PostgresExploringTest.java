package dev.lara.it.relational;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.StoreType;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.junit.jupiter.api.Test;

class PostgresExploringTest extends ExploringTest {
  PostgresExploringTest() {
    super(StoreType.POSTGRESQL);
  }

  @Test
  void oddTypesAndTablesAreListedAsTheyAreDescribed() {
    db.executeNative(
        """
        CREATE TYPE mood AS ENUM ('sad', 'glad'); CREATE DOMAIN cents AS numeric(8,2); CREATE SCHEMA "Other";
        CREATE TABLE "Other".odd (m mood, c cents[], gone int, j jsonb, t text COLLATE "C"); ALTER TABLE "Other".odd DROP gone;
        CREATE TABLE bare ();
        CREATE TABLE part (id int PRIMARY KEY) PARTITION BY RANGE (id); CREATE TABLE part1 PARTITION OF part DEFAULT;
        CREATE TABLE child (id int REFERENCES part ON UPDATE SET NULL);
        CREATE MATERIALIZED VIEW kept AS SELECT 1 AS n;
        INSERT INTO "Other".odd VALUES ('glad', '{1.5}', '{}', 'x'), ('sad', NULL, NULL, NULL);
        """);
    assertListedAsDescribed();
    assertThat(lines("SHOW SCHEMAS FROM db")).containsExactly("Other,db,NULL", "public,db,NULL");
    assertThat(lines("SHOW TABLES FROM db.public LIKE 'kept'"))
        .containsExactly("kept,db,public,view");
    assertThat(lines("SHOW FOREIGN KEYS FROM db LIKE 'child'"))
        .containsExactly("public,child,child_id_fkey,1,id,public,part,id,SET NULL,NO ACTION");
    String odd = query("SELECT * FROM \"Other\".odd");
    assertThat(lines("DESCRIBE SELECT * FROM " + odd))
        .isEqualTo(lines("DESCRIBE SELECT * FROM db.\"Other\".odd"));
    assertThat(lines("SELECT m FROM " + odd + " ORDER BY m")).containsExactly("sad", "glad");
  }

  @Test
  void textSearchAndStoredFunctionsAreReachedButDoNotWrite() throws SQLException {
    assertThat(
            lines(
                "SELECT * FROM "
                    + query(
                        "SELECT to_tsvector('english', $$cats; )$$) @@ 'cat' AS hit, '{\"a\": 1}'::jsonb ? 'a' AS has")))
        .containsExactly("true,true");
    lara.assertFails(ErrorKind.AMBIGUOUS_NAME, "SELECT * FROM " + query("SELECT 1 AS n, 2 AS n"));
    assertThat(lara.update("UPDATE db.book SET price = q.n FROM " + query("SELECT 7 AS n") + " q"))
        .isEqualTo(2);
    try (Connection own = db.connect();
        Statement statement = own.createStatement()) {
      statement.execute(
          "CREATE FUNCTION wipe() RETURNS int LANGUAGE sql AS 'DELETE FROM book; SELECT 1'");
    }
    assertNeverWrites("SELECT wipe() AS n");
    assertThat(lines("SELECT count(*) FROM db.book")).containsExactly("2");
  }
}
