package dev.lara.adapter.relational.sql;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Makes a user's query in a store's own SQL safe to put in parentheses inside a statement of
 * Lara's. Its comments are taken out, and whatever a store might divide into other tokens than this
 * class does is refused. So nothing in it can close the parentheses or start a second statement.
 */
public enum QueryText {
  /** PostgreSQL's rules, which DuckDB shares. */
  POSTGRESQL("'\"", "\\$|\\\\"),
  MYSQL("'\"`", "\\\\"),
  /** Its names of parameters may hold quotes. */
  SQLITE("'\"`[", "[$@:#?\\\\]");

  private static final Pattern WORD = Pattern.compile("[\\w[^\\x00-\\x7f]][\\w$[^\\x00-\\x7f]]*+");
  private static final Pattern DOLLAR_TAG = Pattern.compile("\\$(?:[A-Za-z_]\\w*+)?\\$");

  private final String quotes;
  private final Pattern refused;

  QueryText(String quotes, String refused) {
    this.quotes = quotes;
    this.refused = Pattern.compile(refused);
  }

  /** The query in parentheses, without the semicolon that it may end in. */
  public String enclose(String text) {
    if (text.indexOf(0) >= 0) {
      throw error("holds a zero byte");
    }
    StringBuilder query = new StringBuilder();
    int depth = 0;
    boolean ended = false;
    for (int start = 0; start < text.length(); ) {
      int end = endOfComment(text, start);
      if (end > start) {
        query.append(' ');
      } else {
        end = endOfToken(text, start);
        char first = text.charAt(start);
        depth += first == '(' ? 1 : first == ')' ? -1 : 0;
        if (depth < 0) {
          throw error("closes a parenthesis that it did not open");
        } else if (first == ';') {
          ended = true;
        } else if (ended && !Character.isWhitespace(first)) {
          throw error("has more than one statement");
        } else {
          query.append(text, start, end);
        }
      }
      start = end;
    }
    if (depth > 0) {
      throw error("leaves a parenthesis open");
    } else if (query.toString().isBlank()) {
      throw error("is empty");
    }
    return "(" + query.toString().strip() + ")";
  }

  /** The start itself, if no comment begins there. */
  private int endOfComment(String text, int start) {
    // To MySQL, 1--1 is a difference.
    boolean dashes =
        text.startsWith("--", start)
            && (this != MYSQL
                || start + 2 == text.length()
                || text.charAt(start + 2) <= ' '
                || text.charAt(start + 2) == 0x7f);
    if (dashes || (this == MYSQL && text.charAt(start) == '#')) {
      int end = start;
      while (end < text.length()
          && text.charAt(end) != '\n'
          && (this != POSTGRESQL || text.charAt(end) != '\r')) {
        end++;
      }
      return end;
    } else if (!text.startsWith("/*", start)) {
      return start;
    } else if (this == MYSQL && (text.startsWith("/*!", start) || text.startsWith("/*M!", start))) {
      throw error("has a comment that the server would run");
    }
    int depth = 1;
    for (int at = start + 2; at < text.length(); at++) {
      if (text.startsWith("*/", at)) {
        at++;
        if (--depth == 0) {
          return at + 1;
        }
      } else if (this == POSTGRESQL && text.startsWith("/*", at)) {
        at++;
        depth++;
      }
    }
    throw error("leaves a comment open");
  }

  private int endOfToken(String text, int start) {
    char first = text.charAt(start);
    if (quotes.indexOf(first) >= 0) {
      return endOfQuote(text, start, first == '[' ? "]" : String.valueOf(first), 1);
    }
    Matcher tag = DOLLAR_TAG.matcher(text).region(start, text.length());
    Matcher word = WORD.matcher(text).region(start, text.length());
    if (this == POSTGRESQL && tag.lookingAt()) {
      return endOfQuote(text, start, tag.group(), tag.group().length());
    } else if (word.lookingAt()) {
      // After a number, a dollar sign may begin a string or a parameter.
      if (this != MYSQL && word.group().contains("$")) {
        throw error("has a $ in the name " + word.group())
            .withHint("put the name in double quotes");
      }
      return word.end();
    } else if (refused.matcher(String.valueOf(first)).matches()) {
      throw error("has a " + first + " outside quotes, but can take no parameters");
    }
    return start + 1;
  }

  /** A doubled quote is read as the end of one string and the start of the next. */
  private int endOfQuote(String text, int start, String closing, int opening) {
    int end = text.indexOf(closing, start + opening);
    if (end < 0) {
      throw error("leaves a quote open");
    }
    int slashes = 0;
    while (text.charAt(end - 1 - slashes) == '\\') {
      slashes++;
    }
    // Whether a backslash escapes depends on the server's settings and on a string's prefix.
    if (slashes % 2 == 1 && this != SQLITE && opening == 1) {
      throw error("has a backslash before a quote")
          .withHint("to put a quote in a string, double it");
    }
    return end + closing.length();
  }

  private static LaraException error(String fault) {
    return new LaraException(ErrorKind.SYNTAX, "the text of query(...) " + fault);
  }
}
