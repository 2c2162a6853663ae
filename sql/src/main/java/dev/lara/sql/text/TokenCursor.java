package dev.lara.sql.text;

import java.util.List;

/** A place in a list of tokens, whose last one is the end. */
final class TokenCursor {
  private final List<Token> tokens;
  private int index;

  TokenCursor(List<Token> tokens) {
    this.tokens = tokens;
  }

  Token peek() {
    return peek(0);
  }

  Token peek(int ahead) {
    return tokens.get(Math.min(index + ahead, tokens.size() - 1));
  }

  Token next() {
    Token token = peek();
    index++;
    return token;
  }

  /** Whether the next tokens are these words or signs. */
  boolean sees(String... spellings) {
    for (int i = 0; i < spellings.length; i++) {
      if (!peek(i).spelling().equals(spellings[i])) {
        return false;
      }
    }
    return true;
  }

  /** Steps over these words or signs, if they come next. */
  boolean take(String... spellings) {
    boolean seen = sees(spellings);
    index += seen ? spellings.length : 0;
    return seen;
  }

  Token expect(String spelling) {
    if (!sees(spelling)) {
      throw peek().unexpected();
    }
    return next();
  }

  int mark() {
    return index;
  }

  void reset(int mark) {
    index = mark;
  }
}
