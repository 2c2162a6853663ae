package dev.lara.adapter.jdbc;

import java.sql.Connection;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;

/** The little that is worth knowing of a database and that its driver's metadata does not tell. */
enum KnownDatabase {
  H2("com.h2database:h2"),
  HSQLDB("org.hsqldb:hsqldb"),
  DERBY("org.apache.derby:derby:10.16.1.1"),
  FIREBIRD("org.firebirdsql.jdbc:jaybird"),
  DB2("com.ibm.db2:jcc"),
  MYSQL("com.mysql:mysql-connector-j"),
  ORACLE("com.oracle.database.jdbc:ojdbc11"),
  SQLSERVER("com.microsoft.sqlserver:mssql-jdbc"),
  TRINO("io.trino:trino-jdbc");

  private final String coordinates;

  KnownDatabase(String coordinates) {
    this.coordinates = coordinates;
  }

  static Optional<KnownDatabase> of(String scheme) {
    String name = scheme.equals("firebirdsql") ? "firebird" : scheme;
    return Arrays.stream(values()).filter(known -> known.name().equalsIgnoreCase(name)).findFirst();
  }

  /** Those of the driver that takes a URL. Derby has another one for its server. */
  String coordinates(String url) {
    return url.startsWith("jdbc:derby://")
        ? coordinates.replace(":derby:", ":derbyclient:")
        : coordinates;
  }

  /** The weakest level at which a transaction sees nothing of what others commit meanwhile. */
  Optional<Integer> snapshotIsolation() {
    return switch (this) {
      case H2, FIREBIRD -> Optional.of(Connection.TRANSACTION_REPEATABLE_READ);
      case HSQLDB, DERBY -> Optional.of(Connection.TRANSACTION_SERIALIZABLE);
      default -> Optional.empty();
    };
  }

  /** Whether it stores NULL in place of an empty text or of no bytes. */
  boolean losesEmptyValues(String url) {
    return this == ORACLE || (this == H2 && url.matches("(?is).*;MODE=Oracle(;.*)?"));
  }

  /** Unless it is shut down, HSQLDB loses its latest commits to a file when the process ends. */
  Map<String, String> properties(String url) {
    return this == HSQLDB && !url.matches("(?is)jdbc:hsqldb:(mem|res|hsqls?|https?):.*")
        ? Map.of("shutdown", "true")
        : Map.of();
  }
}
