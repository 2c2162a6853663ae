package dev.lara.sql.text;

import static java.util.stream.Collectors.joining;

import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.sql.text.ChangeSyntax.Assignment;
import dev.lara.sql.text.ChangeSyntax.Body;
import dev.lara.sql.text.ChangeSyntax.Word;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Finds the clauses of an INSERT, UPDATE, DELETE or MERGE. What is in them is parsed as a query's.
 */
final class ChangeParser {
  /** Words that would make the query into which a clause is put mean something else. */
  private static final Set<String> ENDS_A_CLAUSE =
      Set.of(
          "where",
          "returning",
          "group",
          "having",
          "order",
          "limit",
          "offset",
          "fetch",
          "union",
          "intersect",
          "except");

  private static final Set<String> AFTER_TARGET =
      Set.of("set", "using", "where", "returning", "union", "from");

  private final Lexer lexer;
  private final TokenCursor in;
  private final Phrase nothing;
  private List<Word> table = List.of();
  private Optional<Word> alias = Optional.empty();

  ChangeParser(String text) {
    this.lexer = new Lexer(text);
    this.in = new TokenCursor(lexer.tokens());
    this.nothing = new Phrase(lexer, List.of());
  }

  ChangeSyntax statement() {
    Phrase with =
        in.sees("with")
            ? until(
                () ->
                    in.sees("insert", "into")
                        || in.sees("delete", "from")
                        || in.sees("merge", "into")
                        || (in.sees("update") && !in.sees("update", "as")))
            : nothing;
    Body body =
        in.take("update")
            ? update()
            : in.take("delete") ? delete() : in.take("insert") ? insert() : merge();
    Phrase returning = in.take("returning") ? clause() : nothing;
    if (in.peek().kind() != Token.Kind.END) {
      throw in.peek().unexpected();
    }
    return new ChangeSyntax(
        with,
        table.stream().map(Word::name).toList(),
        table.get(0).position(),
        alias.orElse(table.get(table.size() - 1)).name().preferred(),
        body,
        returning);
  }

  private Body update() {
    target(true);
    List<Assignment> assignments = assignments();
    return new ChangeSyntax.Update(assignments, in.take("from") ? clause() : nothing, where());
  }

  private Body delete() {
    in.expect("from");
    target(true);
    return new ChangeSyntax.Delete(in.take("using") ? clause() : nothing, where());
  }

  private Body insert() {
    in.expect("into");
    target(false);
    List<Word> columns = insertedColumns();
    int start = in.mark();
    List<List<Optional<Phrase>>> rows =
        in.sees("values") || in.sees("default") ? rows() : List.of();
    Phrase query = nothing;
    if (rows.stream().noneMatch(row -> row.isEmpty() || row.contains(Optional.<Phrase>empty()))) {
      in.reset(start);
      rows = List.of();
      query = query();
    }
    return new ChangeSyntax.Insert(
        columns,
        query,
        rows,
        in.take("on", "conflict") ? Optional.of(onConflict()) : Optional.empty());
  }

  private List<Word> insertedColumns() {
    boolean listed =
        in.sees("(") && in.peek(1).isName() && Set.of(",", ")").contains(in.peek(2).spelling());
    List<Word> columns = listed ? bracketed(this::word) : List.of();
    if (in.sees("overriding")) {
      throw in.peek().unsupported("OVERRIDING");
    }
    return columns;
  }

  private List<List<Optional<Phrase>>> rows() {
    if (in.take("default", "values")) {
      return List.of(List.of());
    }
    in.expect("values");
    return list(() -> bracketed(this::value));
  }

  private Phrase query() {
    boolean program = lexer.programs().containsKey(in.peek().position());
    Phrase query = until(() -> in.sees("on", "conflict") || in.sees("returning"));
    return program ? query.fill("SELECT * FROM ?", query) : query;
  }

