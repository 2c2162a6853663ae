package dev.lara.adapter.relational.jdbc;

import dev.lara.adapter.Execution;
import dev.lara.error.LaraException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** A connection that one thread at a time runs statements on. */
public interface Session {
  Connection jdbc();

  /** Stops the running statement. It is called from another thread, perhaps repeatedly. */
  void interrupt() throws SQLException;

  /** The error for the user. It holds neither the driver's exception nor a password. */
  LaraException explain(SQLException failure);

  /** Work that may fail in the driver. */
  interface Work<T> {
    T run() throws SQLException;
  }

  /** Work on something that is only at hand later, such as a session. */
  interface Question<S, T> {
    T ask(S subject) throws SQLException;
  }

  default <T> T call(Work<T> work) {
    try {
      return work.run();
    } catch (SQLException e) {
      throw explain(e);
    }
  }

  /** Does work that stops when the execution is cancelled. */
  default <T> T call(Execution execution, Work<T> work) {
    execution.checkCancelled();
    Interrupter interrupter = new Interrupter(execution, this::interrupt);
    try (interrupter) {
      return call(work);
    } catch (LaraException e) {
      execution.checkCancelled();
      throw e;
    }
  }

  /** Runs a statement, and returns the number of rows that it changed. */
  default long execute(String sql) throws SQLException {
    try (Statement statement = jdbc().createStatement()) {
      statement.execute(sql);
      return statement.getUpdateCount();
    }
  }

  /** Runs a small query. */
  default <T> List<T> query(String sql, Question<ResultSet, T> reader, String... parameters)
      throws SQLException {
    try (PreparedStatement statement = jdbc().prepareStatement(sql)) {
      for (int i = 0; i < parameters.length; i++) {
        statement.setString(i + 1, parameters[i]);
      }
      try (ResultSet rows = statement.executeQuery()) {
        List<T> read = new ArrayList<>();
        while (rows.next()) {
          read.add(reader.ask(rows));
        }
        return read;
      }
    }
  }

  /** Commits the work, or rolls it back if it fails or the execution is cancelled. */
  default <T> T transact(Execution execution, String begin, Work<T> work) {
    boolean committed = false;
    try {
      T result =
          call(
              execution,
              () -> {
                execute(begin);
                return work.run();
              });
      execution.checkCancelled();
      call(() -> execute("COMMIT"));
      committed = true;
      return result;
    } finally {
      if (!committed) {
        Quietly.run(() -> execute("ROLLBACK"));
      }
    }
  }

  default boolean hasSavepoints() {
    return true;
  }
}
