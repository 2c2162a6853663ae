package dev.lara.language.statement;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.antlr.v4.runtime.Token;

/** Tells from its words whether a statement that starts as a query or an INSERT does more. */
final class ChangeWords {
  private static final Pattern CANDIDATE =
      Pattern.compile("(?i)conflict|returning|default|insert|update|delete|merge");
  private static final Set<Integer> VERBS =
      Set.of(
          StatementsLexer.INSERT,
          StatementsLexer.UPDATE,
          StatementsLexer.DELETE,
          StatementsLexer.MERGE);

  private ChangeWords() {}

  /** Whether a WITH clause is followed by a change, or the query of an INSERT has more in it. */
  static boolean occurIn(String query, boolean ofInsert) {
    if (!CANDIDATE.matcher(query).find()) {
      return false;
    }
    StatementsLexer lexer = Script.lexer(query);
    Token before = Script.next(lexer);
    boolean values = before.getType() == StatementsLexer.VALUES;
    int depth = before.getType() == StatementsLexer.OPEN_PAREN ? 1 : 0;
    if (!ofInsert && before.getType() != StatementsLexer.WITH) {
      return false;
    }
    for (Token token = Script.next(lexer);
        token.getType() != Token.EOF;
        before = token, token = Script.next(lexer)) {
      String pair = (before.getText() + " " + token.getText()).toLowerCase(Locale.ROOT);
      switch (token.getType()) {
        case StatementsLexer.OPEN_PAREN, StatementsLexer.OPEN_BRACE -> depth++;
        case StatementsLexer.CLOSE_PAREN, StatementsLexer.CLOSE_BRACE -> depth--;
        default -> {}
      }
      if (ofInsert
          && ((values && depth == 1 && token.getType() == StatementsLexer.DEFAULT)
              || (depth == 0
                  && (pair.equals("on conflict")
                      || pair.matches("(?s)(?!(as|select|,|\\.) ).* returning"))))) {
        return true;
      } else if (!ofInsert
          && depth == 0
          && before.getType() == StatementsLexer.CLOSE_PAREN
          && !pair.matches("\\) (,|as)")) {
        return VERBS.contains(token.getType());
      }
    }
    return false;
  }
}
