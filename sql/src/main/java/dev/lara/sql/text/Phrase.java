package dev.lara.sql.text;

import dev.lara.error.Position;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A part of a statement's text, from which other queries can be put together. It keeps its places
 * and the numbers of its parameters, so errors and values find it wherever it is put.
 */
public final class Phrase {
  private final Lexer statement;
  private final List<Token> tokens;

  Phrase(Lexer statement, List<Token> tokens) {
    this.statement = statement;
    this.tokens = List.copyOf(tokens);
  }

  public boolean isEmpty() {
    return tokens.isEmpty();
  }

  public Position position() {
    return (isEmpty() ? statement.tokens() : tokens).get(0).position();
  }

  /** Another phrase of the same statement: the template, with a part in place of each {@code ?}. */
  public Phrase fill(String template, Phrase... parts) {
    Position place = statement.tokens().get(0).position();
    List<Token> filled = new ArrayList<>();
    for (Token token : new Lexer(template).tokens()) {
      if (token.kind() == Token.Kind.PARAMETER) {
        filled.addAll(parts[Integer.parseInt(token.text())].tokens);
      } else if (token.kind() != Token.Kind.END) {
        filled.add(new Token(token.kind(), token.text(), place));
      }
    }
    return new Phrase(statement, filled);
  }

  /** Another phrase of the same statement: the parts, with a separator between them. */
  public Phrase join(String separator, List<Phrase> parts) {
    return fill(
        String.join(" " + separator + " ", Collections.nCopies(parts.size(), "?")),
        parts.toArray(Phrase[]::new));
  }

  /** This expression, in which an aggregate, a window or a function that gives rows is an error. */
  public Phrase ofOneRow() {
    return without("");
  }

  /** The same, and blind to the columns of one table of the query in which it stands. */
  public Phrase without(String alias) {
    Token first = fill("hidden").tokens.get(0);
    return new Phrase(
        statement, first.call(Form.WITHOUT_TABLE.function(), List.of(tokens, first.string(alias))));
  }

  /**
   * Whether this is a text, NULL or a parameter, any of which takes the type that is wanted of it.
   */
  public boolean isUntyped() {
    return tokens.size() == 1
        && (tokens.get(0).kind() == Token.Kind.STRING
            || tokens.get(0).kind() == Token.Kind.PARAMETER
            || tokens.get(0).spelling().equals("null"));
  }

  /** Whether no name occurs in this expression, so that all rows agree on it. */
  public boolean isConstant() {
    return isUntyped() || tokens.stream().noneMatch(Token::isName);
  }

  /** Whether this list of expressions might read a column of that name. */
  public boolean mayRead(String column) {
    return hasStar(true)
        || tokens.stream()
            .anyMatch(token -> token.isName() && token.text().equalsIgnoreCase(column));
  }

  /** Whether an item of this list is {@code *}, or also {@code t.*}. */
  public boolean hasStar(boolean qualifiedToo) {
    return IntStream.range(0, tokens.size())
        .anyMatch(
            i ->
                tokens.get(i).spelling().equals("*")
                    && (i == 0
                        || tokens.get(i - 1).spelling().equals(",")
                        || (qualifiedToo && tokens.get(i - 1).spelling().equals("."))));
  }

  /** This as a query. */
  public SqlText parse() {
    List<Token> whole = new ArrayList<>(tokens);
    whole.add(statement.tokens().get(statement.tokens().size() - 1));
    return new SqlText(statement, whole);
  }
}
