package dev.lara.sql.text;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.apache.calcite.avatica.util.Casing;
import org.apache.calcite.runtime.CalciteContextException;
import org.apache.calcite.runtime.CalciteException;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.parser.babel.ParseException;
import org.apache.calcite.sql.parser.babel.SqlBabelParserImpl;
import org.apache.calcite.sql.parser.babel.SqlBabelParserImplConstants;
import org.apache.calcite.sql.parser.babel.SqlBabelParserImplTokenManager;
import org.apache.calcite.sql.validate.SqlConformanceEnum;

/** Runs Calcite's Babel parser over tokens that are ready made. */
final class BabelParser {
  private static final int LONGEST_NAME = 1024;

  /** The parser's number for each keyword and sign. */
  private static final Map<String, Integer> KINDS = new HashMap<>();

  static {
    String[] images = SqlBabelParserImplConstants.tokenImage;
    for (int kind = 0; kind < images.length; kind++) {
      if (images[kind].startsWith("\"")) {
        KINDS.putIfAbsent(images[kind].substring(1, images[kind].length() - 1), kind);
      }
    }
  }

  private static final Set<String> SIGNS =
      Set.of("(", ")", ",", ".", "+", "-", "*", "/", "%", "=", "<", ">", "<=", ">=", "<>", "!=");

  private BabelParser() {}

  /**
   * @param tokens respelt, and with the end as the last one
   * @param blame gives the error for a token at which parsing fails
   */
  static SqlNode parse(List<Token> tokens, Function<Position, LaraException> blame) {
    SqlBabelParserImpl parser = new SqlBabelParserImpl(new Feed(tokens));
    parser.setConformance(SqlConformanceEnum.BABEL);
    parser.setUnquotedCasing(Casing.UNCHANGED);
    parser.setQuotedCasing(Casing.UNCHANGED);
    parser.setIdentifierMaxLength(LONGEST_NAME);
    try {
      return parser.parseSqlStmtEof();
    } catch (ParseException e) {
      var offender = e.currentToken == null ? parser.token : e.currentToken.next;
      throw blame.apply(new Position(offender.beginLine, offender.beginColumn));
    } catch (CalciteContextException e) {
      throw new LaraException(ErrorKind.SYNTAX, reason(Objects.requireNonNullElse(e.getCause(), e)))
          .at(new Position(e.getPosLine(), e.getPosColumn()));
    } catch (LaraException e) {
      throw e;
    } catch (Exception | AssertionError e) {
      // Calcite also reports some misplaced operators by assertions.
      throw e instanceof CalciteException
          ? new LaraException(ErrorKind.SYNTAX, reason(e))
          : blame.apply(new Position(parser.token.beginLine, parser.token.beginColumn));
    }
  }

  private static String reason(Throwable failure) {
    String message = String.valueOf(failure.getMessage());
    return message.startsWith("Non-query expression")
        ? "a query must stand here, starting with SELECT, WITH or VALUES"
        : message;
  }

  /** Takes the place of the parser's own lexer. */
  private static final class Feed extends SqlBabelParserImplTokenManager {
    private final TokenCursor tokens;

    Feed(List<Token> tokens) {
      super(null);
      this.tokens = new TokenCursor(tokens);
    }

    @Override
    public org.apache.calcite.sql.parser.babel.Token getNextToken() {
      Token source = tokens.next();
      var token = new org.apache.calcite.sql.parser.babel.Token();
      token.kind = kind(source);
      token.image =
          switch (source.kind()) {
            case QUOTED -> '"' + source.text().replace("\"", "\"\"") + '"';
            case STRING -> "'" + source.text().replace("'", "''") + "'";
            default -> source.text();
          };
      token.beginLine = source.position().line();
      token.endLine = token.beginLine;
      token.beginColumn = source.position().column();
      token.endColumn = token.beginColumn;
      return token;
    }

    private static int kind(Token token) {
      String text = token.text();
      return switch (token.kind()) {
        case WORD -> IDENTIFIER;
        case QUOTED -> QUOTED_IDENTIFIER;
        case STRING -> QUOTED_STRING;
        case PARAMETER -> HOOK;
        case END -> EOF;
        case NUMBER ->
            text.contains("e") || text.contains("E")
                ? APPROX_NUMERIC_LITERAL
                : text.contains(".") ? DECIMAL_NUMERIC_LITERAL : UNSIGNED_INTEGER_LITERAL;
        case KEYWORD, SYMBOL -> {
          Integer kind = KINDS.get(text.toUpperCase(Locale.ROOT));
          if (kind == null || (token.kind() == Token.Kind.SYMBOL && !SIGNS.contains(text))) {
            throw token.unexpected();
          }
          yield kind;
        }
      };
    }
  }
}
