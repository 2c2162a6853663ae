package dev.lara.sql.text;

import java.util.List;
import java.util.Locale;

/** Reads the name of a type, such as {@code timestamp(3) with time zone} or {@code int[]}. */
final class TypeNames {
  private TypeNames() {}

  /** Whether the next two words start the name of a type. */
  static boolean isContinued(TokenCursor in) {
    return in.sees("double", "precision")
        || in.sees("character", "varying")
        || in.sees("char", "varying")
        || in.sees("timestamp", "with")
        || in.sees("timestamp", "without")
        || in.sees("time", "without");
  }

  /** The name in lower case, with single blanks. */
  static String read(TokenCursor in) {
    in.take("pg_catalog", ".");
    if (!in.peek().isName()) {
      throw in.peek().unexpected();
    }
    if (in.peek().kind() == Token.Kind.QUOTED && in.peek().text().equals("char")) {
      // In quotes it is the system catalog's type of one letter.
      return '"' + in.next().text() + '"' + (in.take("[", "]") ? "[]" : "");
    }
    boolean twoWords = isContinued(in) && !in.peek().spelling().startsWith("time");
    StringBuilder name = new StringBuilder(in.next().text());
    while (in.sees(".") && in.peek(1).isName()) {
      name.append(in.next().text()).append(in.next().text());
    }
    if (twoWords) {
      name.append(' ').append(in.next().text());
    }
    if (in.take("(")) {
      name.append('(').append(number(in));
      name.append(in.take(",") ? "," + number(in) : "").append(in.expect(")").text());
    }
    for (String word : List.of("with", "without")) {
      name.append(in.take(word, "time", "zone") ? " " + word + " time zone" : "");
    }
    while (in.take("[", "]") || in.take("array")) {
      name.append("[]");
    }
    return name.toString().toLowerCase(Locale.ROOT);
  }

  private static String number(TokenCursor in) {
    if (!in.peek().text().matches("\\d{1,9}")) {
      throw in.peek().unexpected();
    }
    return in.next().text();
  }
}
