package dev.lara.it.accumulo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Explained;
import java.util.Arrays;
import java.util.Locale;
import org.apache.accumulo.core.client.IteratorSetting;
import org.apache.accumulo.core.client.admin.NewTableConfiguration;
import org.apache.accumulo.core.iterators.Combiner;
import org.apache.accumulo.core.iterators.LongCombiner;
import org.apache.accumulo.core.iterators.user.MaxCombiner;
import org.apache.accumulo.core.iterators.user.SummingCombiner;
import org.apache.accumulo.core.security.Authorizations;
import org.apache.accumulo.core.security.NamespacePermission;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Folding a result into a table that has a combiner. */
class CombinersTest extends WithStore {
  private static final String INTO =
      "MERGE INTO a.%s UNION[%s] SELECT * FROM (VALUES %s) AS d (\"row\", family, qualifier, \"value\")";

  private void create(
      String table,
      Class<? extends Combiner> type,
      LongCombiner.Type encoding,
      int priority,
      String... families) {
    IteratorSetting setting = new IteratorSetting(priority, type);
    LongCombiner.setEncodingType(setting, encoding);
    if (families.length == 0) {
      Combiner.setCombineAllColumns(setting, true);
    } else {
      Combiner.setColumns(
          setting, Arrays.stream(families).map(IteratorSetting.Column::new).toList());
    }
    cluster.run(
        root ->
            root.tableOperations()
                .create(named(table), new NewTableConfiguration().attachIterator(setting)));
  }

  private void assertValues(String table, String values) {
    lara.query("SELECT \"row\", \"value\" FROM a." + table).assertIs("row,value\n" + values);
  }

  @ParameterizedTest
  @EnumSource(LongCombiner.Type.class)
  void sumsAreWrittenWithoutReadingTheTable(LongCombiner.Type encoding) {
    String table = "sums_" + encoding.name().toLowerCase(Locale.ROOT);
    create(table, SummingCombiner.class, encoding, 10);
    lara.execute("INSERT INTO a." + table + " VALUES ('x', 'f', 'q', 1000)");
    Explained run =
        lara.analyze(
            INTO.formatted(
                table,
                "+",
                "('x', 'f', 'q', 2), ('x', 'f', 'q', 3), ('y', 'f', 'q', -7), ('z', 'f', 'q', NULL)"));
    assertThat(run.on("a").nativeQuery()).startsWith("COMBINE INTO");
    assertValues(table, "x,1005\ny,-7");

    // The combiner itself would stop at the greatest number, without a word.
    lara.execute(INTO.formatted(table, "+", "('big', 'f', 'q', " + (Long.MAX_VALUE - 1) + ")"));
    lara.assertFails(
            ErrorKind.BAD_VALUE,
            INTO.formatted(table, "+", "('a', 'f', 'q', 1), ('big', 'f', 'q', 2)"))
        .hasMessageContaining("out of range");
    lara.assertFails(
        ErrorKind.BAD_VALUE, INTO.formatted(table, "+", "('x', 'f', 'q', " + Long.MAX_VALUE + ")"));
    assertValues(table, "x,1005\ny,-7\nbig," + (Long.MAX_VALUE - 1));
  }

  @Test
  void onlyTheCombinersOwnOperatorAndColumnsAreFolded() {
    create("peaks", MaxCombiner.class, LongCombiner.Type.STRING, 10, "a peak");
    configure("peaks: {columns: {value: bigint}}");
    lara.execute(
        INTO.formatted("peaks", "max", "('x', 'a peak', 'q', 5)"),
        INTO.formatted("peaks", "max", "('x', 'a peak', 'q', 3)"));
    lara.assertFails(
        ErrorKind.UNSUPPORTED, INTO.formatted("peaks", "+", "('x', 'a peak', 'q', 1)"));
    lara.assertFails(
        ErrorKind.UNSUPPORTED,
        INTO.formatted("peaks", "max", "('x', 'a peak', 'q', 9), ('x', 'other', 'q', 1)"));
    lara.assertFails(ErrorKind.UNSUPPORTED, "UPDATE a.peaks SET \"value\" = 1");
    configure("");
    lara.assertFails(
        ErrorKind.BAD_VALUE, "INSERT INTO a.peaks VALUES ('y', 'a peak', 'q', 'high')");
    assertThat(cells("peaks")).containsExactly("x a peak:q [] 5");
  }

