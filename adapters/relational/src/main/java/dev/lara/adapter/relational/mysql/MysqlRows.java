package dev.lara.adapter.relational.mysql;

import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.data.NamedType;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.sql.SQLException;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes rows as literals for a table's columns, and refuses a value that the server would take for
 * another.
 */
final class MysqlRows {
  private static final Pattern MEMBER = Pattern.compile("'((?:[^']|'')*+)'");
  private static final Pattern NUMBER = Pattern.compile("\\s*[-+]?\\d+\\s*");

  /** Finds an instant that does not survive the way through a wall time of the session's zone. */
  private static final String ALTERED_INSTANT =
      "SELECT s, from_unixtime(s) IS NULL FROM JSON_TABLE(?, '$[*]' COLUMNS (s decimal(20,6) PATH '$')) AS j"
          + " WHERE NOT (unix_timestamp(from_unixtime(s)) <=> s) LIMIT 1";

  private final List<StoredColumn> columns;

  /** The instants that have been written since the last check. */
  private final Set<String> instants = new HashSet<>();

  MysqlRows(List<StoredColumn> columns) {
    this.columns = columns;
  }

  /** Whether a declaration is that of an ENUM or a SET. */
  static boolean hasMembers(String declaration) {
    return declaration.startsWith("enum(") || declaration.startsWith("set(");
  }

  /**
   * The type of an ENUM column. The server stores an empty text, which comes first, for a value
   * that is no member.
   */
  static @Nullable NamedType enumOf(String declaration) {
    return declaration.startsWith("enum(")
        ? new NamedType(
            "enum",
            Stream.concat(
                    Stream.of(""),
                    MEMBER
                        .matcher(declaration)
                        .results()
                        .map(member -> member.group(1).replace("''", "'").replace("\\\\", "\\")))
                .distinct()
                .toList())
        : null;
  }

  String literals(List<@Nullable Object> row) {
    StringJoiner literals = new StringJoiner(",", "(", ")");
    for (int i = 0; i < row.size(); i++) {
      Object value = row.get(i);
      literals.add(value == null ? "NULL" : literal(value, columns.get(i)));
    }
    return literals.toString();
  }

  private String literal(Object value, StoredColumn column) {
    if (MysqlTimes.isInstant(column)) {
      String seconds = MysqlTimes.seconds(value).toPlainString();
      instants.add(seconds);
      return "from_unixtime(" + seconds + ")";
    } else if (hasMembers(column.declaredType()) && !(value instanceof byte[])) {
      return MysqlText.literal(member(MysqlText.plain(value), column));
    }
    return MysqlText.literal(value);
  }

  /** The server takes a number that is no member for the position of one. */
  private static String member(String text, StoredColumn column) {
    if (NUMBER.matcher(text).matches()
        && MEMBER
            .matcher(column.declaredType())
            .results()
            .noneMatch(member -> member.group(1).equals(text.stripTrailing()))) {
      throw new LaraException(
          ErrorKind.BAD_VALUE,
          "\"%s\" is not one of the values of column \"%s\"".formatted(text, column.name()));
    }
    return text;
  }

  /** Checks the instants among the rows so far, which can be given only as wall times. */
  void checkInstants(Session session) throws SQLException {
    if (instants.isEmpty()) {
      return;
    }
    List<LaraException> faults =
        session.query(
            ALTERED_INSTANT,
            row -> altered(row.getLong(1), row.getBoolean(2)),
            instants.toString());
    instants.clear();
    if (!faults.isEmpty()) {
      throw faults.get(0);
    }
  }

  private static LaraException altered(long seconds, boolean outOfRange) {
    String instant = ValueText.format(Instant.ofEpochSecond(seconds));
    return outOfRange
        ? new LaraException(
            ErrorKind.BAD_VALUE, instant + " is out of range for the server's timestamp")
        : new LaraException(
                ErrorKind.BAD_VALUE,
                instant
                    + " lies in an hour that the server's clocks repeat, so it would store another instant")
            .withHint("write it through a store whose timeZone is an offset, such as +00:00");
  }
}
