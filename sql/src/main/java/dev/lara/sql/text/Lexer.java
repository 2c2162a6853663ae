package dev.lara.sql.text;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits a query by PostgreSQL's rules. An embedded program becomes the one word LARA. */
final class Lexer {
  private static final Pattern WORD = Pattern.compile("[\\p{L}_][\\p{L}\\p{M}\\p{N}_$]*+");
  private static final Pattern NUMBER =
      Pattern.compile("(\\d++\\.?\\d*+|\\.\\d++)([eE][+-]?\\d++)?");
  private static final Pattern SYMBOL =
      Pattern.compile(
          "!?~~?\\*?|[-#]>>?|#-|::|[:!]=|=>|<<=|>>=|-\\|-|&<|&>|<[=><@]|>[=>]|@[>@]|\\^@|&&|\\|\\|?/(?!\\*)|\\|\\||(?s:.)");

  /**
   * A lone question mark is a parameter, so these operators double it, as with PostgreSQL's driver.
   */
  private static final Pattern EXISTS = Pattern.compile("\\?\\?[|&]?");

  private static final Pattern NUMBERED = Pattern.compile("\\$\\d++");
  private static final int MAX_PARAMETER = 65_535;
  private static final Pattern DOLLARS = Pattern.compile("\\$([\\p{L}_]\\w*+)?\\$");
  private static final Pattern PREFIXED = Pattern.compile("(?i)(e|x|n|u&)'");
  private static final Pattern PROGRAM = Pattern.compile("(?i)lara\\s*+\\{");

  private static final Set<String> SYSTEM_SCHEMAS = Set.of("pg_catalog", "information_schema");

  private final String text;
  private final Matcher matcher;
  private final List<Token> tokens = new ArrayList<>();
  private final Map<Position, SqlText.Program> programs = new HashMap<>();
  private int at;
  private int line = 1;
  private int lineStart;
  private int counted;
  private int parameters;
  private int highestNumber;

  Lexer(String text) {
    this.text = text;
    this.matcher = WORD.matcher(text);
    while (skipBlanks()) {
      Position position = position();
      tokens.add(sees(PROGRAM) ? program(position) : token(position));
      dropSchemaOfFunction();
    }
    if (parameters > 0 && highestNumber > 0) {
      throw new LaraException(ErrorKind.SYNTAX, "write all parameters as ?, or all as $1, $2, ...");
    }
    tokens.add(new Token(Token.Kind.END, "", position()));
  }

  List<Token> tokens() {
    return tokens;
  }

  Map<Position, SqlText.Program> programs() {
    return programs;
  }

  int parameterCount() {
    return parameters + highestNumber;
  }

  /** A parameter such as {@code $2}, which may stand in several places. */
  private Token numbered(Position position) {
    String written = take();
    int number = written.length() > 6 ? 0 : Integer.parseInt(written.substring(1));
    if (number < 1 || number > MAX_PARAMETER) {
      throw new LaraException(ErrorKind.SYNTAX, "there is no parameter " + written).at(position);
    }
    highestNumber = Math.max(highestNumber, number);
    return new Token(Token.Kind.PARAMETER, Integer.toString(number - 1), position);
  }

  /** All functions lie in the system's schemas, so {@code pg_catalog.f(} is just {@code f(}. */
  private void dropSchemaOfFunction() {
    int start = tokens.size() - 4;
    if (start > 0
        && tokens.get(start + 3).spelling().equals("(")
        && tokens.get(start + 2).isName()
        && tokens.get(start + 1).spelling().equals(".")
        && SYSTEM_SCHEMAS.contains(tokens.get(start).text().toLowerCase(Locale.ROOT))
        && tokens.get(start).isName()
        && !Set.of(".", "into").contains(tokens.get(start - 1).spelling())
        && !tokens.get(start + 2).spelling().equals("query")) {
      tokens.subList(start, start + 2).clear();
    }
  }

