package dev.lara.it.guest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.StoreType;
import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Types;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PostgresWritesTest extends WithStore {
  PostgresWritesTest() {
    super(StoreType.POSTGRESQL);
  }

  @Test
  void aNumericWithoutAPrecisionKeepsEveryDigitAndItsScale() {
    db.executeNative("CREATE TABLE t (id int, n numeric, wide numeric(60,30), list numeric[]);");
    lara.execute(
        "INSERT INTO db.t VALUES (1, 0.0000000004, 0.0000000000000000000001, '{0.0000000004,1.5}'), (2, 1.50, NULL, NULL)",
        "INSERT INTO db.t (id, n) SELECT 3, 0.1::double + 0.2::double");
    assertThat(stored("SELECT n::text, trim_scale(wide)::text, list::text FROM t ORDER BY id"))
        .containsExactly(
            "0.0000000004,0.0000000000000000000001,{0.0000000004,1.5}",
            "1.50,NULL,NULL",
            "0.3,NULL,NULL");
    lara.assertFails(ErrorKind.TYPE_MISMATCH, "INSERT INTO db.t (n) VALUES (true)");
  }

  @Test
  void aParameterForSuchANumericIsADecimalAndIsNotRounded() throws SQLException {
    db.executeNative("CREATE TABLE t (n numeric);");
    try (PreparedStatement insert =
        lara.connection().prepareStatement("INSERT INTO db.t VALUES (?)")) {
      assertThat(insert.getParameterMetaData().getParameterType(1)).isEqualTo(Types.DECIMAL);
      for (Object value :
          Arrays.asList(new BigDecimal("0.0000000004"), 0.1 + 0.2, 7L, "2.50", null)) {
        insert.setObject(1, value);
        insert.addBatch();
      }
      insert.executeBatch();
    }
    assertThat(stored("SELECT n::text FROM t ORDER BY t.n"))
        .containsExactly("0.0000000004", "0.3", "2.50", "7", "NULL");
  }

  @Test
  void aRuleRedirectsTheRows() {
    db.executeNative(
        """
        CREATE TABLE t (id int); CREATE TABLE elsewhere (id int);
        CREATE RULE move AS ON INSERT TO t WHERE NEW.id > 1 DO INSTEAD INSERT INTO elsewhere VALUES (NEW.id);
        """);
    assertThat(lara.update("INSERT INTO db.t SELECT * FROM generate_series(1, 100000)")).isOne();
    assertThat(stored("SELECT (SELECT count(*) FROM t), count(*) FROM elsewhere"))
        .containsExactly("1,99999");
  }

  @Test
  void aViewTakesRowsOfEveryTypeAndChecksThem() {
    db.executeNative(
        """
        CREATE TABLE t (id int, b bytea, d float8, at timestamptz, span interval, j jsonb, texts text[], ok bool);
        CREATE VIEW small AS SELECT * FROM t WHERE id < 10 WITH CHECK OPTION;
        """);
    String values =
        " VALUES (1, '\\x005c', 'NaN', '2024-01-01 10:00+03', '-1 day 2 hours', '{\"a\": \"\\\\\"}', ARRAY['a\"b', NULL], true)";
    lara.execute("INSERT INTO db.small" + values);
    db.executeNative("INSERT INTO t" + values + ";");
    lara.assertFails(ErrorKind.BAD_VALUE, "INSERT INTO db.small (id) VALUES (2), (20)")
        .hasMessageContaining("check option");
    assertThat(stored("SELECT count(*), count(DISTINCT t::text) FROM t")).containsExactly("2,1");
  }

  @Test
  void rowLevelSecurityJudgesEachRow() {
    String role = newRole();
    db.executeNative(
        """
        CREATE TABLE t (id int); ALTER TABLE t ENABLE ROW LEVEL SECURITY; CREATE POLICY low ON t USING (id < 10);
        CREATE USER %1$s PASSWORD 'pw'; GRANT ALL ON t TO %1$s;
        """
            .formatted(role));
    alias("tenant", Map.of("user", role, "password", "pw"));
    assertThat(lara.update("INSERT INTO tenant.t VALUES (1), (2)")).isEqualTo(2);
    lara.assertFails(ErrorKind.DENIED, "INSERT INTO tenant.t VALUES (3), (30)");
    assertThat(stored("SELECT id FROM t ORDER BY id")).containsExactly("1", "2");
  }

  @Test
  void aKeyCountsOnlyOnceEveryPartitionHasItsIndex() {
    db.executeNative(
        """
        CREATE TABLE p (id int NOT NULL) PARTITION BY RANGE (id); CREATE TABLE p1 PARTITION OF p DEFAULT;
        INSERT INTO p VALUES (1), (1); ALTER TABLE ONLY p ADD PRIMARY KEY (id);
        """);
    assertThat(lara.query("SELECT DISTINCT id FROM db.p").lines()).containsExactly("1");
    db.executeNative(
        "TRUNCATE p; ALTER TABLE p1 ADD PRIMARY KEY (id); ALTER INDEX p_pkey ATTACH PARTITION p1_pkey;");
    assertThat(lara.query("DESCRIBE db.p").select(List.of("key")).lines()).containsExactly("1");
  }

  @Test
  void aForeignPartitionMayHoldNullWhateverTheTableSays() {
    db.executeNative(
        """
        CREATE TABLE p (part int, v int NOT NULL) PARTITION BY LIST (part);
        CREATE FOREIGN DATA WRAPPER unchecked; CREATE SERVER far FOREIGN DATA WRAPPER unchecked;
        """);
    assertThat(lara.query("DESCRIBE db.p").select(List.of("nullable")).lines())
        .containsExactly("true", "false");
    db.executeNative("CREATE FOREIGN TABLE p1 PARTITION OF p DEFAULT SERVER far;");
    assertThat(lara.query("DESCRIBE db.p").select(List.of("nullable")).lines())
        .containsExactly("true", "true");
  }
}
