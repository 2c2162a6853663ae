package dev.lara.adapter.jdbc;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeWrite;
import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.Table;
import dev.lara.adapter.Write;
import dev.lara.adapter.relational.jdbc.Quietly;
import dev.lara.adapter.relational.jdbc.Shipments;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.data.Batch;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.ValueOrder;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One clause of a write, as a prepared statement that is run for each row. A row has the key of the
 * row to change, if any, and then the new values.
 *
 * @param name the table's, as errors give it
 */
record JdbcWrite(Write write, String name, JdbcSessions sessions) implements NativeWrite {
  private static final int BATCH_ROWS = 1000;

  static JdbcWrite insert(Table table, Header shipped, String name, JdbcSessions sessions) {
    List<Integer> positions = IntStream.range(0, shipped.columns().size()).boxed().toList();
    Write.Clause clause =
        new Write.Clause(
            Write.Kind.INSERT, shipped.names(), positions, List.of(), Optional.empty());
    return new JdbcWrite(
        new Write(new RowIdentity(table, List.of()), false, List.of(clause), List.of()),
        name,
        sessions);
  }

  private Write.Clause clause() {
    return write.clauses().get(0);
  }

  private List<JdbcColumn> columns(List<String> names) {
    return JdbcTable.columns(write.table(), names);
  }

  static String matching(List<JdbcColumn> key) {
    return key.stream()
        .map(column -> column.identifier() + " = ?")
        .collect(joining(" AND ", " WHERE ", ""));
  }

  @Override
  public String text() {
    JdbcTable table = JdbcTable.of(write.table());
    List<String> given = Lists.map(columns(clause().columns()), JdbcColumn::identifier);
    String where = matching(columns(write.target().columns()));
    return switch (clause().kind()) {
      case DELETE -> "DELETE FROM " + table.identifier() + where;
      case UPDATE ->
          Stream.concat(
                  given.stream().map(column -> column + " = ?"),
                  columns(clause().defaulted()).stream()
                      .map(
                          column ->
                              column.identifier()
                                  + (column.hasDefault() ? " = DEFAULT" : " = NULL")))
              .collect(joining(", ", "UPDATE " + table.identifier() + " SET ", where));
      case INSERT ->
          "INSERT INTO %s (%s) VALUES (%s)"
              .formatted(
                  table.identifier(),
                  given.isEmpty() ? table.columns().get(0).identifier() : String.join(", ", given),
                  given.isEmpty()
                      ? "DEFAULT"
                      : String.join(", ", Collections.nCopies(given.size(), "?")));
    };
  }

  @Override
  public long run(Execution execution, Optional<Shipment> input, Consumer<Batch> returned) {
    Shipment rows = inSafeOrder(input.orElseThrow());
    return sessions.write(
        execution,
        link -> {
          PreparedStatement statement = link.call(connection -> prepare(connection, link));
          try {
            return Shipments.drain(
                rows, execution, batch -> send(batch, link, statement, returned, execution));
          } finally {
            Quietly.run(() -> link.call(unused -> Quietly.run(statement::close)));
          }
        });
  }

  private PreparedStatement prepare(Connection connection, Link link) throws SQLException {
    return generatesKey()
        ? link.watch(connection.prepareStatement(text(), keys().toArray(String[]::new)))
        : link.prepare(text());
  }

  private List<String> keys() {
    return write.table().header().keys();
  }

  /** Whether the database makes up a key that is needed to read the new row back. */
  private boolean generatesKey() {
    return !write.returning().isEmpty()
        && clause().kind() == Write.Kind.INSERT
        && !clause().columns().containsAll(keys());
  }

  private void send(
      Batch batch,
      Link link,
      PreparedStatement statement,
      Consumer<Batch> returned,
      Execution execution)
      throws SQLException {
    for (int from = 0; from < batch.rows(); from += BATCH_ROWS) {
      execution.checkCancelled();
      List<List<@Nullable Object>> rows =
          IntStream.range(from, Math.min(batch.rows(), from + BATCH_ROWS))
              .mapToObj(batch::row)
              .toList();
      rows.forEach(this::checkKey);
      if (write.returning().isEmpty()) {
        link.call(unused -> execute(statement, rows));
      } else {
        link.call(connection -> executeReturning(connection, statement, rows)).forEach(returned);
      }
    }
  }

  private boolean execute(PreparedStatement statement, List<List<@Nullable Object>> rows)
      throws SQLException {
    RowEncoder encoder = new RowEncoder(name, sessions.address());
    List<JdbcColumn> bound = columns(Lists.concat(clause().columns(), write.target().columns()));
    List<Integer> positions = Lists.concat(clause().positions(), write.identityPositions());
    boolean batched =
        rows.size() > 1 && rows.stream().flatMap(List::stream).noneMatch(Moments::isSkipped);
    for (List<@Nullable Object> row : rows) {
      encoder.bind(statement, bound, pick(row, positions));
      if (batched) {
        statement.addBatch();
      } else {
        checkFound(statement.executeUpdate());
      }
    }
    if (batched) {
      Arrays.stream(statement.executeBatch()).forEach(this::checkFound);
    }
    return true;
  }

