package dev.lara.it.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.testkit.TestPostgres;
import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The tables of pg_catalog and information_schema, over JDBC. */
class SystemCatalogTest {
  private static final Logger LOG = Logger.getLogger("dev.lara.sql.system.Inventory");

  private static TestLara lara;
  private static TestStore shop;

  @BeforeAll
  static void start() {
    lara = new TestLara();
    shop = lara.add("shop", StoreType.POSTGRESQL);
    shop.executeNative(
        """
        CREATE TABLE customer (id int PRIMARY KEY, "Full Name" text NOT NULL, doc jsonb);
        CREATE TABLE sale (line smallint, id bigint, customer int REFERENCES customer ON DELETE CASCADE,
          amount numeric(9,2), at timestamptz, tags text[], PRIMARY KEY (id, line));
        CREATE TABLE refund (n smallint, sale bigint, FOREIGN KEY (n, sale) REFERENCES sale (line, id));
        CREATE VIEW big AS SELECT id, amount FROM sale;
        CREATE SCHEMA hr; CREATE TABLE hr.staff (id int PRIMARY KEY); INSERT INTO hr.staff VALUES (7)
        """);
    lara.execute("SET search_path = temp, shop");
    for (String table : List.of("pg_class", "pg_attribute", "pg_constraint", "pg_namespace")) {
      lara.execute("CREATE TABLE copied_" + table + " AS SELECT * FROM " + table + " LIMIT 0");
    }
    for (String table : List.of("pg_class", "pg_attribute", "pg_constraint", "pg_namespace")) {
      lara.execute("INSERT INTO copied_" + table + " SELECT * FROM " + table);
    }
  }

