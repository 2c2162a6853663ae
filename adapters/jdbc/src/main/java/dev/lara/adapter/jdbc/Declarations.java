package dev.lara.adapter.jdbc;

import dev.lara.adapter.TransactionalStore;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Declares a new table's columns in the types that a database lists. */
final class Declarations {
  /** Some databases limit a row or a key by its declared width, so shorter ones are tried next. */
  private static final List<Integer> WIDTHS = List.of(1_000_000_000, 4000, 255);

  /**
   * @param precision the most digits or characters, or 0 if that is not known
   */
  private record Listed(String name, int code, long precision, boolean takesParameters) {
    String with(String parameters) {
      return takesParameters ? insert("(" + parameters + ")") : name;
    }

    String insert(String parameters) {
      // The parameters of TIMESTAMP WITH TIME ZONE and VARCHAR () FOR BIT DATA are not at the end.
      return name.replaceFirst(" ?\\(\\)|(?= WITH)|$", parameters);
    }

    long atMost(long wanted) {
      return precision > 0 ? Math.min(precision, wanted) : wanted;
    }
  }

  private final String store;
  private final List<Listed> listed = new ArrayList<>();

  Declarations(String store, DatabaseMetaData facts) throws SQLException {
    this.store = store;
    try (ResultSet rows = facts.getTypeInfo()) {
      while (rows.next()) {
        String name = rows.getString("TYPE_NAME").strip().toUpperCase(Locale.ROOT);
        int code = rows.getInt("DATA_TYPE");
        long precision = rows.getLong("PRECISION");
        String parameters = rows.getString("CREATE_PARAMS");
        // Such a name means binary only with a character set, which the driver does not tell.
        boolean partial =
            (code == Types.VARBINARY || code == Types.BINARY) && name.matches("(VAR)?CHAR");
        if (!partial && !name.matches(".*(SERIAL|IDENTITY|UNSIGNED|IGNORECASE|DECFLOAT|MONEY).*")) {
          listed.add(
              new Listed(
                  name,
                  code,
                  precision,
                  (parameters != null && !parameters.isBlank())
                      || name.matches("VARCHAR|NUMERIC")));
        }
      }
    }
  }

  /** Lists for a CREATE TABLE, of which the first that the database takes is the best. */
  List<String> candidates(Header header, Map<String, String> options, Database database) {
    List<String> lists = new ArrayList<>();
    for (int width : WIDTHS) {
      // Drivers do not tell whether a time takes a precision.
      for (String fraction : List.of("(6)", "")) {
        lists.add(
            Writes.definition(
                header,
                database::quote,
                column ->
                    type(column, width, fraction)
                        + computedDefault(
                            column,
                            options.get(TransactionalStore.DEFAULT_OPTION + column.name()))));
      }
    }
    return lists.stream().distinct().toList();
  }

  private String computedDefault(Column column, @Nullable String name) {
    return name == null
        ? ""
        : switch (TransactionalStore.ComputedDefault.valueOf(name)) {
          case NOW -> " DEFAULT CURRENT_TIMESTAMP";
          case TODAY -> " DEFAULT CURRENT_DATE";
          case RANDOM_UUID ->
              throw new LaraException(
                  ErrorKind.UNSUPPORTED,
                  "store " + store + " cannot make up a uuid for \"" + column.name() + "\"");
        };
  }

  private String type(Column column, int width, String fraction) {
    DataType type = column.type();
    Optional<String> declared =
        switch (type.kind()) {
          case BOOLEAN -> plain("BOOLEAN", Types.BOOLEAN, Types.BIT);
          case SMALLINT -> plain("SMALLINT", Types.SMALLINT, Types.INTEGER);
          case INTEGER -> plain("INTEGER", Types.INTEGER);
          case BIGINT -> plain("BIGINT", Types.BIGINT);
          case REAL -> plain("REAL", Types.REAL, Types.DOUBLE);
          case DOUBLE -> plain("DOUBLE PRECISION", Types.DOUBLE, Types.FLOAT);
          case DECIMAL ->
              find("NUMERIC", Types.NUMERIC, Types.DECIMAL)
                  .map(own -> own.with(own.atMost(type.precision()) + ", " + type.scale()));
          case VARCHAR ->
              find("VARCHAR", Types.NVARCHAR, Types.VARCHAR)
                  .map(own -> own.with("" + own.atMost(width)));
          case BINARY ->
              find("VARBINARY", Types.VARBINARY, Types.LONGVARBINARY, Types.BLOB, Types.BINARY)
                  .map(own -> own.with("" + own.atMost(width)));
          case DATE -> plain("DATE", Types.DATE);
          case TIME -> find("TIME", Types.TIME).map(own -> own.insert(fraction));
          case TIMESTAMP -> find("TIMESTAMP", Types.TIMESTAMP).map(own -> own.insert(fraction));
          case TIMESTAMPTZ ->
              find("TIMESTAMPTZ", Types.TIMESTAMP_WITH_TIMEZONE).map(own -> own.insert(fraction));
          case UUID -> plain("UUID");
          case INTERVAL, ARRAY -> Optional.empty();
        };
    return declared.orElseThrow(() -> lacking(column));
  }

  LaraException lacking(Column column) {
    return new LaraException(
            ErrorKind.UNSUPPORTED,
            "store %s has no type for the %s of column \"%s\""
                .formatted(store, column.type(), column.name()))
        .withHint("cast it to text");
  }

  private Optional<String> plain(String standard, int... codes) {
    return find(standard, codes).map(Listed::name);
  }

  /** Of each code's types, the driver lists the closest first, but the standard one is safest. */
  private Optional<Listed> find(String standard, int... codes) {
    return Stream.concat(
            Arrays.stream(codes)
                .boxed()
                .flatMap(
                    code ->
                        listed.stream()
                            .filter(type -> type.code == code)
                            .sorted(Comparator.comparing(type -> !type.name.equals(standard)))),
            listed.stream().filter(type -> type.name.equals(standard)))
        .findFirst();
  }
}