  @Test
  void aCombinerThatSeesOnlyTheNewestVersionIsNotUsed() {
    create("late", SummingCombiner.class, LongCombiner.Type.STRING, 30);
    configure("late: {columns: {value: bigint}}");
    lara.assertFails(ErrorKind.UNSUPPORTED, INTO.formatted("late", "+", "('x', 'f', 'q', 1)"));
  }

  @Test
  void aUserWhoCannotReadPropertiesDeclaresTheCombiner() {
    create("hits", SummingCombiner.class, LongCombiner.Type.STRING, 10);
    shell("table hits\ninsert x f q 1\ninsert y f q 1 -l red");
    String[] user =
        newUser(new Authorizations("red"), NamespacePermission.READ, NamespacePermission.WRITE);
    configure("hits: {columns: {value: bigint}}", user);
    lara.assertFails(ErrorKind.UNSUPPORTED, INTO.formatted("hits", "+", "('x', 'f', 'q', 2)"));
    configure("hits: {combiner: sum}", user);
    lara.execute(INTO.formatted("hits", "+", "('x', 'f', 'q', 2)"));
    lara.assertFails(ErrorKind.UNSUPPORTED, INTO.formatted("hits", "+", "('y', 'f', 'q', 2)"))
        .hasMessageContaining("visibility");
    assertValues("hits", "x,3\ny,1");
  }

  @Test
  void ownTableWithACombinerTakesEveryKindOfWrite() {
    lara.execute(
        "CREATE TABLE a.paid KEY (who, day) OPTIONS (combiner 'sum') AS SELECT 'ann' AS who, DATE '2026-01-01' AS day, CAST(1.25 AS decimal(6, 2)) AS total");
    String fold =
        "MERGE INTO a.paid UNION[+] SELECT who, DATE '2026-01-01' AS day, total FROM (VALUES ('ann', 0.5), ('bob', 2)) AS d (who, total)";
    assertThat(lara.analyze(fold).on("a").nativeQuery()).startsWith("COMBINE INTO");
    cluster.run(root -> root.tableOperations().flush(named("paid"), null, null, true));
    lara.execute(
        "UPDATE a.paid SET total = total * 2 WHERE who = 'ann'",
        "DELETE FROM a.paid WHERE who = 'bob'",
        fold);
    lara.query("SELECT who, total FROM a.paid").assertIs("who,total\nann,4.00\nbob,2.00");
    cluster.run(root -> root.tableOperations().compact(named("paid"), null, null, true, true));
    lara.execute("MERGE INTO a.paid UNION[max] SELECT who, day, 3 AS total FROM a.paid");
    lara.query(fold + " RETURNING who, total").assertIs("who,total\nann,4.50\nbob,5.00");
    lara.assertFails(
        ErrorKind.BAD_VALUE,
        "MERGE INTO a.paid UNION[+] SELECT who, day, 9999 AS total FROM a.paid");
    lara.assertFails(ErrorKind.DUPLICATE_KEY, "INSERT INTO a.paid SELECT * FROM a.paid");
    lara.queryBothWays("SELECT who, sum(total) AS total FROM a.paid GROUP BY who")
        .assertIs("who,total\nann,4.50\nbob,5.00");
  }

  @Test
  void aCombinerNeedsOneExactValue() {
    String create = "CREATE TABLE a.wrong KEY (k) OPTIONS (%s) AS SELECT 1 AS k, %s";
    lara.assertFails(ErrorKind.UNSUPPORTED, create.formatted("combiner 'sum'", "'x' AS v"));
    lara.assertFails(ErrorKind.UNSUPPORTED, create.formatted("combiner 'sum'", "1 AS v, 2 AS w"));
    lara.assertFails(ErrorKind.BAD_VALUE, create.formatted("combiner 'avg'", "1 AS v"));
    lara.assertFails(
        ErrorKind.BAD_VALUE, create.formatted("combiner 'min'", "CAST(NULL AS integer) AS v"));
    lara.assertFails(ErrorKind.UNKNOWN_NAME, create.formatted("colour 'red'", "1 AS v"));
  }
}
