package dev.lara.language.statement;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.List;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.atn.ATN;

/** Parses one statement, after checking that it is within the limits. */
public final class StatementReader {
  /** The most characters in a statement. */
  public static final int MAX_LENGTH = 16 << 20;

  /** The most brackets of any shape that may be open at once, with any run of NOT. */
  public static final int MAX_NESTING = 256;

  private StatementReader() {}

  /** Parses a statement without its semicolon, as {@link Script#split} gives it. */
  public static Statement read(String text) {
    checkLength(text);
    checkNesting(text);
    return new StatementBuilder().visit(parser(text).statement());
  }

  /** Parses a list of names such as {@code sales, ref."Old Data"}. */
  public static List<QualifiedName> readNames(String text) {
    try {
      return parser(text).pathList().path().stream().map(Literals::path).toList();
    } catch (LaraException e) {
      throw new LaraException(ErrorKind.BAD_VALUE, "\"" + text + "\" is not a list of names");
    }
  }

  /** Whether a word can be a name in a statement only if it is quoted. */
  public static boolean isReserved(String word) {
    ATN grammar = StatementsParser._ATN;
    return grammar
        .nextTokens(grammar.ruleToStartState[StatementsParser.RULE_reserved])
        .contains(Script.lexer(word).nextToken().getType());
  }

  private static StatementsParser parser(String text) {
    StatementsParser parser = new StatementsParser(new CommonTokenStream(Script.lexer(text)));
    parser.removeErrorListeners();
    parser.addErrorListener(new StatementErrors(text));
    return parser;
  }

  /** Refuses a text that is too long, before any time is spent on it. */
  public static void checkLength(String text) {
    if (text.length() > MAX_LENGTH) {
      throw new LaraException(
          ErrorKind.LIMIT_EXCEEDED,
          "the statement has " + text.length() + " characters; the limit is " + MAX_LENGTH);
    }
  }

  private static void checkNesting(String text) {
    StatementsLexer lexer = Script.lexer(text);
    int depth = 0;
    int negations = 0;
    Chains chains = new Chains();
    for (Token token = Script.next(lexer);
        token.getType() != Token.EOF;
        token = Script.next(lexer)) {
      switch (token.getType()) {
        case StatementsLexer.OPEN_PAREN, StatementsLexer.OPEN_BRACKET, StatementsLexer.OPEN_BRACE ->
            depth++;
        case StatementsLexer.CLOSE_PAREN,
            StatementsLexer.CLOSE_BRACKET,
            StatementsLexer.CLOSE_BRACE ->
            depth = Math.max(0, depth - 1);
        case StatementsLexer.UNCLOSED -> {
          String what = token.getText().startsWith("/") ? "comment" : "quote";
          throw new LaraException(ErrorKind.SYNTAX, "this " + what + " is never closed")
              .at(Script.position(token));
        }
        default -> {}
      }
      negations = token.getType() == StatementsLexer.NOT ? negations + 1 : 0;
      if (depth + negations > MAX_NESTING) {
        throw new LaraException(
                ErrorKind.LIMIT_EXCEEDED,
                "the statement is nested more than " + MAX_NESTING + " deep")
            .at(Script.position(token));
      }
      chains.add(token, depth);
    }
  }
}
