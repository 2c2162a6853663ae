package dev.lara.server.postgres;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Splits a client's text by PostgreSQL's rules, far enough to find its statements and parameters.
 * What is never closed runs to the end, where the engine's parser reports it.
 */
final class Lexer {
  private static final Pattern DOLLARS = Pattern.compile("\\$([\\p{L}_][\\p{L}\\d_]*+)?\\$");
  private static final Pattern ESCAPE =
      Pattern.compile(
          "\\\\(?:([0-7]{1,3})|x(\\p{XDigit}{1,2})|u(\\p{XDigit}{4})|(.))", Pattern.DOTALL);

  private final String text;
  private int at;

  private Lexer(String text) {
    this.text = text;
  }

  static List<Token> tokens(String text) {
    Lexer lexer = new Lexer(text);
    List<Token> tokens = new ArrayList<>();
    while (lexer.skipBlanks()) {
      tokens.add(lexer.token());
    }
    return tokens;
  }

  private Token token() {
    int start = at;
    char first = text.charAt(at++);
    if (first == '\'' || first == '"') {
      return quoted(first, start, false);
    } else if ((first == 'e' || first == 'E') && text.startsWith("'", at)) {
      at++;
      return quoted('\'', start, true);
    } else if (Character.isLetter(first) || first == '_') {
      skipWhile(c -> Character.isLetterOrDigit(c) || c == '_' || c == '$');
      return new Token(
          Token.Kind.WORD, text.substring(start, at).toLowerCase(Locale.ROOT), start, at);
    } else if (isDigit(first)) {
      skipWhile(c -> isDigit(c) || c == '.');
      return new Token(Token.Kind.NUMBER, text.substring(start, at), start, at);
    } else if (first == '$') {
      return afterDollar(start);
    }
    return sign(start);
  }

  private Token sign(int start) {
    return new Token(Token.Kind.SIGN, text.substring(start, at), start, at);
  }

  private Token afterDollar(int start) {
    skipWhile(Lexer::isDigit);
    if (at > start + 1) {
      return new Token(Token.Kind.PARAMETER, text.substring(start + 1, at), start, at);
    }
    Matcher tag = DOLLARS.matcher(text).region(start, text.length());
    int close = tag.lookingAt() ? text.indexOf(tag.group(), tag.end()) : -1;
    if (close < 0) {
      return sign(start);
    }
    at = close + tag.group().length();
    return new Token(Token.Kind.STRING, text.substring(tag.end(), close), start, at);
  }

  private Token quoted(char quote, int start, boolean backslashes) {
    StringBuilder value = new StringBuilder();
    while (at < text.length()) {
      char c = text.charAt(at++);
      if (c == quote && (at == text.length() || text.charAt(at) != quote)) {
        return new Token(
            quote == '"' ? Token.Kind.QUOTED : Token.Kind.STRING,
            backslashes ? unescape(value.toString()) : value.toString(),
            start,
            at);
      }
      value.append(c);
      if (c == quote) {
        at++;
      } else if (backslashes && c == '\\' && at < text.length()) {
        value.append(text.charAt(at++));
      }
    }
    return sign(start);
  }

  private static String unescape(String value) {
    return ESCAPE
        .matcher(value)
        .replaceAll(
            escape -> {
              String hex = escape.group(2) != null ? escape.group(2) : escape.group(3);
              int code =
                  escape.group(4) != null
                      ? escaped(escape.group(4).codePointAt(0))
                      : hex != null
                          ? Integer.parseInt(hex, 16)
                          : Integer.parseInt(escape.group(1), 8);
              return Matcher.quoteReplacement(Character.toString(code));
            });
  }

  /** What a character stands for after a backslash. */
  static int escaped(int letter) {
    int known = "bfnrtv".indexOf(letter);
    return known < 0 ? letter : "\b\f\n\r\t\013".charAt(known);
  }

  /** Steps over blanks and comments, and tells whether anything follows. */
  private boolean skipBlanks() {
    while (true) {
      skipWhile(c -> Character.isWhitespace(c) || c == '\uFEFF');
      if (text.startsWith("--", at)) {
        skipWhile(c -> c != '\n' && c != '\r');
      } else if (!text.startsWith("/*", at)) {
        return at < text.length();
      } else {
        skipComment();
      }
    }
  }

  private void skipComment() {
    int depth = 0;
    do {
      if (at >= text.length()) {
        throw new LaraException(ErrorKind.SYNTAX, "a comment is never closed");
      }
      int step = text.startsWith("/*", at) ? 1 : text.startsWith("*/", at) ? -1 : 0;
      depth += step;
      at += step == 0 ? 1 : 2;
    } while (depth > 0);
  }

  private void skipWhile(IntPredicate condition) {
    while (at < text.length() && condition.test(text.charAt(at))) {
      at++;
    }
  }

  private static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }
}
