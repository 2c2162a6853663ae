package dev.lara.server.postgres;

import dev.lara.language.statement.StatementReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/**
 * One statement as a client wrote it.
 *
 * @param message the whole text that it came in, which the places of its tokens refer to
 */
record ClientStatement(String message, List<Token> tokens) {
  static final ClientStatement EMPTY = new ClientStatement("", List.of());

  private static final Set<String> QUERIES = Set.of("select", "values", "table", "lara");
  private static final Set<String> CHANGES = Set.of("insert", "update", "delete", "merge");
  private static final Set<String> OBJECTS = Set.of("table", "view", "store", "materialized");

  /** The statements between semicolons. Those in a program's braces belong to the program. */
  static List<ClientStatement> split(String message) {
    StatementReader.checkLength(message);
    List<Token> tokens = Lexer.tokens(message);
    List<ClientStatement> statements = new ArrayList<>();
    int first = 0;
    int braces = 0;
    for (int i = 0; i <= tokens.size(); i++) {
      if (i < tokens.size() && (braces > 0 || !tokens.get(i).is(";"))) {
        braces = Math.max(0, braces + (tokens.get(i).is("{") ? 1 : tokens.get(i).is("}") ? -1 : 0));
        continue;
      } else if (i > first) {
        statements.add(new ClientStatement(message, tokens.subList(first, i)));
      }
      first = i + 1;
    }
    return statements;
  }

  ClientStatement part(int from, int to) {
    return new ClientStatement(message, tokens.subList(from, to));
  }

  String text() {
    return tokens.isEmpty()
        ? ""
        : message.substring(tokens.get(0).start(), tokens.get(tokens.size() - 1).end());
  }

  /** The keyword that says what it does: {@code select} for any query, and none if it is empty. */
  String verb() {
    if (tokens.isEmpty()) {
      return "";
    }
    String first = tokens.get(0).value();
    if (first.equals("with")) {
      first =
          outerWords()
              .filter(word -> QUERIES.contains(word) || CHANGES.contains(word))
              .findFirst()
              .orElse("select");
    }
    return QUERIES.contains(first) || first.equals("(") ? "select" : first;
  }

  /** The words outside all brackets. */
  private Stream<String> outerWords() {
    Stream.Builder<String> words = Stream.builder();
    int depth = 0;
    for (Token token : tokens) {
      depth += token.nesting();
      if (depth == 0 && token.kind() == Token.Kind.WORD) {
        words.add(token.value());
      }
    }
    return words.build();
  }

  /** What a client is told when the engine has run the statement, with this many rows. */
  String tag(long rows) {
    String verb = verb();
    String upper = verb.toUpperCase(Locale.ROOT);
    return switch (verb) {
      case "insert" -> "INSERT 0 " + rows;
      case "select", "update", "delete", "merge" -> upper + " " + rows;
      case "truncate" -> "TRUNCATE TABLE";
      case "refresh" -> "REFRESH MATERIALIZED VIEW";
      case "create", "alter", "drop" -> {
        String object = outerWords().filter(OBJECTS::contains).findFirst().orElse("");
        yield verb.equals("create") && object.equals("table") && outerWords().anyMatch("as"::equals)
            ? "SELECT " + rows
            : upper
                + " "
                + (object.equals("materialized")
                    ? "MATERIALIZED VIEW"
                    : object.toUpperCase(Locale.ROOT));
      }
      default -> upper;
    };
  }
}
