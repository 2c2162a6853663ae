package dev.lara.sql.text;

import dev.lara.error.Position;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.calcite.sql.SqlNode;

/** A query's text, parsed. An embedded program stands in the tree as the name of a table. */
public final class SqlText {
  /** An embedded program, with the index of its first parameter. */
  public record Program(String text, int firstParameter) {}

  private final SqlNode tree;
  private final Map<Position, Program> programs;
  private final List<Integer> ownParameters;
  private final int parameterCount;

  public SqlText(String text) {
    this(new Lexer(text));
  }

  private SqlText(Lexer lexer) {
    this(lexer, lexer.tokens());
  }

  /** A query that was put together from the tokens of a text, and others. */
  SqlText(Lexer lexer, List<Token> tokens) {
    TokenCursor in = new TokenCursor(tokens);
    List<Token> respelt = Clauses.read(in, 0, Set.of(";"));
    in.take(";");
    if (in.peek().kind() != Token.Kind.END) {
      throw in.peek().unexpected();
    }
    respelt.add(in.peek());
    this.tree =
        BabelParser.parse(respelt, position -> written(lexer.tokens(), position).unexpected());
    this.programs = lexer.programs();
    this.parameterCount = lexer.parameterCount();
    this.ownParameters =
        respelt.stream()
            .filter(token -> token.kind() == Token.Kind.PARAMETER)
            .map(token -> Integer.valueOf(token.text()))
            .toList();
  }

  /** The token that the user wrote at a place, where a respelt one may stand. */
  private static Token written(List<Token> tokens, Position position) {
    return tokens.stream()
        .filter(token -> token.position().equals(position))
        .findFirst()
        .orElse(tokens.get(0));
  }

  /** Whether a text is a Lara program rather than SQL. */
  public static boolean isProgram(String text) {
    Lexer lexer = new Lexer(text);
    return lexer.programs().containsKey(lexer.tokens().get(0).position());
  }

  public SqlNode tree() {
    return tree;
  }

  public int parameterCount() {
    return parameterCount;
  }

  /** The index among all parameters of the one that Calcite numbers so. */
  public int parameterIndex(int ordinal) {
    return ownParameters.get(ordinal);
  }

  public Optional<Program> programAt(Position position) {
    return Optional.ofNullable(programs.get(position));
  }
}