  @AfterAll
  static void stop() {
    lara.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT attname, attnum, attnotnull, attlen, atttypid::regtype::text AS type,"
            + " format_type(atttypid, atttypmod) FROM pg_catalog.pg_attribute"
            + " WHERE attrelid IN ('sale'::regclass, 'customer'::regclass) AND attnum > 0",
        "SELECT conname, conrelid::regclass::text, conkey::text, confkey::text, confdeltype::text,"
            + " pg_catalog.pg_get_constraintdef(c.oid) FROM pg_constraint c JOIN pg_class t"
            + " ON t.oid = conrelid WHERE relname OPERATOR(pg_catalog.~) '^(sale|refund)$'"
            + " COLLATE pg_catalog.default AND pg_table_is_visible(t.oid)",
        "SELECT indkey::text, indkey[0], array_upper(indkey, 1), generate_subscripts(indkey, 1),"
            + " (information_schema._pg_expandarray(indkey)).x, pg_get_indexdef(indexrelid, 0, true),"
            + " pg_get_indexdef(indexrelid, 2, true) AS second FROM pg_index"
            + " WHERE indrelid = 'sale'::regclass",
        "SELECT column_name::text, ordinal_position::int, is_nullable::text, data_type::text,"
            + " udt_name::text, numeric_precision::int, numeric_scale::int, datetime_precision::int"
            + " FROM information_schema.columns WHERE table_name IN ('sale', 'big')",
        "SELECT k.table_name::text, k.column_name::text, position_in_unique_constraint::int,"
            + " unique_constraint_name::text, delete_rule::text"
            + " FROM information_schema.key_column_usage k"
            + " JOIN information_schema.referential_constraints USING (constraint_name)",
        "SELECT relname::text, relkind::text, relnatts, relhasindex FROM pg_class WHERE"
            + " relname ~ '^(sale|big|refund)' AND pg_table_is_visible(oid)",
        "SELECT pg_size_pretty(10239::bigint) AS a, pg_size_pretty(10485248::bigint) AS b,"
            + " pg_size_pretty(-123456789012) AS c, format_type(1043, 44) AS d,"
            + " format_type(1184, 3) AS e, 'int[]'::regtype::oid::int AS f,"
            + " to_regclass('nothing') IS NULL AS g, format('%s', 1259::regclass) AS h,"
            + " 'abc'::\"char\"::text AS i, has_table_privilege('sale', 'select, insert') AS j",
        "SELECT ARRAY[23, 1009]::regtype[]::text[]::text AS a, set_config('standard_conforming_strings', 'on', false) AS b",
        "SELECT typname::text FROM pg_type WHERE oid IN (23, 1007)"
            + " AND typinput = 'pg_catalog.array_in'::regproc"
      })
  void answersAsPostgresqlDoes(String query) {
    Rows expected = shop.queryNative(query);
    assertThat(expected.size()).isPositive();
    lara.query(query).assertMatches(expected, false);
  }

  /** Each condition is one that must not, or must only in part, cut down the rows that are made. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT relname, conname FROM @pg_class c LEFT JOIN @pg_constraint k"
            + " ON conrelid = c.oid AND relname = 'sale' AND contype = 'f'",
        "SELECT relname FROM @pg_class c LEFT JOIN @pg_constraint k ON conrelid = c.oid"
            + " WHERE coalesce(contype, 'f') = 'f'",
        "SELECT relname, nspname FROM @pg_class c FULL JOIN @pg_namespace n"
            + " ON n.oid = relnamespace AND nspname = 'shop'",
        "SELECT * FROM (SELECT relname, rank() OVER (ORDER BY relname) FROM @pg_class) c"
            + " WHERE relname = 'sale'",
        "SELECT * FROM (SELECT relname FROM @pg_class ORDER BY 1 LIMIT 2) c WHERE relname < 'x'"
            + " AND relname <> 'big'",
        "SELECT relname, (SELECT count(*) FROM @pg_attribute WHERE attrelid = c.oid"
            + " AND relname = 'sale') FROM @pg_class c",
        "SELECT relname FROM @pg_class WHERE oid NOT IN (SELECT conrelid FROM @pg_constraint)",
        "SELECT * FROM (SELECT relkind, count(*) FROM @pg_class GROUP BY ROLLUP (relkind)) c"
            + " WHERE relkind IS NULL OR relkind = 'v'",
        "WITH c AS (SELECT relname FROM @pg_class) SELECT a.relname AS a, b.relname AS b"
            + " FROM c a, c b WHERE a.relname = 'sale' AND b.relname = 'staff'",
        "SELECT relname FROM @pg_class, (VALUES (1259::numeric(5))) v (n) WHERE oid = n::bigint",
        "SELECT relname FROM @pg_class c JOIN @pg_namespace n ON n.oid = relnamespace"
            + " WHERE nspname LIKE 'sh_p%r'",
        "SELECT attname, attrelid::regclass::text AS name FROM @pg_attribute WHERE attnum = 1"
      })
  void narrowingChangesNoAnswer(String query) {
    Rows expected = lara.query(query.replace("@", "copied_"));
    assertThat(expected.size()).isPositive();
    lara.query(query.replace("@", "pg_catalog.")).assertMatches(expected, false);
  }

  @Test
  void everyListedNameCanBeTypedBack() {
    try (TestLara own = new TestLara()) {
      own.add(shop);
      own.add(new TestStore("twin", StoreType.POSTGRESQL, shop.options()));
      own.add("twin__hr", StoreType.SQLITE);
      own.execute(
          "CREATE TABLE twin__hr.staff AS SELECT 8 AS id", "CREATE VIEW staff AS SELECT 9 AS id");
      Rows names =
          own.query(
              "SELECT format('%I.%I', table_schema, table_name) FROM information_schema.tables"
                  + " WHERE table_name = 'staff'");
      assertThat(names.column(0))
          .map(name -> name + " " + own.query("SELECT " + name + ".id FROM " + name).lines())
          .containsExactlyInAnyOrder(
              "shop__hr.staff [7]",
              "\"twin/hr\".staff [7]",
              "twin__hr.staff [8]",
              "public.staff [9]");
      own.query("SELECT id FROM lara.shop__hr.staff").assertIs("id\n7");
      // Another engine gives the same table the same OID.
      String oid = "SELECT 'shop.sale'::regclass::oid";
      assertThat(own.query(oid).single()).isEqualTo(lara.query(oid).single());
    }
  }

  @Test
  void aQueryAboutOneTableMeetsNoOtherTablesFault() {
    try (TestLara own = new TestLara()) {
      own.add(shop);
      own.write("down.yaml", "type: postgresql\nurl: " + TestPostgres.shared().url("absent"));
      own.write("f.yaml", "type: files\npath: data");
      own.write("data/good.csv", "a,b\n1,x\n");
      own.write("data/bad.parquet", "not Parquet");
      String columns =
          "SELECT attname FROM pg_catalog.pg_namespace n"
              + " JOIN pg_catalog.pg_class c ON relnamespace = n.oid"
              + " JOIN pg_catalog.pg_attribute ON attrelid = c.oid WHERE ";

      assertThat(
              warnings(
                  () ->
                      own.query(columns + "nspname LIKE 'f' AND relname = 'good'")
                          .assertIs("attname\na\nb")))
          .isEmpty();
      assertThat(
              warnings(
                  () -> assertThat(own.query(columns + "true").column(0)).contains("b", "doc")))
          .containsExactlyInAnyOrder("store down", "a table of store f");

      own.assertFails(ErrorKind.STORE_UNAVAILABLE, columns + "nspname = 'down'");
      assertThatThrownBy(() -> own.query(columns + "nspname = 'f' AND relname = 'bad'"))
          .hasMessageContaining("bad.parquet");
      own.execute("SET search_path = down, shop");
      own.query("SELECT relname FROM pg_class WHERE relkind = 'v' AND pg_table_is_visible(oid)")
          .assertIs("relname\nbig");
    }
  }

  private static List<Object> warnings(Runnable work) {
    List<Object> subjects = new ArrayList<>();
    Handler handler =
        new Handler() {
          @Override
          public void publish(LogRecord record) {
            subjects.add(record.getParameters()[0]);
          }

          @Override
          public void flush() {}

          @Override
          public void close() {}
        };
    LOG.addHandler(handler);
    try {
      work.run();
    } finally {
      LOG.removeHandler(handler);
    }
    return subjects;
  }

  @Test
  void aPreparedQuerySeesNewTablesAndViews() throws SQLException {
    try (Connection connection = lara.connect();
        Statement statement = connection.createStatement();
        PreparedStatement columns =
            connection.prepareStatement(
                "SELECT column_name, data_type FROM information_schema.columns"
                    + " WHERE table_schema = 'temp' ORDER BY 1");
        PreparedStatement types =
            connection.prepareStatement("SELECT typname FROM pg_type WHERE oid = ANY(?::oid[])")) {
      assertThat(Rows.read(columns.executeQuery()).size()).isZero();
      statement.execute("CREATE TABLE t (k int)");
      statement.execute("CREATE VIEW temp.v AS SELECT avg(attnum) AS mean FROM pg_attribute");
      Rows.read(columns.executeQuery()).assertIs("column_name,data_type\nk,integer\nmean,numeric");
      types.setArray(1, connection.createArrayOf("bigint", new Long[] {25L}));
      Rows.read(types.executeQuery()).assertIs("typname\ntext");
    }
  }

  @Test
  void aProgramsOwnNamesComeFirst() {
    try (TestLara own = new TestLara()) {
      own.add("information_schema", StoreType.SQLITE);
      own.execute(
          "CREATE TABLE information_schema.tables AS SELECT 1 AS mine",
          "CREATE TABLE pg_tables AS SELECT 'ada' AS \"user\"");
      own.query("SELECT * FROM information_schema.tables").assertIs("mine\n1");
      own.query("SELECT user, current_user FROM pg_tables").assertIs("user,current_user\nada,lara");
      own.query(
              "SELECT column_name FROM information_schema.columns WHERE table_name = 'pg_tables' AND table_schema = 'temp'")
          .assertIs("column_name\nuser");
    }
  }

  @Test
  void unknownNamesAreErrors() {
    lara.assertFails(ErrorKind.UNKNOWN_NAME, "SELECT * FROM pg_catalog.pg_clas")
        .hasMessageContaining("did you mean \"pg_class\"");
    lara.assertFails(ErrorKind.UNKNOWN_NAME, "SELECT 'shop.nothing'::regclass");
    lara.assertFails(ErrorKind.UNSUPPORTED, "SELECT set_config('optimizer', 'off', false)");
    lara.assertFails(ErrorKind.UNKNOWN_NAME, "SELECT current_setting('nothing')");
    lara.assertFails(ErrorKind.BAD_VALUE, "SELECT (relname || 'x')::regclass FROM pg_class")
        .hasMessageContaining("no table or view");
    lara.assertFails(ErrorKind.BAD_VALUE, "SELECT has_table_privilege('sale', 'read')");
  }
}