  private ChangeSyntax.OnConflict onConflict() {
    Token start = in.peek();
    Optional<String> constraint =
        in.take("on", "constraint") ? Optional.of(word().name().preferred()) : Optional.empty();
    List<Word> arbiter = in.sees("(") ? bracketed(this::word) : List.of();
    if (in.sees("where")) {
      throw in.peek().unsupported("ON CONFLICT with a partial index");
    }
    in.expect("do");
    if (in.take("nothing")) {
      return new ChangeSyntax.OnConflict(arbiter, constraint, List.of(), nothing.fill("true"));
    }
    in.expect("update");
    if (arbiter.isEmpty() && constraint.isEmpty()) {
      throw new LaraException(
              ErrorKind.SYNTAX, "ON CONFLICT DO UPDATE needs the columns that conflict")
          .at(start.position())
          .withHint("ON CONFLICT (id) DO UPDATE SET ...");
    }
    return new ChangeSyntax.OnConflict(arbiter, constraint, assignments(), where());
  }

  private Body merge() {
    in.expect("merge");
    in.expect("into");
    target(true);
    if (in.take("union")) {
      in.expect("[");
      List<ChangeSyntax.Operator> operators = list(this::operator);
      in.expect("]");
      return new ChangeSyntax.Fold(operators, query());
    }
    in.expect("using");
    // A source that is a join has conditions of its own, so the statement's is the last.
    List<Phrase> parts = new ArrayList<>(List.of(clause("on", "when")));
    do {
      in.expect("on");
      parts.add(clause("on", "when"));
    } while (in.sees("on"));
    Phrase on = parts.remove(parts.size() - 1);
    List<ChangeSyntax.When> clauses = new ArrayList<>();
    do {
      clauses.add(when());
    } while (in.sees("when"));
    return new ChangeSyntax.Merge(on.join("on", parts), on, clauses);
  }

  private ChangeSyntax.Operator operator() {
    Optional<Word> column = Optional.empty();
    if (in.peek(1).spelling().equals(":")) {
      column = Optional.of(word());
      in.next();
    }
    Token name = in.next();
    return new ChangeSyntax.Operator(
        column, new Word(new Name(name.text(), Name.Spelling.SQL), name.position()));
  }

  private ChangeSyntax.When when() {
    in.expect("when");
    boolean matched = !in.take("not");
    in.expect("matched");
    if (!matched && in.sees("by", "source")) {
      throw in.peek()
          .unsupported("WHEN NOT MATCHED BY SOURCE")
          .withHint("use DELETE or UPDATE with WHERE NOT EXISTS (...)");
    } else if (!matched) {
      in.take("by", "target");
    }
    Phrase condition = in.take("and") ? clause("then") : nothing.fill("true");
    in.expect("then");
    Body action;
    if (in.take("do", "nothing")) {
      return new ChangeSyntax.When(matched, condition, Optional.empty());
    } else if (matched && in.take("delete")) {
      action = new ChangeSyntax.Delete(nothing, nothing);
    } else if (matched) {
      in.expect("update");
      action = new ChangeSyntax.Update(assignments(), nothing, nothing);
    } else {
      in.expect("insert");
      List<Word> columns = insertedColumns();
      Token values = in.peek();
      List<List<Optional<Phrase>>> rows = rows();
      if (rows.size() > 1) {
        throw values.unsupported("more than one row in the INSERT of a MERGE");
      }
      action = new ChangeSyntax.Insert(columns, nothing, rows, Optional.empty());
    }
    return new ChangeSyntax.When(matched, condition, Optional.of(action));
  }

  private void target(boolean bareAlias) {
    if (in.sees("only") && in.peek(1).isName() && !AFTER_TARGET.contains(in.peek(1).spelling())) {
      throw in.peek().unsupported("ONLY");
    }
    List<Word> path = new ArrayList<>(List.of(word()));
    while (in.take(".")) {
      path.add(word());
    }
    table = path;
    if (in.take("as")
        || (bareAlias && in.peek().isName() && !AFTER_TARGET.contains(in.peek().spelling()))) {
      alias = Optional.of(word());
    }
  }

  private List<Assignment> assignments() {
    in.expect("set");
    return list(() -> in.sees("(") ? rowAssignment() : List.of(assignment())).stream()
        .flatMap(List::stream)
        .toList();
  }

