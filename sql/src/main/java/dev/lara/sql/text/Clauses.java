package dev.lara.sql.text;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Respells the tokens within one pair of brackets. Most pass unchanged, keywords marked as such;
 * values go to {@link Terms}, and the few clauses that Calcite lacks become {@link Form}s.
 */
final class Clauses {
  /** Well above what people and programs write, and well below what overflows a thread's stack. */
  private static final int DEEPEST_NESTING = 200;

  private static final Set<String> AFTER_FROM =
      Set.of(
          "where",
          "group",
          "having",
          "window",
          "order",
          "limit",
          "offset",
          "fetch",
          "union",
          "intersect",
          "except");

  private static final Set<String> COMPARISONS = Set.of("=", "<>", "!=", "<", "<=", ">", ">=");

  private final TokenCursor in;
  private final Terms terms;
  private final List<Token> out = new ArrayList<>();
  private boolean lacksFrom;
  private boolean inFrom;
  private boolean ordered;
  private final Joins joins = new Joins();

  /** The word that began a frame, once one has. */
  private String frame = "";

  private Clauses(TokenCursor in, int depth) {
    this.in = in;
    this.terms = new Terms(in, depth);
  }

  /** Reads up to a closing bracket, the end, or one of the given words or signs. */
  static List<Token> read(TokenCursor in, int depth, Set<String> stops) {
    checkDepth(in, depth);
    Clauses clauses = new Clauses(in, depth);
    while (!clauses.atEnd() && !stops.contains(in.peek().spelling())) {
      clauses.step();
    }
    return clauses.out;
  }

  static void checkDepth(TokenCursor in, int depth) {
    if (depth > DEEPEST_NESTING) {
      throw new LaraException(
              ErrorKind.LIMIT_EXCEEDED,
              "the query is nested more than " + DEEPEST_NESTING + " levels deep")
          .at(in.peek().position());
    }
  }

  private boolean atEnd() {
    return in.peek().kind() == Token.Kind.END || in.sees(")") || in.sees("]");
  }

  private void step() {
    Token token = in.peek();
    if (AFTER_FROM.contains(token.spelling()) && frame.isEmpty()) {
      if (lacksFrom) {
        keywords(token, "from");
        out.addAll(tableOf(token, token.call(Form.NO_TABLE.function(), List.of())));
      }
      lacksFrom = false;
      inFrom = false;
    }
    if (namedArgument(token) || respell(token) || frame(token)) {
      return;
    }
    if (in.sees("using", "<") || in.sees("using", ">")) {
      keywords(in.next(), in.next().spelling().equals("<") ? "asc" : "desc");
      return;
    } else if (in.sees("on") || in.sees("using")) {
      joins.closed(out);
    }
    if (inFrom && in.sees("using", "(")) {
      using();
      return;
    } else if (!inFrom && !lacksFrom && isRecursionOption()) {
      throw token.unsupported(token.text().toUpperCase(Locale.ROOT) + " in a recursive query");
    }
    int keywords = Keywords.count(in);
    for (int i = 0; i < keywords; i++) {
      out.add(in.next().asKeyword());
    }
    if (keywords == 0) {
      out.addAll(terms.startsHere() ? term() : List.of(in.next()));
    } else if (token.spelling().equals("is")
        && out.get(out.size() - 1).text().equalsIgnoreCase("from")) {
      out.addAll(distinctOperand());
    } else if (token.spelling().equals("join")) {
      joins.opened(out);
    } else if (token.spelling().equals("select")
        && (in.sees("from") || in.sees("where") || atEnd())) {
      out.addAll(token.call(Form.NO_COLUMNS.function(), List.of()));
    } else if (token.spelling().equals("like") || token.spelling().equals("ilike")) {
      terms.quantified().ifPresent(out::addAll);
    }
  }

  /** The alias of the merged columns becomes the last of their names. */
  private void using() {
    out.add(in.next().asKeyword());
    out.addAll(terms.brackets());
    if (in.sees("as") && in.peek(1).isName()) {
      in.next();
      Token alias = in.next();
      String name = alias.kind() == Token.Kind.QUOTED ? alias.text() : alias.spelling();
      out.addAll(
          out.size() - 1,
          List.of(
              alias.as(Token.Kind.SYMBOL, ","),
              alias.as(Token.Kind.QUOTED, Form.ALIAS_MARK + name)));
    }
  }

