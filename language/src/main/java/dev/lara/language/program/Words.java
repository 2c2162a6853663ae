package dev.lara.language.program;

import dev.lara.data.Name;
import dev.lara.error.Position;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.WritableToken;
import org.jspecify.annotations.Nullable;

/**
 * Splits a text into tokens, and takes as few words from the user as it can. A keyword is only a
 * name when it is in mixed case, as in {@code Filter}, or after a dot. So is the name of a form
 * such as {@code map} when no parenthesis follows.
 */
final class Words {
  private static final Set<Integer> FORMS =
      Set.of(
          LaraLexer.CAST,
          LaraLexer.EXT,
          LaraLexer.EXTRACT,
          LaraLexer.FILTER,
          LaraLexer.MAP,
          LaraLexer.MAPNZ,
          LaraLexer.POSITION,
          LaraLexer.PROMOTE,
          LaraLexer.RENAME,
          LaraLexer.SQL,
          LaraLexer.SUBSTRING,
          LaraLexer.TRIM);

  private static final Set<String> BEFORE_STATEMENTS = Set.of(";", "{", "}");

  private Words() {}

  static CommonTokenStream of(String text) {
    CommonTokenStream stream = new CommonTokenStream(new LaraLexer(CharStreams.fromString(text)));
    stream.fill();
    List<Token> tokens = stream.getTokens();
    for (int i = 0; i < tokens.size() - 1; i++) {
      boolean afterDot =
          i > 1
              && tokens.get(i - 1).getType() == LaraLexer.DOT
              && tokens.get(i - 2).getType() != LaraLexer.WHOLE;
      Token token = tokens.get(i);
      if (isKeyword(token.getType()) && (afterDot || isName(token, tokens.get(i + 1)))) {
        ((WritableToken) token).setType(LaraLexer.WORD);
      }
    }
    markBetweens(tokens);
    markBlockIfs(tokens);
    return stream;
  }

  /** Marks the first AND after each BETWEEN in the same parentheses. */
  private static void markBetweens(List<Token> tokens) {
    Deque<Integer> waiting = new ArrayDeque<>();
    int depth = 0;
    for (Token token : tokens) {
      switch (token.getType()) {
        case LaraLexer.OPEN -> depth++;
        case LaraLexer.CLOSE -> depth--;
        case LaraLexer.BETWEEN -> waiting.push(depth);
        case LaraLexer.AND -> {
          if (!waiting.isEmpty() && waiting.peek() == depth) {
            waiting.pop();
            ((WritableToken) token).setType(LaraParser.UP_TO);
          }
        }
        default -> {}
      }
    }
  }

  /** Marks each IF that starts a statement and that no THEN belongs to. */
  private static void markBlockIfs(List<Token> tokens) {
    Deque<Token> waiting = new ArrayDeque<>();
    for (Token token : tokens) {
      switch (token.getType()) {
        case LaraLexer.IF, LaraLexer.WHEN -> waiting.push(token);
        case LaraLexer.THEN -> waiting.poll();
        default -> {}
      }
    }
    for (Token token : waiting) {
      int before = token.getTokenIndex() - 1;
      before -= before > 0 && tokens.get(before).getType() == LaraLexer.ELSE ? 1 : 0;
      if (token.getType() == LaraLexer.IF
          && (before < 0 || BEFORE_STATEMENTS.contains(tokens.get(before).getText()))) {
        ((WritableToken) token).setType(LaraParser.BLOCK_IF);
      }
    }
  }

  static boolean isKeyword(int type) {
    return type >= LaraLexer.AND && type <= LaraLexer.WITHIN;
  }

  private static boolean isName(Token keyword, Token next) {
    String word = keyword.getText();
    boolean mixedCase =
        !word.equals(word.toLowerCase(Locale.ROOT)) && !word.equals(word.toUpperCase(Locale.ROOT));
    return mixedCase || (FORMS.contains(keyword.getType()) && next.getType() != LaraLexer.OPEN);
  }

  static Position position(Token token) {
    return new Position(token.getLine(), token.getCharPositionInLine() + 1);
  }

  static Identifier identifier(LaraParser.NameContext name) {
    Token token = name.getStart();
    return new Identifier(
        token.getType() == LaraLexer.QUOTED
            ? new Name(unquote(token), Name.Spelling.QUOTED)
            : new Name(token.getText(), Name.Spelling.LARA),
        position(token));
  }

  static List<Identifier> identifiers(List<LaraParser.NameContext> names) {
    return names.stream().map(Words::identifier).toList();
  }

  static List<Identifier> identifiers(LaraParser.@Nullable NamesContext names) {
    return names == null ? List.of() : identifiers(names.name());
  }

  static Identifier operator(LaraParser.OperatorNameContext operator) {
    return operator.name() != null
        ? identifier(operator.name())
        : new Identifier(
            new Name(operator.getText(), Name.Spelling.LARA), position(operator.start));
  }

  /** The contents of a text or a quoted name. */
  static String unquote(Token token) {
    String text = token.getText();
    String quote = text.substring(0, 1);
    return text.substring(1, text.length() - 1).replace(quote + quote, quote);
  }

  static String lowerCase(Token token) {
    return token.getText().toLowerCase(Locale.ROOT);
  }
}