  private Token token(Position position) {
    char first = text.charAt(at);
    if (first == '\'') {
      return new Token(Token.Kind.STRING, quoted(false, position), position);
    } else if (first == '"') {
      String name = quoted(false, position);
      if (name.isEmpty() || name.contains("\0")) {
        throw new LaraException(ErrorKind.SYNTAX, "a name cannot be empty or hold a NUL")
            .at(position);
      }
      return new Token(Token.Kind.QUOTED, name, position);
    } else if (sees(EXISTS)) {
      return new Token(Token.Kind.SYMBOL, take().substring(1), position);
    } else if (first == '?') {
      at++;
      return new Token(Token.Kind.PARAMETER, Integer.toString(parameters++), position);
    } else if (sees(NUMBERED)) {
      return numbered(position);
    } else if (sees(NUMBER)) {
      return new Token(Token.Kind.NUMBER, take(), position);
    } else if (sees(PREFIXED)) {
      return prefixed(position);
    } else if (sees(WORD)) {
      return new Token(Token.Kind.WORD, take(), position);
    } else if (sees(DOLLARS)) {
      String tag = take();
      int start = at;
      at = find(tag, position) + tag.length();
      return new Token(Token.Kind.STRING, text.substring(start, at - tag.length()), position);
    }
    sees(SYMBOL);
    return new Token(Token.Kind.SYMBOL, take(), position);
  }

  private Token prefixed(Position position) {
    char prefix = Character.toLowerCase(take().charAt(0));
    at--;
    String body = quoted(prefix == 'e', position);
    try {
      return switch (prefix) {
        case 'e' -> new Token(Token.Kind.STRING, Escapes.backslashes(body), position);
        case 'u' -> new Token(Token.Kind.STRING, Escapes.unicode(body), position);
        case 'x' -> {
          tokens.add(new Token(Token.Kind.WORD, "bytea", position));
          yield new Token(Token.Kind.STRING, "\\x" + body, position);
        }
        default -> new Token(Token.Kind.STRING, body, position);
      };
    } catch (IllegalArgumentException e) {
      throw new LaraException(
              ErrorKind.SYNTAX, "this text has an escape that stands for no character", e)
          .at(position);
    }
  }

  /** What stands between two quotes, with doubled ones made single. */
  private String quoted(boolean backslashes, Position position) {
    char quote = text.charAt(at++);
    StringBuilder value = new StringBuilder();
    while (at < text.length()) {
      char c = text.charAt(at++);
      if (c == quote && (at == text.length() || text.charAt(at) != quote)) {
        return value.toString();
      }
      value.append(c);
      if (c == quote) {
        at++;
      } else if (backslashes && c == '\\' && at < text.length()) {
        value.append(text.charAt(at++));
      }
    }
    throw unclosed(String.valueOf(quote), position);
  }

  private Token program(Position position) {
    int start = at;
    int firstParameter = parameters;
    take();
    for (int depth = 1; depth > 0; ) {
      if (!skipBlanks()) {
        throw unclosed("}", position);
      }
      char c = text.charAt(at);
      depth += c == '{' ? 1 : c == '}' ? -1 : 0;
      parameters += c == '?' ? 1 : 0;
      if (c == '\'' || c == '"') {
        quoted(false, position());
      } else {
        at++;
      }
    }
    programs.put(position, new SqlText.Program(text.substring(start, at), firstParameter));
    return new Token(Token.Kind.QUOTED, "LARA", position);
  }

  /** Steps over blanks and comments, and tells whether anything follows. */
  private boolean skipBlanks() {
    while (at < text.length()) {
      char c = text.charAt(at);
      if (Character.isWhitespace(c) || c == '\u00A0' || c == '\uFEFF') {
        at++;
      } else if (text.startsWith("--", at)) {
        while (at < text.length() && text.charAt(at) != '\n' && text.charAt(at) != '\r') {
          at++;
        }
      } else if (text.startsWith("/*", at)) {
        skipComment(position());
      } else {
        return true;
      }
    }
    return false;
  }

  private void skipComment(Position position) {
    int depth = 0;
    do {
      if (at >= text.length()) {
        throw unclosed("*/", position);
      }
      int step = text.startsWith("/*", at) ? 1 : text.startsWith("*/", at) ? -1 : 0;
      depth += step;
      at += step == 0 ? 1 : 2;
    } while (depth > 0);
  }

  private int find(String closer, Position opened) {
    int found = text.indexOf(closer, at);
    if (found < 0) {
      throw unclosed(closer, opened);
    }
    return found;
  }

  private static LaraException unclosed(String closer, Position opened) {
    return new LaraException(ErrorKind.SYNTAX, "this has no closing " + closer).at(opened);
  }

  private boolean sees(Pattern pattern) {
    return matcher.usePattern(pattern).region(at, text.length()).lookingAt();
  }

  private String take() {
    at = matcher.end();
    return matcher.group();
  }

  private Position position() {
    for (; counted < at; counted++) {
      if (text.charAt(counted) == '\n') {
        line++;
        lineStart = counted + 1;
      }
    }
    return new Position(line, at - lineStart + 1);
  }
}
