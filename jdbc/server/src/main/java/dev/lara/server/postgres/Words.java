package dev.lara.server.postgres;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.Arrays;
import java.util.List;

/** Reads a statement that the protocol answers itself, token by token. */
final class Words {
  private final ClientStatement statement;
  private final List<Token> tokens;
  private int at;

  Words(ClientStatement statement) {
    this.statement = statement;
    this.tokens = statement.tokens();
  }

  boolean atEnd() {
    return at == tokens.size();
  }

  boolean sees(String spelling) {
    return sees(Token.Kind.WORD, Token.Kind.SIGN) && tokens.get(at).is(spelling);
  }

  boolean sees(Token.Kind... kinds) {
    return !atEnd() && List.of(kinds).contains(tokens.get(at).kind());
  }

  /** Steps over these keywords or signs, if all of them come next. */
  boolean take(String... spellings) {
    for (int i = 0; i < spellings.length; i++) {
      if (at + i == tokens.size() || !tokens.get(at + i).is(spellings[i])) {
        return false;
      }
    }
    at += spellings.length;
    return true;
  }

  boolean takeAny(String... spellings) {
    return Arrays.stream(spellings).anyMatch(this::take);
  }

  void expect(String... spellings) {
    if (!take(spellings)) {
      throw unexpected();
    }
  }

  /** The value of the next token, which must be of one of these kinds. */
  String next(Token.Kind... kinds) {
    if (!sees(kinds)) {
      throw unexpected();
    }
    return tokens.get(at++).value();
  }

  String name() {
    return next(Token.Kind.WORD, Token.Kind.QUOTED);
  }

  /** A name of one or more parts, as it was written. */
  String path() {
    int first = at;
    do {
      name();
    } while (take("."));
    return statement.part(first, at).text();
  }

  /** What stands up to the bracket that closes the one just taken. */
  ClientStatement inBrackets() {
    int first = at;
    for (int depth = 1; depth > 0; at++) {
      if (atEnd()) {
        throw unexpected();
      }
      depth += tokens.get(at).nesting();
    }
    return statement.part(first, at - 1);
  }

  ClientStatement rest() {
    int first = at;
    at = tokens.size();
    return statement.part(first, at);
  }

  void end() {
    if (!atEnd()) {
      throw unexpected();
    }
  }

  LaraException unexpected() {
    return new LaraException(
        ErrorKind.SYNTAX,
        atEnd()
            ? "the statement ends too early"
            : "unexpected \"" + statement.part(at, at + 1).text() + "\"");
  }
}
