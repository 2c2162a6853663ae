package dev.lara.language.program;

import static java.util.stream.Collectors.joining;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.antlr.v4.runtime.DefaultErrorStrategy;
import org.antlr.v4.runtime.NoViableAltException;
import org.antlr.v4.runtime.Parser;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.Vocabulary;
import org.antlr.v4.runtime.misc.IntervalSet;
import org.jspecify.annotations.Nullable;

/** Turns the parser's first fault into an error that says what was wanted and shows the form. */
final class SyntaxErrors extends DefaultErrorStrategy {
  private static final int LONGEST_QUOTE = 30;
  private static final int MOST_ALTERNATIVES = 4;

  private static final Map<Class<?>, String> FORMS =
      Map.ofEntries(
          Map.entry(LaraParser.LoopContext.class, "for i in 1 .. n { ... }"),
          Map.entry(
              LaraParser.IfBlockContext.class,
              "if condition { ... } else { ... }, or if condition then a else b"),
          Map.entry(LaraParser.BlockFunctionContext.class, "function f(A) { ...; result }"),
          Map.entry(LaraParser.DoWhileContext.class, "do { ... } while condition;"),
          Map.entry(
              LaraParser.DefineOperatorContext.class,
              "operator f(a, b) := a + b is associative, commutative, identity 0;"),
          Map.entry(LaraParser.DefineFunctionContext.class, "function f(x) := x * x;"),
          Map.entry(LaraParser.OperatorsContext.class, "[+] or [v: min, n: +]"),
          Map.entry(LaraParser.HeaderContext.class, "as (k1, k2; v = 0.0)"),
          Map.entry(LaraParser.IfThenElseContext.class, "if condition then a else b"),
          Map.entry(LaraParser.RowsContext.class, "[('a', 1), ('b', 2)] as (k; n = 0)"),
          Map.entry(LaraParser.SqlContext.class, "sql('SELECT ...') as (k; v = 0)"),
          Map.entry(LaraParser.MapContext.class, "map(A; x := v + 1, y)"),
          Map.entry(LaraParser.FilterContext.class, "filter(A; v > 0)"),
          Map.entry(
              LaraParser.ExtContext.class, "ext(A; k2 := k + 1; v) or ext(A; tokenize(text))"),
          Map.entry(LaraParser.RenameContext.class, "rename(A; a -> b, b -> a)"),
          Map.entry(LaraParser.PromoteContext.class, "promote(A; color)"),
          Map.entry(
              LaraParser.ComprehensionContext.class, "{ i; v := sum(a) | A(i, j; a), a > 0 }"));

  static LaraException at(Token token, String reason) {
    return new LaraException(ErrorKind.SYNTAX, reason).at(Words.position(token));
  }

  static LaraException tooDeep(Token token) {
    return new LaraException(
            ErrorKind.LIMIT_EXCEEDED, "the program nests more than " + Program.MAX_DEPTH + " deep")
        .at(Words.position(token))
        .withHint("assign a part of it to a variable");
  }

  @Override
  public void sync(Parser parser) {}

  @Override
  public Token recoverInline(Parser parser) {
    throw unexpected(parser, parser.getCurrentToken(), parser.getExpectedTokens());
  }

  @Override
  public void reportError(Parser parser, RecognitionException fault) {
    // After a look ahead, what the parser expected belongs to an earlier token.
    boolean lookedAhead =
        fault instanceof NoViableAltException choice
            && choice.getStartToken().getTokenIndex() != choice.getOffendingToken().getTokenIndex();
    throw unexpected(
        parser,
        fault.getOffendingToken(),
        lookedAhead ? new IntervalSet() : fault.getExpectedTokens());
  }

  private static LaraException unexpected(Parser parser, Token found, IntervalSet expected) {
    if (found.getType() == LaraLexer.STRAY) {
      return at(found, stray(found.getText()));
    }
    String wanted = describe(expected, parser.getVocabulary());
    LaraException error =
        at(
            found,
            wanted.isEmpty()
                ? "unexpected " + describe(found)
                : "expected " + wanted + " but found " + describe(found));
    if (Words.isKeyword(found.getType()) && expected.contains(LaraLexer.WORD)) {
      return error.withHint("to use a keyword as a name, put it in double quotes");
    }
    return enclosingForm(parser.getContext())
        .map(form -> error.withHint("the form is " + form))
        .orElse(error);
  }

  private static String stray(String text) {
    return switch (text) {
      case "'" -> "this text has no closing quote";
      case "\"" -> "this name is empty or has no closing quote";
      case "/*" -> "this comment has no closing */";
      default ->
          String.format(
              Locale.ROOT, "unexpected character \"%s\" (U+%04X)", text, text.codePointAt(0));
    };
  }

  private static String describe(Token token) {
    String text = token.getText().lines().findFirst().orElse("");
    return token.getType() == Token.EOF
        ? "end of program"
        : '"'
            + (text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text)
            + '"';
  }

  private static String describe(IntervalSet expected, Vocabulary vocabulary) {
    if (expected.contains(LaraLexer.FRACTION)) {
      return "an expression";
    } else if (expected.contains(LaraLexer.WORD)) {
      return expected.contains(LaraLexer.QUOTED) ? "a name" : "a type";
    } else if (expected.size() > MOST_ALTERNATIVES) {
      return "";
    }
    return expected.toList().stream()
        .map(
            type ->
                switch (type) {
                  case Token.EOF -> "\";\"";
                  case LaraLexer.TEXT -> "a text in single quotes";
                  case LaraParser.BLOCK_IF -> "\"if\"";
                  case LaraParser.UP_TO -> "\"and\"";
                  case LaraLexer.WHOLE -> "a whole number";
                  default -> vocabulary.getDisplayName(type).replace('\'', '"');
                })
        .distinct()
        .collect(joining(" or "));
  }

  /** The form that the fault lies in, unless a block or another term is nearer. */
  private static Optional<String> enclosingForm(@Nullable ParserRuleContext context) {
    for (;
        context != null && !(context instanceof LaraParser.BlockContext);
        context = context.getParent()) {
      if (FORMS.containsKey(context.getClass())) {
        return Optional.of(FORMS.get(context.getClass()));
      }
    }
    return Optional.empty();
  }
}
