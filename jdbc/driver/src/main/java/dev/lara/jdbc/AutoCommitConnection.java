package dev.lara.jdbc;

import dev.lara.error.ErrorKind;
import java.sql.Blob;
import java.sql.CallableStatement;
import java.sql.Clob;
import java.sql.Connection;
import java.sql.NClob;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.SQLXML;
import java.sql.Savepoint;
import java.sql.Struct;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The part of a connection that concerns transactions. Tools turn autocommit off as a habit and
 * never commit, so that starts transactions only under PostgreSQL's conventions. Otherwise it is a
 * warning, and only a rollback that would have had something to undo is an error.
 */
abstract class AutoCommitConnection extends Unwrappable implements Connection {
  private static final String WARNING_STATE = "01000";

  private @Nullable SQLWarning warnings;
  private volatile boolean written;
  private volatile boolean manual;

  abstract boolean followsPostgresql() throws SQLException;

  abstract List<List<@Nullable Object>> ask(String statement) throws SQLException;

  final void checkOpen() throws SQLException {
    if (isClosed()) {
      throw SqlErrors.connectionClosed();
    }
  }

  /** Notes that a statement may have changed something. */
  final void noteWrite() {
    written = true;
  }

  /** Adds a warning, unless it is there already, so that the chain stays short. */
  final synchronized void warn(String message) {
    for (SQLWarning known = warnings; known != null; known = known.getNextWarning()) {
      if (message.equals(known.getMessage())) {
        return;
      }
    }
    SQLWarning warning = new SQLWarning(message, WARNING_STATE);
    if (warnings == null) {
      warnings = warning;
    } else {
      warnings.setNextWarning(warning);
    }
  }

  @Override
  public final synchronized @Nullable SQLWarning getWarnings() throws SQLException {
    checkOpen();
    return warnings;
  }

  @Override
  public final synchronized void clearWarnings() throws SQLException {
    checkOpen();
    warnings = null;
  }

  @Override
  public final void setAutoCommit(boolean autoCommit) throws SQLException {
    checkOpen();
    if (manual != autoCommit) {
      written = false;
    } else if (autoCommit || followsPostgresql()) {
      ask("SET autocommit = " + autoCommit);
      manual = !autoCommit;
    } else {
      written = false;
      warn("autocommit stays on: without conventions=postgresql, this call starts no transactions");
    }
  }

  @Override
  public final boolean getAutoCommit() throws SQLException {
    checkOpen();
    return !manual;
  }

  @Override
  public final void commit() throws SQLException {
    checkOpen();
    written = false;
    if (manual) {
      ask("COMMIT");
    }
  }

  @Override
  public final void rollback() throws SQLException {
    if (manual) {
      written = false;
      ask("ROLLBACK");
      return;
    }
    boolean tooLate = written;
    commit();
    if (tooLate) {
      throw SqlErrors.of(
          ErrorKind.UNSUPPORTED, "nothing was rolled back: each statement has committed by itself");
    }
  }

  @Override
  public final void setTransactionIsolation(int level) throws SQLException {
    checkOpen();
    if (followsPostgresql() && level > TRANSACTION_READ_COMMITTED) {
      throw SqlErrors.unsupported("an isolation level above READ COMMITTED");
    } else if (level != TRANSACTION_NONE && !followsPostgresql()) {
      warn("each statement commits by itself, so there is no isolation level");
    }
  }

  @Override
  public final int getTransactionIsolation() throws SQLException {
    checkOpen();
    return followsPostgresql() ? TRANSACTION_READ_COMMITTED : TRANSACTION_NONE;
  }

  @Override
  public final void setHoldability(int holdability) throws SQLException {
    checkOpen();
  }

  @Override
  public final int getHoldability() throws SQLException {
    checkOpen();
    return ResultSet.HOLD_CURSORS_OVER_COMMIT;
  }

  @Override
  public final Savepoint setSavepoint() throws SQLException {
    throw SqlErrors.unsupported("savepoints");
  }

  @Override
  public final Savepoint setSavepoint(String name) throws SQLException {
    throw SqlErrors.unsupported("savepoints");
  }

  @Override
  public final void rollback(Savepoint savepoint) throws SQLException {
    throw SqlErrors.unsupported("savepoints");
  }

  @Override
  public final void releaseSavepoint(Savepoint savepoint) throws SQLException {
    throw SqlErrors.unsupported("savepoints");
  }

  @Override
  public final CallableStatement prepareCall(String sql) throws SQLException {
    throw SqlErrors.unsupported("procedures");
  }

  @Override
  public final CallableStatement prepareCall(String sql, int type, int concurrency)
      throws SQLException {
    return prepareCall(sql);
  }

  @Override
  public final CallableStatement prepareCall(String sql, int type, int concurrency, int holdability)
      throws SQLException {
    return prepareCall(sql);
  }

  @Override
  public final Clob createClob() throws SQLException {
    throw SqlErrors.unsupported("making a Clob; use setString");
  }

  @Override
  public final NClob createNClob() throws SQLException {
    throw SqlErrors.unsupported("making an NClob; use setString");
  }

  @Override
  public final Blob createBlob() throws SQLException {
    throw SqlErrors.unsupported("making a Blob; use setBytes");
  }

  @Override
  public final SQLXML createSQLXML() throws SQLException {
    throw SqlErrors.unsupported("XML");
  }

  @Override
  public final Struct createStruct(String typeName, Object[] attributes) throws SQLException {
    throw SqlErrors.unsupported("structured types");
  }

  @Override
  public final Map<String, Class<?>> getTypeMap() {
    return new HashMap<>();
  }

  @Override
  public final void setTypeMap(Map<String, Class<?>> types) throws SQLException {
    if (!types.isEmpty()) {
      throw SqlErrors.unsupported("structured types");
    }
  }
}
