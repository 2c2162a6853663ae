package dev.lara.sql.text;

import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Respells one operand: a literal, a name, a call, or something in brackets. */
record Values(TokenCursor in, Terms terms) {
  private static final Pattern UNIT =
      Pattern.compile("(year|quarter|month|week|day|hour|minute|second)s?");

  List<Token> read() {
    Token token = in.peek();
    if (!terms.startsHere()) {
      throw token.unexpected();
    } else if (in.sees("(")) {
      return terms.brackets();
    } else if (!token.isName()) {
      in.next();
      // Texts join only across lines. On one line, a comma is missing.
      if (in.peek().kind() == Token.Kind.STRING
          && in.peek().position().line() == token.position().line()) {
        throw in.peek().unexpected();
      }
      return List.of(token);
    }
    return switch (token.spelling()) {
      case "null", "true", "false" -> List.of(in.next().asKeyword());
      case "case" -> choice();
      case "array" -> array();
      default ->
          interval()
              .or(this::typedLiteral)
              .or(new KeywordCalls(in, terms)::read)
              .orElseGet(this::nameOrCall);
    };
  }

  private List<Token> choice() {
    List<Token> choice = new ArrayList<>(List.of(in.next().asKeyword()));
    choice.addAll(terms.until("end"));
    choice.add(in.expect("end").asKeyword());
    return choice;
  }

  private List<Token> array() {
    Token array = in.next();
    if (in.sees("(")) {
      return array.call(Form.ARRAY_OF_QUERY.function(), List.of(terms.brackets()));
    }
    return elements(array, 0);
  }

  /** Inside an array, another needs only its brackets. */
  private List<Token> elements(Token array, int depth) {
    Clauses.checkDepth(in, depth);
    in.expect("[");
    List<List<Token>> elements = new ArrayList<>();
    if (in.sees("[")) {
      do {
        elements.add(elements(array, depth + 1));
      } while (in.take(","));
    } else {
      elements.add(terms.until());
    }
    in.expect("]");
    return array.call("array", elements);
  }

  private Optional<List<Token>> interval() {
    Token.Kind following = in.peek(1).kind();
    if (!in.sees("interval")
        || (following != Token.Kind.STRING && following != Token.Kind.NUMBER)) {
      return Optional.empty();
    }
    Token word = in.next();
    List<Token> text = word.string(in.next().text());
    String first = unit();
    String last = !first.isEmpty() && in.take("to") ? unit() : "";
    return Optional.of(
        word.call(Form.INTERVAL.function(), List.of(text, word.string(first), word.string(last))));
  }

  /** A unit, if one follows, less the precision that the standard allows after it. */
  private String unit() {
    Matcher unit = UNIT.matcher(in.peek().spelling());
    if (!unit.matches()) {
      return "";
    }
    in.next();
    if (in.sees("(")) {
      terms.brackets();
    }
    return unit.group(1);
  }

  /** Such as {@code date '2026-01-31'}. */
  private Optional<List<Token>> typedLiteral() {
    Token start = in.peek();
    if (start.kind() != Token.Kind.WORD
        || !(in.peek(1).kind() == Token.Kind.STRING || TypeNames.isContinued(in))) {
      return Optional.empty();
    }
    int mark = in.mark();
    String type = TypeNames.read(in);
    if (in.peek().kind() == Token.Kind.STRING
        && (DataType.parse(type).isPresent()
            || Set.of("inet", "cidr", "money", "citext").contains(type)
            || NamedType.ranges().contains(NamedType.of(type)))) {
      return Optional.of(
          start.call(Form.CAST.function(), List.of(List.of(in.next()), start.string(type))));
    }
    in.reset(mark);
    return Optional.empty();
  }

  private List<Token> nameOrCall() {
    Token start = in.next();
    List<Token> out = new ArrayList<>(List.of(start));
    while (in.sees(".") && (in.peek(1).isName() || in.sees(".", "*"))) {
      out.add(in.next());
      out.add(in.next());
    }
    if (!in.sees("(")) {
      return out;
    }
    arguments(out);
    if (in.sees("within", "group")) {
      out.add(in.next().asKeyword());
      keywordAndBrackets(out);
    }
    if (in.sees("filter", "(")) {
      keywordAndBrackets(out);
    }
    if (in.sees("over", "(")) {
      keywordAndBrackets(out);
    } else if (in.sees("over") && in.peek(1).isName()) {
      out.addAll(List.of(in.next().asKeyword(), in.next()));
    }
    return in.take("with", "ordinality")
        ? start.call(Form.WITH_ORDINALITY.function(), List.of(out))
        : out;
  }

  /** Calcite takes an aggregate's own ORDER BY only as WITHIN GROUP. */
  private void arguments(List<Token> out) {
    Token open = in.next();
    out.add(open);
    out.addAll(terms.until("order"));
    if (in.sees("order")) {
      out.addAll(
          List.of(
              open.as(Token.Kind.SYMBOL, ")"),
              open.as(Token.Kind.KEYWORD, "within"),
              open.as(Token.Kind.KEYWORD, "group"),
              open));
      out.addAll(terms.until());
    }
    out.add(in.expect(")"));
  }

  private void keywordAndBrackets(List<Token> out) {
    out.add(in.next().asKeyword());
    out.addAll(terms.brackets());
  }
}
