package dev.lara.sql.text;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Which words are keywords. As in PostgreSQL, few are reserved; the others are names unless their
 * neighbours show otherwise. Calcite alone would reserve date, value, year and hundreds more.
 */
final class Keywords {
  private static final Set<String> RESERVED =
      Set.of(
          ("all and any as asc asymmetric between cross desc distinct else end except fetch for from"
                  + " full group having ilike in inner intersect is isnull join lateral left like limit"
                  + " natural not notnull offset on or order outer overlaps right select similar some"
                  + " symmetric table then to union using when where window with")
              .split(" ", -1));

  /** Longer phrases stand before those that they start with. */
  private static final List<String[]> PHRASES =
      Stream.of(
              "group by",
              "order by",
              "partition by",
              "grouping sets",
              "nulls first",
              "nulls last",
              "is distinct from",
              "is not distinct from",
              "is unknown",
              "is not unknown",
              "with recursive",
              "current row",
              "unbounded preceding",
              "unbounded following")
          .map(phrase -> phrase.split(" ", -1))
          .toList();

  private static final Set<String> BEFORE_BRACKETS = Set.of("values", "rollup", "cube");

  private Keywords() {}

  /**
   * How many of the next tokens are keywords that belong together; 0 if a name or a value is next.
   */
  static int count(TokenCursor in) {
    if (in.peek().kind() != Token.Kind.WORD) {
      return 0;
    }
    String word = in.peek().spelling();
    for (String[] phrase : PHRASES) {
      if (phrase[0].equals(word) && in.sees(phrase)) {
        return phrase.length;
      }
    }
    Token following = in.peek(1);
    boolean called = following.spelling().equals("(");
    boolean keyword =
        switch (word) {
          case "left", "right" -> !called;
          case "escape" ->
              following.kind() == Token.Kind.STRING || following.kind() == Token.Kind.PARAMETER;
          default -> RESERVED.contains(word) || (called && BEFORE_BRACKETS.contains(word));
        };
    return keyword ? 1 : 0;
  }

  /** Whether ROWS, RANGE or GROUPS is next and starts a window's frame. */
  static boolean startsFrame(TokenCursor in) {
    if (!in.sees("rows") && !in.sees("range") && !in.sees("groups")) {
      return false;
    }
    int ahead = in.peek(1).spelling().equals("between") ? 2 : 1;
    while (in.peek(ahead).kind() != Token.Kind.END) {
      String word = in.peek(ahead++).spelling();
      if (RESERVED.contains(word) || word.equals(",")) {
        return false;
      } else if (isFrameEdge(word)
          || (word.equals("current") && in.peek(ahead).spelling().equals("row"))) {
        return true;
      }
    }
    return false;
  }

  static boolean isReserved(Token word) {
    return RESERVED.contains(word.spelling());
  }

  static boolean isFrameEdge(String word) {
    return word.equals("preceding") || word.equals("following");
  }
}
