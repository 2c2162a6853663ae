package dev.lara.language.statement;

import dev.lara.error.Position;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.Token;

/** Reads a text of statements word by word, minding quotes, comments and braces. */
public final class Script {
  private static final Pattern SECRET =
      Pattern.compile("(?i)pass|secret|token|pwd|credential|://.{0,500}@");
  private static final Pattern ABOUT_STORES = Pattern.compile("(?i)\\b(store|options)\\b");
  private static final Pattern QUERY =
      Pattern.compile("(?i)\\s*(select|with|values|lara)\\b[^;]*;?\\s*");
  private static final Pattern NOT_ABOUT_A_STORE =
      Pattern.compile(
          "(?i)\\s*(?:select|with|values|lara|insert|update|delete|merge|explain|create\\s+(?:table|view|or))\\b");
  private static final Pattern OPTIONS =
      Pattern.compile("(?i)\\boptions\\b|\\bstore\\b[^(]{0,200}\\(");
  private static final Pattern HARMLESS_START = Pattern.compile("\\s*(\\w+\\s+){0,3}");

  /** What a stretch of text is, for highlighting. */
  public enum Kind {
    WORD,
    STRING,
    NUMBER,
    COMMENT,
    OTHER
  }

  /** A stretch of text, in code points from its start. */
  public record Span(int start, int end, Kind kind) {}

  private Script() {}

  /** The statements between semicolons, without the blanks and comments around them. */
  public static List<Text> split(String script) {
    StatementsLexer lexer = lexer(script);
    List<Text> statements = new ArrayList<>();
    Token first = null;
    int end = 0;
    int braces = 0;
    for (Token token = next(lexer); ; token = next(lexer)) {
      int type = token.getType();
      if (type != Token.EOF && (type != StatementsLexer.SEMICOLON || braces > 0)) {
        first = first == null ? token : first;
        end = token.getStopIndex();
        braces = Math.max(0, braces + braceChange(token));
        continue;
      }
      if (first != null) {
        statements.add(textFrom(first, end));
        first = null;
      }
      if (type == Token.EOF) {
        return statements;
      }
    }
  }

  /** Whether a text holds nothing, or ends with the semicolon that ends a statement. */
  public static boolean isComplete(String script) {
    StatementsLexer lexer = lexer(script);
    int braces = 0;
    int last = StatementsLexer.SEMICOLON;
    for (Token token = next(lexer); token.getType() != Token.EOF; token = next(lexer)) {
      braces = Math.max(0, braces + braceChange(token));
      last = token.getType();
    }
    return braces == 0 && last == StatementsLexer.SEMICOLON;
  }

  public static List<Span> spans(String script) {
    return lexer(script).getAllTokens().stream()
        .map(token -> new Span(token.getStartIndex(), token.getStopIndex() + 1, kind(token)))
        .toList();
  }

  /**
   * Whether a text may give a store its password. This does not rest on tokens, since a text with a
   * quote missing has its strings inside out, and such a text gets quoted in an error.
   */
  public static boolean mayHoldSecret(String text) {
    boolean namesASecret =
        !QUERY.matcher(text).matches()
            && ABOUT_STORES.matcher(text).find()
            && SECRET.matcher(text).find();
    // Any option of a store may be a password, since its key may be misspelt.
    boolean hasStoreOptions =
        !NOT_ABOUT_A_STORE.matcher(text).lookingAt() && OPTIONS.matcher(text).find();
    return namesASecret || hasStoreOptions;
  }

  /** The text for a log or a list: just its first words, if it may hold a password. */
  public static String redacted(String text) {
    if (!mayHoldSecret(text)) {
      return text;
    }
    Matcher start = HARMLESS_START.matcher(text);
    return (start.lookingAt() ? start.group().strip() : "") + " ...";
  }

  /** How many of the parameter {@code ?} a statement has. */
  public static int parameterCount(String statement) {
    return (int)
        lexer(statement).getAllTokens().stream()
            .filter(token -> token.getText().equals("?"))
            .count();
  }

  static StatementsLexer lexer(String text) {
    return new StatementsLexer(CharStreams.fromString(text));
  }

  /** The next token that is not a comment. */
  static Token next(StatementsLexer lexer) {
    Token token = lexer.nextToken();
    while (token.getChannel() != Token.DEFAULT_CHANNEL) {
      token = lexer.nextToken();
    }
    return token;
  }

  static Position position(Token token) {
    return new Position(token.getLine(), token.getCharPositionInLine() + 1);
  }

  /** The text from a token up to and including the code point at {@code last}. */
  static Text textFrom(Token first, int last) {
    var range = org.antlr.v4.runtime.misc.Interval.of(first.getStartIndex(), last);
    return new Text(first.getInputStream().getText(range), position(first));
  }

  private static int braceChange(Token token) {
    return switch (token.getType()) {
      case StatementsLexer.OPEN_BRACE -> 1;
      case StatementsLexer.CLOSE_BRACE -> -1;
      default -> 0;
    };
  }

  private static Kind kind(Token token) {
    return switch (token.getType()) {
      case StatementsLexer.STRING, StatementsLexer.ESCAPE_STRING, StatementsLexer.UNCLOSED ->
          Kind.STRING;
      case StatementsLexer.NUMBER -> Kind.NUMBER;
      case StatementsLexer.COMMENT -> Kind.COMMENT;
      default -> Character.isLetter(token.getText().codePointAt(0)) ? Kind.WORD : Kind.OTHER;
    };
  }
}
