package dev.lara.builtin.regex;

/** The text of a regular expression, being read. */
final class Source {
  private final String text;
  private int at;

  Source(String text) {
    this.text = text;
  }

  boolean atEnd() {
    return at >= text.length();
  }

  boolean sees(String prefix) {
    return text.startsWith(prefix, at);
  }

  boolean take(String prefix) {
    boolean seen = sees(prefix);
    at += seen ? prefix.length() : 0;
    return seen;
  }

  int peek() {
    if (atEnd()) {
      throw Parser.invalid("it ends inside a bracket or an escape");
    }
    return text.codePointAt(at);
  }

  int next() {
    int character = peek();
    at += Character.charCount(character);
    return character;
  }

  String rest() {
    return text.substring(at);
  }

  void skipPast(char closer) {
    int found = text.indexOf(closer, at);
    at = found < 0 ? text.length() : found + 1;
  }

  /** Takes the text before a closer, and the closer. */
  String upTo(String closer) {
    StringBuilder taken = new StringBuilder();
    while (!take(closer)) {
      taken.appendCodePoint(next());
    }
    return taken.toString();
  }

  /** The run of digits that starts so many characters ahead. */
  String digitsAfter(int skipped) {
    int end = at + skipped;
    while (end < text.length() && CharacterClasses.isDigit(text.charAt(end))) {
      end++;
    }
    return text.substring(at + skipped, end);
  }
}
