package dev.lara.server.postgres;

import dev.lara.data.DataType;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * How the rows of a COPY are spelt.
 *
 * @param forceQuote the columns whose values are always quoted, where {@code *} stands for all
 * @param forceNotNull those in which the text for NULL is a value
 * @param forceNull those in which that text is NULL even between quotes
 */
record CopyOptions(
    Layout layout,
    char delimiter,
    String nullText,
    Heading heading,
    char quote,
    char escape,
    List<String> forceQuote,
    List<String> forceNotNull,
    List<String> forceNull) {
  enum Layout {
    TEXT,
    CSV,
    BINARY
  }

  /** Whether the first line has the names of the columns, and whether those are checked. */
  enum Heading {
    NONE,
    NAMES,
    MATCH
  }

  private static final List<String> FOR_CSV =
      List.of("quote", "escape", "force_quote", "force_not_null", "force_null");
  private static final List<String> FOR_TEXT = List.of("delimiter", "null", "header");
  private static final List<String> FOR_ANY = List.of("format", "encoding", "freeze");

  /** Reads the options in brackets, or the older ones without. */
  static CopyOptions read(Words words) {
    Map<String, List<String>> given = new HashMap<>();
    words.takeAny("with", "using");
    if (words.take("(")) {
      do {
        put(
            given,
            words.name(),
            words.sees(",") || words.sees(")") ? List.of("true") : values(words));
      } while (words.take(","));
      words.expect(")");
    }
    while (!words.atEnd()) {
      String word = words.name();
      switch (word) {
        case "csv", "binary" -> put(given, "format", List.of(word));
        case "header", "freeze" -> put(given, word, List.of("true"));
        case "force" -> {
          String option = words.take("not", "null") ? "force_not_null" : "force_" + words.name();
          put(given, option, words.take("*") ? List.of("*") : names(words));
        }
        case "where" -> throw Errors.unsupported("COPY takes no WHERE");
        default -> {
          words.take("as");
          put(
              given,
              word.equals("delimiters") ? "delimiter" : word,
              List.of(words.next(Token.Kind.STRING)));
        }
      }
    }
    return of(given);
  }

  private static void put(Map<String, List<String>> given, String option, List<String> values) {
    if (Stream.of(FOR_CSV, FOR_TEXT, FOR_ANY).noneMatch(known -> known.contains(option))) {
      throw new LaraException(ErrorKind.SYNTAX, "COPY has no option \"" + option + "\"");
    } else if (given.put(option, values) != null) {
      throw new LaraException(
          ErrorKind.SYNTAX, "COPY is given the option \"" + option + "\" twice");
    }
  }

  private static List<String> values(Words words) {
    if (words.take("(")) {
      List<String> names = names(words);
      words.expect(")");
      return names;
    }
    return List.of(
        words.take("*")
            ? "*"
            : words.next(Token.Kind.STRING, Token.Kind.WORD, Token.Kind.QUOTED, Token.Kind.NUMBER));
  }

  private static List<String> names(Words words) {
    List<String> names = new ArrayList<>();
    do {
      names.add(words.name());
    } while (words.take(","));
    return names;
  }

  private static CopyOptions of(Map<String, List<String>> given) {
    String format = one(given, "format", "text");
    Layout layout =
        Arrays.stream(Layout.values())
            .filter(known -> known.name().equalsIgnoreCase(format))
            .findFirst()
            .orElseThrow(() -> bad("COPY has no format \"" + format + "\""));
    boolean csv = layout == Layout.CSV;
    for (String option : given.keySet()) {
      if ((!csv && FOR_CSV.contains(option))
          || (layout == Layout.BINARY && FOR_TEXT.contains(option))) {
        throw Errors.unsupported(
            "COPY in the format " + format + " has no option \"" + option + "\"");
      }
    }
    ClientSettings.encoding(one(given, "encoding", "UTF8"));
    String header = one(given, "header", "false");
    char quote = character(given, "quote", '"');
    char delimiter = character(given, "delimiter", csv ? ',' : '\t');
    String nullText = one(given, "null", csv ? "" : "\\N");
    if (csv ? delimiter == quote : String.valueOf(delimiter).matches("[\\\\.a-z0-9]")) {
      throw bad("the delimiter of COPY cannot be " + delimiter);
    } else if (nullText
        .chars()
        .anyMatch(c -> c == delimiter || c == '\n' || c == '\r' || (csv && c == quote))) {
      throw bad("the text for NULL cannot hold the delimiter, the quote or a line break");
    }
    return new CopyOptions(
        layout,
        delimiter,
        nullText,
        header.equalsIgnoreCase("match")
            ? Heading.MATCH
            : ValueText.parse(header, DataType.BOOLEAN).equals(true) ? Heading.NAMES : Heading.NONE,
        quote,
        character(given, "escape", quote),
        given.getOrDefault("force_quote", List.of()),
        given.getOrDefault("force_not_null", List.of()),
        given.getOrDefault("force_null", List.of()));
  }

  private static String one(Map<String, List<String>> given, String option, String otherwise) {
    return String.join(",", given.getOrDefault(option, List.of(otherwise)));
  }

  private static char character(Map<String, List<String>> given, String option, char otherwise) {
    String text = one(given, option, String.valueOf(otherwise));
    if (!text.matches("[\\p{ASCII}&&[^\r\n\\x00]]")) {
      throw bad("the " + option + " of COPY must be one ASCII character, and no line break");
    }
    return text.charAt(0);
  }

  private static LaraException bad(String reason) {
    return Errors.badValue("22023", reason);
  }

  /** For each column, whether an option lists it. */
  static boolean[] listed(List<String> option, List<String> columns) {
    boolean[] listed = new boolean[columns.size()];
    for (String name : option) {
      if (name.equals("*")) {
        Arrays.fill(listed, true);
      } else if (columns.contains(name)) {
        listed[columns.indexOf(name)] = true;
      } else {
        throw Errors.of(
            ErrorKind.UNKNOWN_NAME, "42P10", "COPY does not copy a column \"" + name + "\"");
      }
    }
    return listed;
  }
}