  private void checkFound(int count) {
    if (count == 0 && clause().kind() != Write.Kind.INSERT) {
      throw new LaraException(
          ErrorKind.CONFLICT, "a row of " + name + " is no longer where it was read");
    }
  }

  private static List<@Nullable Object> pick(List<@Nullable Object> row, List<Integer> positions) {
    List<@Nullable Object> picked = new ArrayList<>(positions.size());
    positions.forEach(position -> picked.add(row.get(position)));
    return picked;
  }

  /**
   * JDBC has no RETURNING, so each row is read by its key: before a delete, and otherwise after.
   */
  private List<Batch> executeReturning(
      Connection connection, PreparedStatement statement, List<List<@Nullable Object>> rows)
      throws SQLException {
    if (keys().isEmpty() || clause().defaulted().stream().anyMatch(keys()::contains)) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "RETURNING needs a key by which to read the rows of " + name + " back");
    }
    JdbcTable table = JdbcTable.of(write.table());
    List<JdbcColumn> wanted = Lists.map(write.returning(), table.columns()::get);
    String sql =
        wanted.stream()
            .map(JdbcColumn::identifier)
            .collect(
                joining(
                    ", ", "SELECT ", " FROM " + table.identifier() + matching(columns(keys()))));
    RowDecoder decoder = new RowDecoder(write.table(), wanted);
    List<Batch> changed = new ArrayList<>();
    try (PreparedStatement select = connection.prepareStatement(sql)) {
      for (List<@Nullable Object> row : rows) {
        boolean deletes = clause().kind() == Write.Kind.DELETE;
        if (!deletes) {
          execute(statement, List.of(row));
        }
        new RowEncoder(name, sessions.address())
            .bind(select, columns(keys()), generatesKey() ? generatedKey(statement) : newKey(row));
        try (ResultSet found = select.executeQuery()) {
          decoder.fill(found);
        }
        Batch read = decoder.take();
        if (read.rows() != 1) {
          throw new LaraException(
              ErrorKind.STORE_ERROR, "a changed row of " + name + " is not found by its key");
        }
        changed.add(read);
        if (deletes) {
          execute(statement, List.of(row));
        }
      }
    }
    return changed;
  }

  private List<@Nullable Object> generatedKey(PreparedStatement statement) throws SQLException {
    try (ResultSet generated = statement.getGeneratedKeys()) {
      RowDecoder decoder = new RowDecoder(write.table(), columns(keys()));
      if (generated != null) {
        decoder.fill(generated);
      }
      Batch key = decoder.take();
      if (key.rows() != 1) {
        throw new LaraException(
            ErrorKind.UNSUPPORTED, "the driver does not tell the key of a new row of " + name);
      }
      return key.row(0);
    }
  }

  /** The key that a row has after the change, with NULL for what the database fills in. */
  private List<@Nullable Object> newKey(List<@Nullable Object> row) {
    List<@Nullable Object> key = new ArrayList<>();
    for (String column : keys()) {
      int given = clause().columns().indexOf(column);
      int old = write.target().columns().indexOf(column);
      key.add(
          given >= 0 ? row.get(clause().positions().get(given)) : old >= 0 ? row.get(old) : null);
    }
    return key;
  }

  private void checkKey(List<@Nullable Object> row) {
    List<@Nullable Object> key = newKey(row);
    for (int i = 0; i < key.size(); i++) {
      String column = keys().get(i);
      if (key.get(i) == null
          && (clause().columns().contains(column) || !columns(keys()).get(i).hasDefault())) {
        throw new LaraException(
            ErrorKind.NULL_KEY, "the key \"" + column + "\" of " + name + " cannot be NULL");
      }
    }
  }

  /**
   * Keys need only be unique once a statement is done, but the database checks after each row. So a
   * row that takes another's key waits until that one has moved on.
   */
  private Shipment inSafeOrder(Shipment input) {
    if (clause().kind() != Write.Kind.UPDATE
        || keys().stream().noneMatch(clause().columns()::contains)) {
      return input;
    }
    Map<List<@Nullable Object>, List<@Nullable Object>> byOldKey =
        new TreeMap<>(ValueOrder::compare);
    List<List<@Nullable Object>> rows = input.open().toRows();
    rows.forEach(row -> byOldKey.put(pick(row, write.identityPositions()), row));
    List<List<@Nullable Object>> ordered = new ArrayList<>();
    for (List<@Nullable Object> first : rows) {
      Deque<List<@Nullable Object>> chain = new ArrayDeque<>();
      for (List<@Nullable Object> row = byOldKey.remove(pick(first, write.identityPositions()));
          row != null;
          row = byOldKey.remove(newKey(row))) {
        chain.push(row);
      }
      ordered.addAll(chain);
    }
    return Shipment.of(input.header(), List.of(Batch.of(input.header().types(), ordered)));
  }
}
