package dev.lara.sql.text;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * A word, a literal or a sign.
 *
 * @param text for a string or a quoted name, its value; for a parameter, its index
 */
record Token(Kind kind, String text, Position position) {
  enum Kind {
    /** A word without quotes. Once the text is respelt, it is a name. */
    WORD,
    /** A word that Calcite is to read as one of its keywords. */
    KEYWORD,
    QUOTED,
    STRING,
    NUMBER,
    PARAMETER,
    SYMBOL,
    END
  }

  /** A word in lower case, or a sign. Nothing else can be mistaken for either, so it is empty. */
  String spelling() {
    return kind == Kind.WORD ? text.toLowerCase(Locale.ROOT) : kind == Kind.SYMBOL ? text : "";
  }

  boolean isKeyword(String word) {
    return kind == Kind.KEYWORD && text.equalsIgnoreCase(word);
  }

  boolean isName() {
    return kind == Kind.WORD || kind == Kind.QUOTED;
  }

  /** Another token that errors will report at this one's place. */
  Token as(Kind otherKind, String otherText) {
    return new Token(otherKind, otherText, position);
  }

  Token asKeyword() {
    return as(Kind.KEYWORD, text);
  }

  /** A call that stands where this token does. */
  List<Token> call(String function, List<List<Token>> arguments) {
    List<Token> call = new ArrayList<>(List.of(as(Kind.WORD, function), as(Kind.SYMBOL, "(")));
    for (int i = 0; i < arguments.size(); i++) {
      if (i > 0) {
        call.add(as(Kind.SYMBOL, ","));
      }
      call.addAll(arguments.get(i));
    }
    call.add(as(Kind.SYMBOL, ")"));
    return call;
  }

  List<Token> string(String value) {
    return List.of(as(Kind.STRING, value));
  }

  LaraException unexpected() {
    String shown =
        switch (kind) {
          case STRING -> "'" + text + "'";
          case PARAMETER -> "\"?\"";
          default -> "\"" + text + "\"";
        };
    return new LaraException(
            ErrorKind.SYNTAX, kind == Kind.END ? "the query ends too early" : "unexpected " + shown)
        .at(position);
  }

  LaraException unsupported(String what) {
    return new LaraException(ErrorKind.UNSUPPORTED, what + " is not supported").at(position);
  }
}