  private Assignment assignment() {
    Word column = word();
    if (in.sees(".")) {
      throw in.peek().unexpected().withHint("name a column that is set without its table");
    }
    in.expect("=");
    return new Assignment(column, value());
  }

  private List<Assignment> rowAssignment() {
    List<Word> columns = bracketed(this::word);
    Token equals = in.expect("=");
    in.take("row");
    List<Optional<Phrase>> values;
    if (in.sees("(", "select") || in.sees("(", "with")) {
      Phrase query = value().orElseThrow();
      String names =
          IntStream.range(0, columns.size()).mapToObj(i -> "c" + i).collect(joining(", "));
      values =
          IntStream.range(0, columns.size())
              .mapToObj(
                  i ->
                      Optional.of(
                          query.fill(
                              "(SELECT c" + i + " FROM ? AS \"row\"(" + names + "))", query)))
              .toList();
    } else {
      values = bracketed(this::value);
    }
    if (values.size() != columns.size()) {
      throw new LaraException(
              ErrorKind.ARITY,
              values.size() + " values are given for " + columns.size() + " columns")
          .at(equals.position());
    }
    return IntStream.range(0, columns.size())
        .mapToObj(i -> new Assignment(columns.get(i), values.get(i)))
        .toList();
  }

  private Optional<Phrase> value() {
    return in.take("default") ? Optional.empty() : Optional.of(clause(",", "from", "when"));
  }

  private Phrase where() {
    return in.take("where") ? clause() : nothing.fill("true");
  }

  private Word word() {
    Token token = in.next();
    if (!token.isName()) {
      throw token.unexpected();
    }
    return new Word(name(token), token.position());
  }

  private static Name name(Token token) {
    return new Name(
        token.text(), token.kind() == Token.Kind.QUOTED ? Name.Spelling.QUOTED : Name.Spelling.SQL);
  }

  private <T> List<T> list(Supplier<T> item) {
    List<T> items = new ArrayList<>();
    do {
      items.add(item.get());
    } while (in.take(","));
    return items;
  }

  private <T> List<T> bracketed(Supplier<T> item) {
    in.expect("(");
    List<T> items = list(item);
    in.expect(")");
    return items;
  }

  private Phrase clause(String... ends) {
    return until(
        () ->
            ENDS_A_CLAUSE.contains(in.peek().spelling()) || Arrays.stream(ends).anyMatch(in::sees));
  }

  /** Takes at least one token, up to an end that is outside all brackets and CASEs. */
  private Phrase until(BooleanSupplier atEnd) {
    List<Token> taken = new ArrayList<>();
    String before = "";
    for (int depth = 0;
        in.peek().kind() != Token.Kind.END;
        before = taken.get(taken.size() - 1).spelling()) {
      // After these, any word is a name or part of an operator.
      boolean keyword =
          !in.peek().isName()
              || !(Set.of(".", "as", "within").contains(before)
                  || (before.equals("distinct") && in.sees("from")));
      int step =
          !keyword
              ? 0
              : in.sees("(") || in.sees("[") || in.sees("case")
                  ? 1
                  : in.sees(")") || in.sees("]") || in.sees("end") ? -1 : 0;
      if (depth == 0 && (step < 0 || (keyword && atEnd.getAsBoolean()))) {
        break;
      }
      depth += step;
      skipStoreOfTarget(before);
      taken.add(in.next());
    }
    if (taken.isEmpty()) {
      throw in.peek().unexpected();
    }
    return new Phrase(lexer, taken);
  }

  /**
   * In the query, the table has only its last name, so {@code store.t.a} must become {@code t.a}.
   */
  private void skipStoreOfTarget(String before) {
    boolean whole =
        alias.isEmpty()
            && table.size() > 1
            && !before.equals(".")
            && IntStream.range(0, table.size())
                .allMatch(
                    i ->
                        in.peek(2 * i).isName()
                            && name(in.peek(2 * i))
                                .preferred()
                                .equals(table.get(i).name().preferred())
                            && in.peek(2 * i + 1).spelling().equals("."));
    if (whole) {
      in.reset(in.mark() + 2 * (table.size() - 1));
    }
  }
}
