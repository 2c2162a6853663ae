package dev.lara.language.statement;

import static java.util.stream.Collectors.joining;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.antlr.v4.runtime.BaseErrorListener;
import org.antlr.v4.runtime.NoViableAltException;
import org.antlr.v4.runtime.Parser;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Recognizer;
import org.antlr.v4.runtime.Token;
import org.jspecify.annotations.Nullable;

/** Turns the parser's first complaint into an error that shows how the statement is written. */
final class StatementErrors extends BaseErrorListener {
  private static final List<String> FORMS =
      List.of(
          "CREATE STORE name TYPE type OPTIONS (key 'value', ...)",
          "CREATE TABLE store.table [(column type, ...)] [KEY (column, ...)] [AS query]",
          "ALTER TABLE store.table RENAME TO name",
          "UPDATE store.table SET column = value, ... [FROM tables] [WHERE condition]",
          "DELETE FROM store.table [USING tables] [WHERE condition]",
          "MERGE INTO store.table USING source ON condition WHEN [NOT] MATCHED THEN ...",
          "TRUNCATE store.table",
          "BEGIN [READ ONLY]",
          "COMMIT [WORK]",
          "ROLLBACK [WORK]",
          "CREATE VIEW name AS query",
          "ALTER STORE name OPTIONS (key 'value', ...)",
          "DROP STORE [IF EXISTS] name",
          "DROP TABLE [IF EXISTS] store.table",
          "DROP VIEW [IF EXISTS] name",
          "CREATE MATERIALIZED VIEW name [IN store] [OPTIONS (max_staleness '1 hour', ...)] AS query",
          "REFRESH MATERIALIZED VIEW name",
          "DROP MATERIALIZED VIEW [IF EXISTS] name",
          "CLEAR CACHE",
          "INSERT INTO store.table [(column, ...)] query",
          "EXPLAIN [ANALYZE | (ANALYZE, VERBOSE, FORMAT TEXT | JSON | HTML)] statement",
          "SHOW STORES | SCHEMAS | TABLES | VIEWS | QUERIES | CACHE | ALL | setting",
          "SHOW SCHEMAS [FROM store] [LIKE 'pattern']",
          "SHOW TABLES [FROM store[.schema]] [LIKE 'pattern']",
          "SHOW FOREIGN KEYS FROM store[.schema] [LIKE 'pattern']",
          "SHOW CREATE TABLE name",
          "DESCRIBE store.table | query",
          "DESCRIBE TABLES FROM store[.schema] [LIKE 'pattern']",
          "ANALYZE store.table",
          "SET setting = value",
          "RESET setting | ALL",
          "KILL number",
          "LARA { program }",
          "SELECT ...",
          "WITH name AS (query) SELECT ...",
          "VALUES (value, ...), ...");

  private static final Pattern FOREIGN_STATEMENT =
      Pattern.compile(
          "(SAVEPOINT|RELEASE|GRANT|REVOKE|CALL|COPY|ALTER VIEW"
              + "|(CREATE|DROP) (INDEX|UNIQUE|SCHEMA|DATABASE|FUNCTION|SEQUENCE))\\b");
  private static final Set<Integer> FOREIGN_CONSTRAINTS =
      Set.of(
          StatementsLexer.UNIQUE,
          StatementsLexer.CHECK,
          StatementsLexer.FOREIGN,
          StatementsLexer.REFERENCES);
  private static final int MAX_LISTED = 4;
  private static final int MAX_QUOTED = 40;

  private final String text;

  StatementErrors(String text) {
    this.text = text;
  }

  @Override
  public void syntaxError(
      Recognizer<?, ?> recognizer,
      Object offender,
      int line,
      int column,
      String message,
      @Nullable RecognitionException cause) {
    Token token = (Token) offender;
    throw error((Parser) recognizer, token, cause).at(Script.position(token));
  }

  private LaraException error(Parser parser, Token token, @Nullable RecognitionException cause) {
    StatementsLexer lexer = Script.lexer(text);
    String first = Script.next(lexer).getText().toUpperCase(Locale.ROOT);
    String opening = first + " " + Script.next(lexer).getText().toUpperCase(Locale.ROOT);
    Matcher foreign = FOREIGN_STATEMENT.matcher(opening);
    if (opening.equals("ALTER TABLE")
        && token.getText().matches("(?i)add|drop|alter|set|owner|column")) {
      return new LaraException(ErrorKind.UNSUPPORTED, "ALTER TABLE only renames a table")
          .withHint("to change its columns: CREATE OR REPLACE TABLE name AS SELECT ... FROM name");
    } else if (foreign.lookingAt()) {
      return new LaraException(ErrorKind.UNSUPPORTED, "Lara has no " + foreign.group());
    } else if (first.equals("CREATE") && FOREIGN_CONSTRAINTS.contains(token.getType())) {
      return new LaraException(
          ErrorKind.UNSUPPORTED, "a table's only constraints are PRIMARY KEY and NOT NULL");
    }
    List<String> forms = formsStartingWith(opening + " ");
    forms = forms.isEmpty() ? formsStartingWith(first + " ") : forms;
    if (forms.isEmpty()) {
      List<String> verbs =
          FORMS.stream().map(form -> form.substring(0, form.indexOf(' '))).toList();
      return new LaraException(
          ErrorKind.SYNTAX,
          (token.getTokenIndex() == 0 ? "no statement starts with " : "unexpected ")
              + describe(token)
              + Suggestions.didYouMean(first, verbs));
    }
    // After looking ahead, the parser knows only what it expected where it began to look.
    boolean lookedAhead =
        cause instanceof NoViableAltException stuck && stuck.getStartToken() != token;
    LaraException error =
        new LaraException(
            ErrorKind.SYNTAX,
            "unexpected " + describe(token) + (lookedAhead ? "" : expectation(parser)));
    for (String form : forms) {
      error = error.withHint(form);
    }
    return error;
  }

  private static List<String> formsStartingWith(String words) {
    return FORMS.stream().filter(form -> form.startsWith(words)).toList();
  }

  private String describe(Token token) {
    if (token.getType() == Token.EOF) {
      return "end of the statement";
    }
    String before = text.substring(0, text.offsetByCodePoints(0, token.getStartIndex()));
    boolean wordBeforeAnySecret = token.getText().matches("\\w+") && !Script.mayHoldSecret(before);
    boolean quotable =
        token.getText().length() <= MAX_QUOTED
            && (wordBeforeAnySecret || !Script.mayHoldSecret(text));
    return quotable ? "\"" + token.getText() + "\"" : "text";
  }

  private static String expectation(Parser parser) {
    List<Integer> types = parser.getExpectedTokens().toList();
    if (types.contains(StatementsLexer.WORD)) {
      return types.contains(StatementsLexer.STRING) ? "; expected a value" : "; expected a name";
    }
    return types.isEmpty() || types.size() > MAX_LISTED
        ? ""
        : types.stream()
            .map(
                type -> type == Token.EOF ? "the end" : parser.getVocabulary().getDisplayName(type))
            .collect(joining(" or ", "; expected ", ""));
  }
}
