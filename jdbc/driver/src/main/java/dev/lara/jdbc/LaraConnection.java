package dev.lara.jdbc;

import dev.lara.data.DataType;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.jdbc.remote.RemoteSession;
import dev.lara.session.ImportingSession;
import dev.lara.session.Session;
import java.sql.Array;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A JDBC connection. Its catalog and schema are the first entry of {@code search_path}. */
final class LaraConnection extends AutoCommitConnection {
  private static final String NAME = "(\"(?:[^\"]|\"\")*\"|\\w+)";
  private static final Pattern FIRST_ON_PATH = Pattern.compile(NAME + "(?:\\." + NAME + ")?");

  private final Session session;
  private final String url;
  private final String user;
  private final Set<LaraStatement> statements = ConcurrentHashMap.newKeySet();
  private final Properties clientInfo = new Properties();
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile int networkTimeout;

  LaraConnection(Session session, String url, String user) {
    this.session = session;
    this.url = url;
    this.user = user;
  }

  Session session() {
    return session;
  }

  void forget(LaraStatement statement) {
    statements.remove(statement);
  }

  @Override
  public Statement createStatement() throws SQLException {
    checkOpen();
    LaraStatement statement = new LaraStatement(this);
    statements.add(statement);
    return statement;
  }

  @Override
  public Statement createStatement(int type, int concurrency) throws SQLException {
    warnOfDowngrade(type, concurrency);
    return createStatement();
  }

  @Override
  public Statement createStatement(int type, int concurrency, int holdability) throws SQLException {
    return createStatement(type, concurrency);
  }

  @Override
  public PreparedStatement prepareStatement(String sql) throws SQLException {
    checkOpen();
    String text = LaraStatement.checkText(sql);
    LaraPreparedStatement statement =
        new LaraPreparedStatement(this, SqlErrors.call(() -> session.prepare(text)));
    statements.add(statement);
    return statement;
  }

  @Override
  public PreparedStatement prepareStatement(String sql, int type, int concurrency)
      throws SQLException {
    warnOfDowngrade(type, concurrency);
    return prepareStatement(sql);
  }

  @Override
  public PreparedStatement prepareStatement(String sql, int type, int concurrency, int holdability)
      throws SQLException {
    return prepareStatement(sql, type, concurrency);
  }

  @Override
  public PreparedStatement prepareStatement(String sql, int generatedKeys) throws SQLException {
    return prepareStatement(sql);
  }

  @Override
  public PreparedStatement prepareStatement(String sql, int[] keyColumns) throws SQLException {
    throw SqlErrors.unsupported("generated keys");
  }

  @Override
  public PreparedStatement prepareStatement(String sql, String[] keyColumns) throws SQLException {
    throw SqlErrors.unsupported("generated keys");
  }

  private void warnOfDowngrade(int type, int concurrency) {
    if (type != ResultSet.TYPE_FORWARD_ONLY || concurrency != ResultSet.CONCUR_READ_ONLY) {
      warn("results are forward-only and read-only");
    }
  }

  @Override
  public String nativeSQL(String sql) throws SQLException {
    checkOpen();
    return sql;
  }

  @Override
  public DatabaseMetaData getMetaData() throws SQLException {
    checkOpen();
    return new LaraDatabaseMetaData(this, url, user);
  }

  @Override
  public void setReadOnly(boolean readOnly) throws SQLException {
    ask("SET read_only = " + readOnly);
  }

  @Override
  public boolean isReadOnly() throws SQLException {
    return setting("read_only").equals("on");
  }

  @Override
  public void setCatalog(@Nullable String store) throws SQLException {
    ask(
        store == null || store.isEmpty()
            ? "RESET search_path"
            : "SET search_path = " + Name.quote(store));
  }

  /** None until the search path is set, since tools show only the current catalog's tables. */
  @Override
  public @Nullable String getCatalog() throws SQLException {
    return setting("search_path").equals("temp") ? null : firstOnPath(1);
  }

  /** Takes a schema of a store on the search path, or the name of a store. */
  @Override
  public void setSchema(@Nullable String schema) throws SQLException {
    setCatalog(schema == null || schema.isEmpty() ? getCatalog() : schema);
  }

  @Override
  public @Nullable String getSchema() throws SQLException {
    return firstOnPath(2);
  }

  private @Nullable String firstOnPath(int part) throws SQLException {
    Matcher first = FIRST_ON_PATH.matcher(setting("search_path"));
    String name = first.lookingAt() ? first.group(part) : null;
    return name == null || !name.startsWith("\"")
        ? name
        : name.substring(1, name.length() - 1).replace("\"\"", "\"");
  }

  @Override
  boolean followsPostgresql() throws SQLException {
    // A server of an earlier release has no such setting.
    return ask("SHOW ALL").contains(List.of("conventions", "postgresql"));
  }

  private String setting(String name) throws SQLException {
    return String.valueOf(ask("SHOW " + name).get(0).get(0));
  }

  @Override
  List<List<@Nullable Object>> ask(String statement) throws SQLException {
    checkOpen();
    return SqlErrors.call(() -> session.rows(statement));
  }

  @Override
  public Array createArrayOf(String typeName, @Nullable Object[] elements) throws SQLException {
    checkOpen();
    DataType element =
        SqlErrors.call(() -> DataType.parse(typeName))
            .orElseThrow(
                () -> SqlErrors.of(ErrorKind.UNKNOWN_NAME, "no type \"" + typeName + "\""));
    return new LaraArray(element, Parameters.elements(Arrays.asList(elements), element));
  }

  @Override
  public boolean isValid(int seconds) throws SQLException {
    SqlErrors.checkNotNegative(seconds, "the timeout");
    return !isClosed()
        && session.isAlive(Duration.ofSeconds(seconds == 0 ? Integer.MAX_VALUE : seconds));
  }

  @Override
  public void setClientInfo(String name, @Nullable String value) {
    if (value == null) {
      clientInfo.remove(name);
    } else {
      clientInfo.setProperty(name, value);
    }
  }

  @Override
  public void setClientInfo(Properties properties) {
    clientInfo.clear();
    clientInfo.putAll(properties);
  }

  @Override
  public @Nullable String getClientInfo(String name) throws SQLException {
    return getClientInfo().getProperty(name);
  }

  @Override
  public Properties getClientInfo() throws SQLException {
    checkOpen();
    return (Properties) clientInfo.clone();
  }

  @Override
  public void setNetworkTimeout(Executor executor, int milliseconds) throws SQLException {
    checkOpen();
    SqlErrors.checkNotNegative(milliseconds, "the timeout");
    networkTimeout = milliseconds;
    Session inner = session instanceof ImportingSession importing ? importing.inner() : session;
    if (inner instanceof RemoteSession remote) {
      remote.setNetworkTimeout(Duration.ofMillis(milliseconds));
    }
  }

  @Override
  public int getNetworkTimeout() throws SQLException {
    checkOpen();
    return networkTimeout;
  }

  @Override
  public void abort(Executor executor) {
    if (closed.compareAndSet(false, true)) {
      executor.execute(this::release);
    }
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      release();
    }
  }

  private void release() {
    try {
      statements.forEach(LaraStatement::close);
    } finally {
      session.close();
    }
  }

  @Override
  public boolean isClosed() {
    return closed.get();
  }
}