  private boolean isRecursionOption() {
    return in.sees("search", "depth", "first")
        || in.sees("search", "breadth", "first")
        || (in.sees("cycle")
            && in.peek(1).isName()
            && Set.of("set", ",").contains(in.peek(2).spelling()));
  }

  private boolean namedArgument(Token name) {
    if (!name.isName() || !Set.of("=>", ":=").contains(in.peek(1).spelling())) {
      return false;
    }
    in.next();
    in.next();
    String text = name.kind() == Token.Kind.QUOTED ? name.text() : name.spelling();
    out.addAll(
        name.call(Form.NAMED_ARGUMENT.function(), List.of(name.string(text), terms.until(","))));
    return true;
  }

  /** IS DISTINCT FROM binds more loosely than a comparison, but in Calcite just as tightly. */
  private List<Token> distinctOperand() {
    List<Token> operand = new ArrayList<>(terms.startsHere() ? terms.read() : List.of());
    if (!operand.isEmpty() && COMPARISONS.contains(in.peek().spelling())) {
      operand.add(in.next());
      operand.addAll(terms.read());
      return bracketed(operand);
    }
    return operand;
  }

  private static List<Token> bracketed(List<Token> tokens) {
    List<Token> call = tokens.get(0).call("", List.of(tokens));
    return call.subList(1, call.size());
  }

  /** Calcite takes any arguments for a function in FROM only within TABLE(...). */
  private List<Token> term() {
    Token start = in.peek();
    if (!frame.isEmpty()) {
      // Calcite takes a call as a frame's distance only in brackets.
      return bracketed(
          frame.equals("groups")
              ? start.call(Form.GROUPS.function(), List.of(terms.read()))
              : terms.read());
    }
    Token before = out.isEmpty() ? start : out.get(out.size() - 1);
    boolean isTable =
        (before.kind() == Token.Kind.KEYWORD && before.text().equalsIgnoreCase("join"))
            || (inFrom
                && (before.text().equalsIgnoreCase("from") || before.spelling().equals(",")));
    if (isTable
        && in.sees("only")
        && in.peek(1).isName()
        && !Keywords.isReserved(in.peek(1))
        && in.take("only")) {
      return tableOf(start, start.call(Form.ONLY.function(), List.of(terms.read())));
    } else if (isTable && in.sees("rows", "from", "(") && in.take("rows", "from")) {
      List<Token> calls = start.call(Form.ROWS_FROM.function(), List.of(terms.insideBrackets()));
      return tableOf(
          start,
          in.take("with", "ordinality")
              ? start.call(Form.WITH_ORDINALITY.function(), List.of(calls))
              : calls);
    } else if (isTable
        && start.spelling().matches("jsonb?_to_record(set)?")
        && in.peek(1).spelling().equals("(")) {
      return records(start);
    } else if (in.sees("tablesample") && in.peek(2).spelling().equals("(")) {
      return sample();
    } else if (isTable && in.sees("(")) {
      List<Token> table = terms.read();
      return in.sees("as") || (in.peek().isName() && terms.startsHere())
          ? Joins.aliasable(table)
          : table;
    }
    return isTable && start.isName() && in.peek(1).spelling().equals("(")
        ? tableOf(start, terms.read())
        : terms.read();
  }

  /** A function whose alias lists its columns with their types, as in {@code AS r(id int)}. */
  private List<Token> records(Token start) {
    List<List<Token>> operands = new ArrayList<>(List.of(terms.read()));
    in.take("as");
    Token alias = in.peek().isName() ? in.next() : start;
    in.expect("(");
    do {
      if (!in.peek().isName()) {
        throw in.peek().unexpected();
      }
      Token name = in.next();
      operands.add(name.string(name.kind() == Token.Kind.QUOTED ? name.text() : name.spelling()));
      operands.add(name.string(TypeNames.read(in)));
    } while (in.take(","));
    in.expect(")");
    List<Token> table =
        new ArrayList<>(tableOf(start, start.call(Form.RECORDS.function(), operands)));
    table.addAll(List.of(alias.as(Token.Kind.KEYWORD, "as"), alias));
    return table;
  }

