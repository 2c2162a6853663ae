package dev.lara.language.bind;

import dev.lara.algebra.DerivedTable;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.scalar.Literals;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.function.JavaTableFunction;
import dev.lara.language.program.TableTerm;
import dev.lara.language.program.Term;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** {@code ext(A; f(...))}, where f is {@code tokenize}, is written in the program, or is Java. */
final class TableFunctions {
  static final String TOKENIZE = "tokenize";

  /** Tells apart the rows that one call gives, until they are folded. */
  private static final String ORDINAL = "#row";

  private final Terms terms;
  private final Context context;

  TableFunctions(Terms terms) {
    this.terms = terms;
    this.context = terms.context();
  }

  LaraRel flatMap(LaraRel input, Term.Call call) {
    Ext ext = Ext.onKeysOf(input).onSupport();
    List<Expr> arguments = RowBinder.over(terms, ext).bindAll(call.arguments());
    Optional<Definitions.Written> written = terms.definitions().function(call.function());
    if (written.isPresent()) {
      return written(ext, written.get(), arguments);
    } else if (call.function().equalsIgnoreCase(TOKENIZE)) {
      return tokenize(ext, arguments);
    } else if (JavaFunctions.named(call.function()).orElse(null)
        instanceof JavaTableFunction java) {
      Iterator<Expr> columns = ext.each(JavaFunctions.call(context, java, arguments)).iterator();
      java.keys().forEach(key -> ext.key(key.name(), columns.next()));
      java.values()
          .forEach(
              value ->
                  ext.value(value.name(), columns.next(), Values.zero(value.type().storedAs())));
      return (java.values().isEmpty()
              ? ext.value("v", Literals.bigint(1), Literals.bigint(0))
              : ext)
          .build();
    }
    throw new LaraException(
            ErrorKind.UNKNOWN_NAME,
            "no table function \""
                + call.function()
                + "\""
                + Suggestions.didYouMean(
                    call.function(),
                    Names.either(List.of(TOKENIZE), List.copyOf(JavaFunctions.names()))))
        .at(call.position())
        .withHint("to add a computed key, write ext(A; k := ...; v)");
  }

  private LaraRel tokenize(Ext ext, List<Expr> arguments) {
    Definitions.requireArguments(TOKENIZE, 1, arguments);
    LaraRel words =
        ext.key("wrd", ext.each(context.scalars().call("words", arguments)).get(0))
            .key(ORDINAL, Exprs.TRUE)
            .value("cnt", Literals.bigint(1), Literals.bigint(0))
            .build();
    return Unions.onto(
        Names.except(words.shape().keyNames(), List.of(ORDINAL)),
        words,
        Map.of("cnt", new BuiltinOperation(BuiltinOperation.Kind.PLUS, context.scalars())));
  }

  /**
   * The body is a literal whose cells read the parameters. Each row is taken once for each of its
   * rows.
   */
  private LaraRel written(Ext ext, Definitions.Written function, List<Expr> arguments) {
    if (!(function.step().body() instanceof TableTerm.Keyed body
        && body.input() instanceof TableTerm.Rows literal
        && body.heading() != null
        && !literal.rows().isEmpty())) {
      throw new LaraException(
              ErrorKind.TYPE_MISMATCH, "the body of a table function must be a literal with rows")
          .withHint(
              "write function "
                  + function.step().name().text()
                  + "(x) := [(x - 1, 1), (x + 1, 1)] as (k; v = 0);");
    }
    List<String> outer = ext.inputShape().keyNames();
    List<String> names = Headings.names(body.heading());
    List<List<Expr>> columns =
        new LiteralTables(function.closure())
            .columns(literal, body.heading(), function.binder(Optional.of(ext), arguments));
    List<Expr> ordinals =
        IntStream.range(0, literal.rows().size()).<Expr>mapToObj(Literals::integer).toList();
    Expr ordinal = ext.each(context.scalars().call("array", ordinals)).get(0);
    ext.key(ORDINAL, ordinal);
    for (int column = 0; column < names.size(); column++) {
      List<Expr> branches = new ArrayList<>();
      for (Expr cell : columns.get(column)) {
        branches.addAll(
            List.of(context.scalars().call("=", ordinal, ordinals.get(branches.size() / 2)), cell));
      }
      Expr absent = Literals.nullOf(branches.get(1).type());
      branches.add(absent);
      ext.value(names.get(column), context.scalars().call("case", branches), absent);
    }
    LaraRel rows = ext.build();
    NamedRows source =
        new NamedRows(
            function.step().name().text(),
            DerivedTable.of(LaraExt.as(rows, rows.shape().asBag())),
            rows.shape().names(),
            List.of(),
            Map.of(),
            List.of(ORDINAL));
    return new Headings(function.closure()).keyed(source, body.heading(), body.merge(), outer);
  }
}
