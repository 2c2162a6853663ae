package dev.lara.server.postgres;

/**
 * A word, a literal or a sign of a client's text.
 *
 * @param value a word in lower case, or what stands between quotes
 */
record Token(Kind kind, String value, int start, int end) {
  enum Kind {
    WORD,
    QUOTED,
    STRING,
    NUMBER,
    PARAMETER,
    SIGN
  }

  /** Whether this is a keyword or a sign with that spelling. */
  boolean is(String spelling) {
    return (kind == Kind.WORD || kind == Kind.SIGN) && value.equals(spelling);
  }

  /** By how much it changes the number of open brackets. */
  int nesting() {
    return is("(") || is("{") ? 1 : is(")") || is("}") ? -1 : 0;
  }
}