  private List<Token> sample() {
    List<Token> sample = new ArrayList<>(List.of(in.next().asKeyword()));
    if (!in.sees("bernoulli") && !in.sees("system")) {
      throw in.peek().unsupported("the sampling method " + in.peek().text());
    }
    sample.add(in.next().asKeyword());
    sample.addAll(terms.brackets());
    if (in.sees("repeatable", "(")) {
      sample.add(in.next().asKeyword());
      sample.addAll(terms.brackets());
    }
    return sample;
  }

  private static List<Token> tableOf(Token place, List<Token> function) {
    List<Token> table = place.call("table", List.of(function));
    table.set(0, table.get(0).asKeyword());
    return table;
  }

  /** Handles a word that needs more than marking, and tells whether it has consumed it. */
  private boolean respell(Token token) {
    switch (token.spelling()) {
      case "select" -> lacksFrom = true;
      case "from" -> {
        inFrom = lacksFrom;
        lacksFrom = false;
      }
      case "order" -> ordered = true;
      case "as" -> alias();
      case "limit", "offset", "fetch" -> limit();
      case "isnull" -> keywords(in.next(), "is", "null");
      case "notnull" -> keywords(in.next(), "is", "not", "null");
      case "distinct" -> {
        if (in.take("distinct", "on")) {
          out.addAll(token.call(Form.DISTINCT_ON.function(), List.of(terms.insideBrackets())));
          out.add(token.as(Token.Kind.SYMBOL, ","));
        }
      }
      case "lateral" -> {
        // A function in FROM sees the tables before it in any case.
        if (in.peek(1).isName()) {
          in.next();
        }
      }
      default -> {}
    }
    return !in.peek().equals(token);
  }

  /**
   * After AS even a reserved word is a name. A WITH query is planned alike however it is marked.
   */
  private void alias() {
    out.add(in.next().asKeyword());
    if (in.sees("materialized", "(") || in.sees("not", "materialized", "(")) {
      in.take("not");
      in.next();
    } else if (in.peek().isName()) {
      out.add(in.next());
    }
  }

  private void limit() {
    Token clause = in.next();
    Form form = clause.spelling().equals("offset") ? Form.OFFSET : Form.LIMIT;
    boolean fetch = clause.spelling().equals("fetch");
    if (fetch && !in.take("next")) {
      in.expect("first");
    }
    List<Token> count;
    if (form == Form.LIMIT && in.take("all")) {
      count = List.of(clause.as(Token.Kind.KEYWORD, "null"));
    } else {
      count =
          fetch && (in.sees("row") || in.sees("rows"))
              ? List.of(clause.as(Token.Kind.NUMBER, "1"))
              : terms.read();
    }
    boolean counted = in.take("row") || in.take("rows");
    if (fetch && counted && in.take("with", "ties")) {
      form = Form.LIMIT_WITH_TIES;
    } else if (fetch) {
      in.expect("only");
    }
    if (!atEnd() && !in.sees("limit") && !in.sees("offset") && !in.sees("fetch")) {
      throw in.peek().unexpected();
    } else if (ordered) {
      out.add(clause.as(Token.Kind.SYMBOL, ","));
    } else {
      keywords(clause, "order", "by");
    }
    ordered = true;
    out.addAll(clause.call(form.function(), List.of(count)));
  }

  private boolean frame(Token token) {
    if (frame.isEmpty() && Keywords.startsFrame(in)) {
      // Without a distance, GROUPS means what RANGE means.
      frame = in.next().spelling();
      keywords(token, frame.equals("rows") ? "rows" : "range");
      return true;
    } else if (!frame.isEmpty() && (Keywords.isFrameEdge(token.spelling()) || in.sees("exclude"))) {
      boolean excludes = in.sees("exclude");
      do {
        out.add(in.next().asKeyword());
      } while (excludes && !atEnd());
      return true;
    }
    return false;
  }

  private void keywords(Token place, String... words) {
    Arrays.stream(words).forEach(word -> out.add(place.as(Token.Kind.KEYWORD, word)));
  }
}
