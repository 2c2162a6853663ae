package dev.lara.benchmarks.tpc;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * The store queries that an expert would send for some of TPC-H's queries, with lineitem and orders
 * in one database. Their time leaves out the last small join, so it is a limit and gives no answer.
 */
final class HandPlans implements AutoCloseable {
  static final String NAME = "By hand";

  /**
   * A line of the resource: the query's number, the store, and SQL in which {@code :N} is the first
   * column of step N.
   */
  private static final Pattern STEP = Pattern.compile("(?m)^(\\d+) (sales|ref) (.*)$");

  private static final Pattern KEYS = Pattern.compile(":(\\d)");

  private final Workload workload;
  private final String plans;
  private final Map<String, Connection> connections = new HashMap<>();

  HandPlans(Stores stores) throws IOException, SQLException {
    workload = stores.workload;
    try (InputStream text =
        requireNonNull(HandPlans.class.getResourceAsStream("tpch-hand-plans.txt"))) {
      plans = new String(text.readAllBytes(), StandardCharsets.UTF_8).replaceAll("\\R +", " ");
    }
    for (String store : stores.workload.databases()) {
      connections.put(
          store,
          DriverManager.getConnection(stores.url(stores.database(store)) + "&prepareThreshold=0"));
    }
  }

  Optional<Contender.Run> run(int query) throws SQLException {
    List<Object[]> keys = new ArrayList<>();
    long start = System.nanoTime();
    for (MatchResult step :
        STEP.matcher(plans)
            .results()
            .filter(line -> Integer.parseInt(line.group(1)) == query)
            .toList()) {
      keys.add(
          firstColumn(
              requireNonNull(connections.get(step.group(2))),
              step.group(3).equals("whole") ? workload.query(query) : step.group(3),
              keys));
    }
    return keys.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new Contender.Run((System.nanoTime() - start) / 1e9, Optional.of(List.of()), false));
  }

  private static Object[] firstColumn(Connection store, String sql, List<Object[]> keys)
      throws SQLException {
    try (PreparedStatement statement =
        store.prepareStatement(KEYS.matcher(sql).replaceAll("(SELECT unnest(?))"))) {
      int parameter = 0;
      for (MatchResult step : KEYS.matcher(sql).results().toList()) {
        statement.setArray(
            ++parameter,
            store.createArrayOf("int4", keys.get(Integer.parseInt(step.group(1)) - 1)));
      }
      try (ResultSet rows = statement.executeQuery()) {
        Set<Object> column = new HashSet<>();
        while (rows.next()) {
          column.add(rows.getObject(1));
        }
        return column.toArray();
      }
    }
  }

  @Override
  public void close() throws SQLException {
    for (Connection connection : connections.values()) {
      connection.close();
    }
  }
}
