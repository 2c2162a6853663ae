package dev.lara.sql.text;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Gives joins the brackets that Calcite needs, in the tokens of one FROM clause. */
final class Joins {
  /** Where the right side begins of each join that still waits for its condition. */
  private final Deque<Integer> waiting = new ArrayDeque<>();

  private int latest;

  /** Notes a JOIN, whose word is the last of these tokens. */
  void opened(List<Token> out) {
    latest = out.size();
    int first = latest - 1;
    while (first > 0 && out.get(first - 1).kind() == Token.Kind.KEYWORD) {
      first--;
    }
    if (out.subList(first, latest).stream()
        .noneMatch(word -> word.isKeyword("cross") || word.isKeyword("natural"))) {
      waiting.push(latest);
    }
  }

  /**
   * ON or USING follows. In {@code a JOIN b JOIN c ON x ON y}, the right side of the first is a
   * join.
   */
  void closed(List<Token> out) {
    Integer start = waiting.poll();
    if (start != null && start < latest) {
      Token place = out.get(start);
      out.add(start, place.as(Token.Kind.SYMBOL, "("));
      out.add(place.as(Token.Kind.SYMBOL, ")"));
    }
  }

  /** Calcite gives an alias to a query, but not to a join in brackets. */
  static List<Token> aliasable(List<Token> bracketed) {
    int depth = 0;
    boolean joins = false;
    for (Token token : bracketed) {
      depth += token.spelling().equals("(") ? 1 : token.spelling().equals(")") ? -1 : 0;
      if (depth == 1 && token.isKeyword("select")) {
        return bracketed;
      }
      joins |= depth == 1 && token.isKeyword("join");
    }
    if (!joins) {
      return bracketed;
    }
    Token open = bracketed.get(0);
    List<Token> query = new ArrayList<>(bracketed);
    query.addAll(
        1,
        List.of(
            open.as(Token.Kind.KEYWORD, "select"),
            open.as(Token.Kind.SYMBOL, "*"),
            open.as(Token.Kind.KEYWORD, "from")));
    return query;
  }
}
