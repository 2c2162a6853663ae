package dev.lara.sql.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;

/**
 * Respells a value whose operators bind tighter than a comparison. Calcite agrees with PostgreSQL
 * on {@code + - * / %}, which pass unchanged. The other operators become calls under their own
 * signs.
 */
final class Terms {
  private static final Set<String> ARITHMETIC = Set.of("+", "-", "*", "/", "%");
  private static final Set<String> OTHER_OPERATORS =
      Set.of(
          "||", "~", "~*", "!~", "!~*", "~~", "~~*", "!~~", "!~~*", "&", "|", "#", "<<", ">>", "->",
          "->>", "#>", "#>>", "#-", "@>", "<@", "&&", "^@", "<<=", ">>=", "-|-", "&<", "&>", "?",
          "?|", "?&");
  private static final Set<String> PREFIXES = Set.of("~", "@", "|/", "||/");
  private static final Set<String> C_COLLATIONS = Set.of("C", "POSIX", "default", "ucs_basic");

  private final TokenCursor in;
  private final int depth;

  Terms(TokenCursor in, int depth) {
    this.in = in;
    this.depth = depth;
  }

  boolean startsHere() {
    return switch (in.peek().kind()) {
      case WORD -> Keywords.count(in) == 0;
      case SYMBOL ->
          in.sees("(") || in.sees("+") || in.sees("-") || PREFIXES.contains(in.peek().spelling());
      default -> in.peek().kind() != Token.Kind.END;
    };
  }

  List<Token> read() {
    List<Token> left = arithmetic();
    for (int nested = depth;
        OTHER_OPERATORS.contains(in.peek().spelling()) || seesOperator();
        nested++) {
      Clauses.checkDepth(in, nested);
      Token operator = operator();
      List<List<Token>> operands =
          new ArrayList<>(List.of(left, quantified().orElseGet(this::arithmetic)));
      while (operator.text().equals("||") && in.take("||")) {
        operands.add(arithmetic());
      }
      left = operator.call(operator.text(), operands);
    }
    if (in.sees("@@")) {
      throw in.peek().unsupported("the operator @@, of text search and JSON path,");
    }
    return left;
  }

  /** Whether {@code OPERATOR(pg_catalog.~)} or the like is next. */
  private boolean seesOperator() {
    return in.sees("operator", "(", "pg_catalog", ".")
        || (in.sees("operator", "(")
            && in.peek(2).kind() == Token.Kind.SYMBOL
            && in.peek(3).spelling().equals(")"));
  }

  private Token operator() {
    if (!in.take("operator", "(")) {
      return in.next();
    }
    in.take("pg_catalog", ".");
    if (in.peek().kind() != Token.Kind.SYMBOL) {
      throw in.peek().unexpected();
    }
    Token sign = in.next();
    in.expect(")");
    return sign;
  }

  /** ANY or ALL with its brackets, if that is next. Calcite takes them only after a comparison. */
  Optional<List<Token>> quantified() {
    if (!in.sees("any", "(") && !in.sees("some", "(") && !in.sees("all", "(")) {
      return Optional.empty();
    }
    Token word = in.next();
    return Optional.of(
        word.call(
            (word.spelling().equals("all") ? Form.ALL : Form.ANY).function(), List.of(brackets())));
  }

  private List<Token> arithmetic() {
    List<Token> terms = new ArrayList<>(power());
    while (ARITHMETIC.contains(in.peek().spelling())) {
      terms.add(in.next());
      terms.addAll(power());
    }
    return terms;
  }

  private List<Token> power() {
    List<Token> base = zoned();
    for (int nested = depth; in.sees("^"); nested++) {
      Clauses.checkDepth(in, nested);
      base = in.next().call("^", List.of(base, zoned()));
    }
    return base;
  }

  private List<Token> zoned() {
    List<Token> value = signed();
    for (Token at = in.peek(); in.take("at", "time", "zone"); at = in.peek()) {
      value = at.call("timezone", List.of(signed(), value));
    }
    return value;
  }

  private List<Token> signed() {
    List<Token> value = new ArrayList<>();
    while (in.sees("+") || in.sees("-")) {
      Clauses.checkDepth(in, depth + value.size());
      value.add(in.next());
    }
    if (PREFIXES.contains(in.peek().spelling())) {
      Clauses.checkDepth(in, depth);
      Token prefix = in.next();
      value.addAll(prefix.call(prefix.text(), List.of(new Terms(in, depth + 1).arithmetic())));
    } else {
      value.addAll(suffixed(new Values(in, this).read()));
    }
    return value;
  }

  private List<Token> suffixed(List<Token> operand) {
    List<Token> value = operand;
    for (int nested = depth; ; nested++) {
      Clauses.checkDepth(in, nested);
      Token suffix = in.peek();
      if (in.take("::")) {
        value =
            suffix.call(Form.CAST.function(), List.of(value, suffix.string(TypeNames.read(in))));
      } else if (in.take("[")) {
        value = subscript(suffix, value);
        in.expect("]");
      } else if (in.take(".", "*")) {
        value = suffix.call(Form.FIELDS.function(), List.of(value));
      } else if (in.sees(".") && in.peek(1).isName()) {
        in.next();
        Token field = in.next();
        String name = field.kind() == Token.Kind.QUOTED ? field.text() : field.spelling();
        value = field.call(Form.FIELD.function(), List.of(value, field.string(name)));
      } else if (!in.take("collate", "pg_catalog", ".") && !in.take("collate")) {
        return value;
      } else if (!C_COLLATIONS.contains(collation())) {
        throw suffix.unsupported("a collation other than \"C\"");
      }
    }
  }

  private String collation() {
    return in.sees("default") ? in.next().spelling() : in.next().text();
  }

  /** An element or a slice. A bound that is left out lies beyond the array. */
  private List<Token> subscript(Token bracket, List<Token> array) {
    List<Token> first = until(":");
    if (!in.take(":")) {
      return bracket.call("[]", List.of(array, first));
    }
    List<Token> last = until();
    IntFunction<List<Token>> number =
        bound -> List.of(bracket.as(Token.Kind.NUMBER, Integer.toString(bound)));
    return bracket.call(
        "[:]",
        List.of(
            array,
            first.isEmpty() ? number.apply(1) : first,
            last.isEmpty() ? number.apply(Integer.MAX_VALUE) : last));
  }

  /** Whatever comes before a closing bracket or one of these words or signs. */
  List<Token> until(String... stops) {
    return Clauses.read(in, depth + 1, Set.of(stops));
  }

  List<Token> insideBrackets() {
    in.expect("(");
    List<Token> inside = until();
    in.expect(")");
    return inside;
  }

  /** A pair of round brackets, with what they hold. */
  List<Token> brackets() {
    List<Token> all = new ArrayList<>(List.of(in.expect("(")));
    all.addAll(until());
    all.add(in.expect(")"));
    return all;
  }
}
