package dev.lara.sql.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Respells the calls that have keywords between their arguments as ordinary ones. */
record KeywordCalls(TokenCursor in, Terms terms) {
  private static final Set<String> NAMES =
      Set.of(
          "cast",
          "extract",
          "position",
          "substring",
          "overlay",
          "trim",
          "exists",
          "row",
          "normalize");

  Optional<List<Token>> read() {
    Token name = in.peek();
    if (!NAMES.contains(name.spelling()) || !in.peek(1).spelling().equals("(")) {
      return Optional.empty();
    }
    in.next();
    if (name.spelling().equals("row")) {
      // In brackets alone, a row of one field would be only that field.
      List<Token> row = terms.brackets();
      return Optional.of(hasOneField(row) ? name.call(Form.ROW.function(), List.of(row)) : row);
    } else if (name.spelling().equals("exists")) {

      List<Token> test = new ArrayList<>(List.of(name.asKeyword()));
      test.addAll(terms.brackets());

      return Optional.of(test);
    }
    in.next();
    List<Token> call =
        switch (name.spelling()) {
          case "cast" -> cast(name);
          case "extract" -> extract(name);
          case "position" -> name.call("position", separated("in"));
          case "overlay" -> name.call("overlay", separated("placing", "from", "for"));
          case "substring" -> substring(name);
          case "normalize" -> normalize(name);
          default -> trim(name);
        };
    in.expect(")");
    return Optional.of(call);
  }

  private static boolean hasOneField(List<Token> row) {
    int depth = 0;
    for (Token token : row) {
      depth += token.spelling().equals("(") ? 1 : token.spelling().equals(")") ? -1 : 0;
      if (depth == 1 && token.spelling().equals(",")) {
        return false;
      }
    }
    return true;
  }

  private List<Token> cast(Token name) {
    List<Token> value = argument("as", ",");
    in.expect("as");
    return name.call(Form.CAST.function(), List.of(value, name.string(TypeNames.read(in))));
  }

  private List<Token> extract(Token name) {
    Token field = in.next();
    in.expect("from");
    return name.call("extract", List.of(field.string(field.text()), argument(",")));
  }

  /** A first argument, and one after each of these words, as far as they are there. */
  private List<List<Token>> separated(String... words) {
    List<List<Token>> arguments = new ArrayList<>(List.of(argument(words)));
    for (int i = 0; i < words.length && in.take(words[i]); i++) {
      arguments.add(argument(words));
    }
    return arguments;
  }

  private List<Token> substring(Token name) {
    List<List<Token>> arguments = new ArrayList<>(List.of(argument("from", "for", "similar")));
    if (in.take("similar")) {
      arguments.add(argument("escape"));
      in.expect("escape");
      arguments.add(argument());
    } else if (in.take("from")) {
      arguments.addAll(separated("for"));
    } else if (in.take("for")) {
      List<Token> count = argument("from");
      arguments.add(in.take("from") ? argument() : List.of(name.as(Token.Kind.NUMBER, "1")));
      arguments.add(count);
    }
    return name.call("substring", arguments);
  }

  /** The form is a bare word, such as NFD. */
  private List<Token> normalize(Token name) {
    List<Token> text = argument(",");
    return name.call(
        "normalize", in.take(",") ? List.of(text, name.string(in.next().text())) : List.of(text));
  }

  private List<Token> trim(Token name) {
    String function = in.take("leading") ? "ltrim" : in.take("trailing") ? "rtrim" : "btrim";
    in.take("both");
    List<Token> first = terms.until("from");
    if (!in.take("from")) {
      return name.call(function, List.of(first));
    }
    return name.call(function, first.isEmpty() ? List.of(argument()) : List.of(argument(), first));
  }

  private List<Token> argument(String... stops) {
    List<Token> argument = terms.until(stops);
    if (argument.isEmpty()) {
      throw in.peek().unexpected();
    }
    return argument;
  }
}
