package dev.lara.engine.session;

import dev.lara.language.statement.Script;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Keeps a store's options out of logs, lists and errors. Any of them may be a password, since its
 * key or the statement's own words may be misspelt.
 */
final class Redaction {

  private static final Pattern OTHER_STATEMENT =
      Pattern.compile(
          "(?i)\\s*(?:select|with|values|lara|insert|explain|create\\s+(?:table|view|or))\\b");
  private static final Pattern OPTIONS =
      Pattern.compile("(?i)\\boptions\\b|\\bstore\\b[^(]{0,200}\\(");
  private static final Pattern FIRST_WORDS = Pattern.compile("\\s*(?:\\w+\\s+){0,3}");

  private Redaction() {}

  static boolean mayHoldSecret(String statement) {
    return Script.mayHoldSecret(statement)
        || (!OTHER_STATEMENT.matcher(statement).lookingAt() && OPTIONS.matcher(statement).find());
  }

  /** The statement, or just its first words if it may hold a password. */
  static String shown(String statement) {
    if (!mayHoldSecret(statement)) {
      return statement;
    }
    Matcher start = FIRST_WORDS.matcher(statement);
    return (start.lookingAt() ? start.group().strip() : "") + " ...";
  }
}
