package dev.lara.it.sql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.it.harness.Failure;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Runs scripts of the corpus. Each one's tables are made in PostgreSQL, which stays as the referee,
 * and are then dealt over Lara's stores in turn.
 */
final class LogicRun implements AutoCloseable {
  /** What became of a query. */
  enum Verdict {
    AS_THE_CORPUS,
    /** It differs from the corpus, but PostgreSQL gives the same. */
    AS_POSTGRESQL,
    REFUSED_LIKE_POSTGRESQL,
    UNANSWERED,
    WRONG
  }

  private static final List<StoreType> FOR_ANY_TABLE =
      List.of(StoreType.POSTGRESQL, StoreType.SQLITE, StoreType.DUCKDB, StoreType.FILES);
  private static final List<StoreType> FOR_KEYED_TABLES =
      Stream.concat(
              FOR_ANY_TABLE.stream(),
              Stream.of(StoreType.ROCKSDB, StoreType.REDIS, StoreType.TILEDB))
          .toList();
  private static final Pattern TABLE =
      Pattern.compile("CREATE TABLE (\\w+)\\((?:\\s*(\\w+) INTEGER PRIMARY KEY)?");
  private static final Pattern CHANGE = Pattern.compile("DELETE |UPDATE |DROP TABLE ");
  private static final Pattern VIEW = Pattern.compile("(CREATE|DROP) VIEW (?:IF EXISTS )?(\\w+)");

  private final Map<Verdict, Integer> counts = new EnumMap<>(Verdict.class);

  private final TestLara lara = new TestLara();
  private final Connection referee;
  private final List<String> dealt = new ArrayList<>();
  private final Map<String, String> wantedViews = new LinkedHashMap<>();
  private final Map<String, String> madeViews = new LinkedHashMap<>();
  private int turn;

  LogicRun() throws SQLException {
    referee = lara.add("referee", StoreType.POSTGRESQL).connect();
    FOR_KEYED_TABLES.forEach(type -> lara.add(type.toString(), type));
    lara.execute(
        "SET search_path = "
            + FOR_KEYED_TABLES.stream().map(StoreType::toString).collect(joining(", ")));
  }

  void run(LogicScript script) throws SQLException {
    List<String> pending = new ArrayList<>();
    for (LogicScript.Step step : script.steps()) {
      if (step instanceof LogicScript.Query query) {
        deal(pending);
        makeViews();
        counts.merge(judge(script, query), 1, Integer::sum);
        continue;
      }
      String sql = ((LogicScript.Command) step).sql();
      Matcher view = VIEW.matcher(sql);
      if (CHANGE.matcher(sql).lookingAt()) {
        deal(pending);
        change(script, sql);
      } else if (!view.lookingAt()) {
        pending.add(sql);
      } else if (view.group(1).equals("CREATE")) {
        wantedViews.put(view.group(2), sql);
      } else {
        wantedViews.remove(view.group(2));
      }
    }
    System.out.println(
        "sqllogictest, after " + script.name() + ": " + total() + " queries, " + counts);
    wantedViews.clear();
    makeViews();
    dealt.forEach(table -> lara.execute("DROP TABLE " + table));
    dealt.clear();
    onReferee("DROP SCHEMA public CASCADE; CREATE SCHEMA public");
  }

  private void deal(List<String> statements) throws SQLException {
    if (statements.isEmpty()) {
      return;
    }
    onReferee(String.join(";", statements));
    for (String sql : statements) {
      Matcher table = TABLE.matcher(sql);
      if (table.lookingAt()) {
        List<StoreType> stores = table.group(2) == null ? FOR_ANY_TABLE : FOR_KEYED_TABLES;
        String name = stores.get(turn++ % stores.size()) + "." + table.group(1);
        String key = table.group(2) == null ? "" : " KEY (" + table.group(2) + ")";
        lara.execute("CREATE TABLE " + name + key + " AS SELECT * FROM referee." + table.group(1));
        dealt.add(name);
      }
    }
    statements.clear();
  }

  /** Scripts make thousands of views, of which a sample needs few. */
  /** Both must change as many rows, or both refuse. */
  private void change(LogicScript script, String sql) {
    try (Statement statement = referee.createStatement()) {
      long expected = statement.executeUpdate(sql);
      assertThat(lara.update(sql)).as("%s: %s", script.name(), sql).isEqualTo(expected);
      dealt.removeIf(table -> sql.equals("DROP TABLE " + table.substring(table.indexOf('.') + 1)));
    } catch (SQLException refusal) {
      assertThatThrownBy(() -> lara.execute(sql), sql).hasMessageNotContaining("INTERNAL");
    }
  }

  private void makeViews() throws SQLException {
    if (madeViews.equals(wantedViews)) {
      return;
    }
    for (String view : madeViews.keySet()) {
      onReferee("DROP VIEW IF EXISTS " + view + " CASCADE");
      lara.execute("DROP VIEW " + view);
    }
    for (String definition : wantedViews.values()) {
      onReferee(definition);
      lara.execute(definition);
    }
    madeViews.clear();
    madeViews.putAll(wantedViews);
  }

  private Verdict judge(LogicScript script, LogicScript.Query query) {
    List<String> values;
    try {
      values = LogicAnswers.values(query, lara.query(query.sql()));
    } catch (Failure failure) {
      boolean shared =
          !failure.getMessage().startsWith("INTERNAL") && refereesAnswer(query).isEmpty();
      return shared
          ? Verdict.REFUSED_LIKE_POSTGRESQL
          : fault(Verdict.UNANSWERED, script, query, failure.getMessage());
    }
    if (LogicAnswers.areExpected(query, values)) {
      return Verdict.AS_THE_CORPUS;
    }
    Optional<List<String>> reference = refereesAnswer(query);
    return reference.equals(Optional.of(values))
        ? Verdict.AS_POSTGRESQL
        : fault(
            Verdict.WRONG,
            script,
            query,
            "Lara gives "
                + some(values)
                + ", and PostgreSQL "
                + reference.map(LogicRun::some).orElse("an error"));
  }

  private static String some(List<String> values) {
    return values.size() + " values " + values.subList(0, Math.min(values.size(), 9));
  }

  private static Verdict fault(
      Verdict verdict, LogicScript script, LogicScript.Query query, String what) {
    System.out.println(
        verdict
            + " in "
            + script.name()
            + ": "
            + query.sql().replaceAll("\\s+", " ")
            + "\n  "
            + what);
    return verdict;
  }

  private Optional<List<String>> refereesAnswer(LogicScript.Query query) {
    try (Statement statement = referee.createStatement()) {
      return Optional.of(
          LogicAnswers.values(query, Rows.read(statement.executeQuery(query.sql()))));
    } catch (SQLException refusal) {
      return Optional.empty();
    }
  }

  private void onReferee(String sql) throws SQLException {
    try (Statement statement = referee.createStatement()) {
      statement.execute(sql);
    }
  }

  int count(Verdict verdict) {
    return counts.getOrDefault(verdict, 0);
  }

  int total() {
    return counts.values().stream().mapToInt(Integer::intValue).sum();
  }

  @Override
  public void close() throws SQLException {
    try (lara) {
      referee.close();
    }
  }
}
