package dev.lara.adapter.relational.postgresql;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.TransactionalStore;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.data.DataType;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the types that a new table's options ask for, and makes the enums among them. */
final class ColumnDefinitions {
  private static final String LABELS =
      "SELECT ARRAY(SELECT enumlabel::text FROM pg_catalog.pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder), oid::regtype::text"
          + " FROM pg_catalog.pg_type t WHERE oid = coalesce(to_regtype(?::text), to_regtype(?::text))";

  /** A value of {@link TransactionalStore#TYPE_OPTION}. */
  record Definition(String type, List<String> labels) {
    private static final Pattern TYPE =
        Pattern.compile(
            "([\\w ]+?)(\\( *\\d+ *\\)[a-z ]*)?(\\[])?(\\{.*)?",
            Pattern.DOTALL | Pattern.UNICODE_CHARACTER_CLASS);

    @Override
    public String toString() {
      return type + (labels.isEmpty() ? "" : ValueText.format(labels));
    }
  }

  private ColumnDefinitions() {}

  /**
   * The type to declare. Where the server lacks a type that Lara does not model, there is none, and
   * the column is text.
   */
  static Optional<String> resolve(Session session, String schema, String option)
      throws SQLException {
    if (option.endsWith(TransactionalStore.REQUIRED_TYPE)) {
      String type =
          option.substring(0, option.length() - TransactionalStore.REQUIRED_TYPE.length());
      return Optional.of(
          resolve(session, schema, type)
              .orElseThrow(
                  () ->
                      new LaraException(
                          ErrorKind.UNKNOWN_NAME,
                          "no type \"" + type + "\", in Lara or in the store")));
    }
    Matcher parts = Definition.TYPE.matcher(option);
    if (!parts.matches()) {
      return Optional.empty();
    }
    String suffix =
        Objects.requireNonNullElse(parts.group(2), "")
            + Objects.requireNonNullElse(parts.group(3), "");
    String name = parts.group(1);
    if (parts.group(4) == null) {
      if (name.equals("citext")) {
        // As text it would compare otherwise, and whoever may create tables may add this extension.
        session.execute("CREATE EXTENSION IF NOT EXISTS citext");
      }
      return session
          .query(
              "SELECT 1 WHERE to_regtype(?::text) IS NOT NULL", row -> name + suffix, name + suffix)
          .stream()
          .findFirst();
    }
    List<?> labels = (List<?>) ValueText.parse(parts.group(4), DataType.array(DataType.VARCHAR));
    String own = Quoting.name(schema) + "." + Quoting.name(name);
    List<String> found =
        session.query(
            LABELS,
            row -> PostgresStatistics.texts(row.getArray(1)).equals(labels) ? row.getString(2) : "",
            own,
            Quoting.name(name));
    if (found.isEmpty()) {
      session.execute(
          "CREATE TYPE "
              + own
              + labels.stream()
                  .map(label -> PostgresText.quote((String) label))
                  .collect(joining(", ", " AS ENUM (", ")")));
    } else if (found.get(0).isEmpty()) {
      throw new LaraException(
              ErrorKind.ALREADY_EXISTS,
              "the store has another type named "
                  + name
                  + ", which lacks the labels "
                  + parts.group(4))
          .withHint("cast the column to text");
    }
    return Optional.of((found.isEmpty() ? own : found.get(0)) + suffix);
  }
}
