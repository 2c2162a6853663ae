package dev.lara.adapter.relational.postgresql;

import dev.lara.data.DataType;
import dev.lara.data.TypeKind;

/**
 * Casts to and from {@code timestamptz}, as {@link Sql} templates of one operand. Lara's casts work
 * in UTC and the server's in the session's zone, which belongs to its views, defaults and triggers.
 */
final class UtcCasts {
  /** Finds an offset or a zone's name after the time of day. */
  private static final String NAMES_ZONE =
      "':[0-9][0-9].*([-+][0-9]|[0-9]z|[[:<:]](?!am|pm|ad|bc)[a-z])|[0-9] (utc|[a-z]+/)'";

  private UtcCasts() {}

  /** From a {@code timestamptz} to another type. */
  static String fromInstant(DataType type) {
    return type.kind() == TypeKind.VARCHAR
        ? "regexp_replace(timezone('UTC', $0)::text, '(?<=[0-9])(?= BC|$)', '+00')"
        : "timezone('UTC', $0)::" + PostgresTypes.exactName(type);
  }

  /** To a {@code timestamptz} from a date, a timestamp or a text. The last repeats its operand. */
  static String toInstant(DataType from) {
    String wall = "timezone('UTC', #0::timestamp)";
    return from.kind() == TypeKind.VARCHAR
        ? "(CASE WHEN #0::text COLLATE \"C\" ~* "
            + NAMES_ZONE
            + " THEN #0::timestamptz ELSE "
            + wall
            + " END)"
        : wall;
  }

  static boolean holdsInstants(DataType type) {
    return type.element() == null
        ? type.kind() == TypeKind.TIMESTAMPTZ
        : holdsInstants(type.element());
  }
}
