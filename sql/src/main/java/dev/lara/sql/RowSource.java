package dev.lara.sql;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Overloads;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.algebra.scalar.Series;
import dev.lara.algebra.scalar.Types;
import dev.lara.builtin.Builtins;
import dev.lara.builtin.Signature;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import dev.lara.sql.system.ObjectCasts;
import dev.lara.sql.text.Form;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlNode;

/**
 * A call of a function that gives rows.
 *
 * @param array has an element for each row
 * @param columns the names of a row's columns
 * @param values makes a row's values from its element
 */
record RowSource(String name, Expr array, List<String> columns, Function<Expr, List<Expr>> values) {
  static boolean isCall(SqlNode node) {
    return node instanceof SqlCall call
        && (Set.of("unnest", "generate_series", NumberedElements.FUNCTION)
                .contains(Syntax.operatorName(call))
            || (JsonRecords.populates(call) && Syntax.operatorName(call).endsWith("set"))
            || Scalars.givesRows(Syntax.operatorName(call)));
  }

  /** Whether a call in FROM has columns with names of their own, which an alias leaves alone. */
  static boolean namesItsColumns(SqlNode node) {
    SqlCall call = (SqlCall) (Form.WITH_ORDINALITY.is(node) ? Syntax.operands(node).get(0) : node);
    return Form.RECORDS.is(call)
        || JsonRecords.populates(call)
        || (Form.ROWS_FROM.is(call) && call.operandCount() > 1)
        || Syntax.operatorName(call).equals(NumberedElements.FUNCTION)
        || Builtins.named(Syntax.operatorName(call)).stream()
            .flatMap(form -> form.signature().columns().stream())
            .anyMatch(column -> !column.name().isEmpty());
  }

  static RowSource bind(SqlCall call, ExprBinder exprs, BindContext context) {
    Scalars scalars = context.scalars();
    String name = Syntax.operatorName(call);
    if (Form.ROWS_FROM.is(call)) {
      return sideBySide(
          call.getOperandList().stream()
              .map(
                  function -> {
                    if (!(function instanceof SqlCall own)) {
                      throw new LaraException(
                              ErrorKind.SYNTAX, "ROWS FROM takes calls of functions")
                          .at(Syntax.position(function));
                    }
                    return Syntax.at(own, () -> bind(own, exprs, context));
                  })
              .toList(),
          scalars);
    } else if (JsonRecords.populates(call)) {
      return JsonRecords.populated(call, exprs, context);
    } else if (!isCall(call)) {
      // In FROM, any other function gives one row.
      Expr value = exprs.bind(call);
      return new RowSource(
          name,
          Exprs.call(ScalarFunction.ARRAY, DataType.array(value.type()), value),
          List.of(name),
          List::of);
    }
    Matrices matrices = new Matrices(context);
    List<Expr> written = exprs.bindAll(call.getOperandList());
    List<Expr> arguments =
        name.equals("generate_subscripts")
            ? matrices.subscripts(written)
            : matrices.arguments(name, written);
    if (name.equals("generate_series")) {
      Series series = series(arguments, context);
      return new RowSource(name, series.array(), List.of(name), series.value().andThen(List::of));
    } else if (name.equals(NumberedElements.FUNCTION)) {
      return NumberedElements.of(arguments, scalars);
    } else if (name.equals("generate_subscripts")
        && !arguments.isEmpty()
        && ObjectCasts.isVector(arguments.get(0).type())) {
      return new RowSource(
          name,
          scalars.rows(name, arguments).call(),
          List.of(name),
          subscript -> List.of(scalars.call("-", subscript, Literals.integer(1))));
    } else if (!name.equals("unnest")) {
      return defined(scalars.rows(name, arguments));
    } else if (arguments.isEmpty()
        || arguments.stream().anyMatch(argument -> argument.type().element() == null)) {
      throw new LaraException(
          ErrorKind.TYPE_MISMATCH,
          "unnest takes an array, not "
              + Exprs.types(arguments).stream().map(DataType::toString).collect(joining(", ")));
    }
    return sideBySide(
        arguments.stream()
            .map(array -> new RowSource(name, array, List.of(name), List::of))
            .toList(),
        scalars);
  }

  /** The first number of a series has its own places, and the others also have the step's. */
  private static Series series(List<Expr> arguments, BindContext context) {
    boolean numbers =
        (arguments.size() == 2 || arguments.size() == 3)
            && arguments.stream()
                .allMatch(
                    argument ->
                        argument.type().kind().isExact() || argument.type().equals(Types.NUMERIC));
    if (numbers) {
      Expr first = arguments.get(0);
      Expr step = arguments.size() == 3 ? arguments.get(2) : Literals.integer(1);
      if (first.type().scale() < step.type().scale()) {
        first = context.beside(List.of(first, step)).get(0);
      }
      if (Exprs.types(List.of(first, arguments.get(1), step)).contains(Types.NUMERIC)) {
        return Series.ofNumerics(first, arguments.get(1), step, context.scalars());
      }
    }
    return Series.of(arguments, context.coercions());
  }

  /** The rows of several functions, of which the shorter ones are filled up with NULL. */
  private static RowSource sideBySide(List<RowSource> sources, Scalars scalars) {
    if (sources.isEmpty()) {
      throw new LaraException(ErrorKind.SYNTAX, "ROWS FROM needs a function");
    }
    return sources.size() == 1
        ? sources.get(0)
        : new RowSource(
            sources.get(0).name,
            Expansion.positions(sources.stream().map(RowSource::array).toList(), scalars),
            sources.stream().flatMap(source -> source.columns.stream()).toList(),
            position ->
                sources.stream()
                    .flatMap(
                        source ->
                            source
                                .values
                                .apply(scalars.call("[]", source.array, position))
                                .stream())
                    .toList());
  }

  private static RowSource defined(Overloads.Chosen chosen) {
    String name = chosen.form().name();
    List<Signature.Parameter> columns = chosen.form().signature().columns();
    List<String> names =
        columns.stream().map(column -> column.name().isEmpty() ? name : column.name()).toList();
    Function<Expr, List<Expr>> fields =
        row ->
            IntStream.range(0, columns.size())
                .<Expr>mapToObj(
                    i ->
                        Exprs.call(
                            ScalarFunction.ELEMENT_AT,
                            columns.get(i).type(),
                            row,
                            Literals.integer(i + 1)))
                .toList();
    return new RowSource(name, chosen.call(), names, columns.size() == 1 ? List::of : fields);
  }

  DataType elementType() {
    return requireNonNull(array.type().element());
  }

  BoundQuery rows() {
    Plan elements = new Plan.Unnest(Plan.Values.UNIT, array);
    Expr element = new Expr.Ref(0, elementType());
    List<Expr> shown = values.apply(element);
    return new BoundQuery(
        shown.equals(List.of(element)) ? elements : new Plan.Project(elements, shown), columns);
  }

  /** The rows, each with its number from 1. */
  BoundQuery numberedRows(Scalars scalars) {
    if (Exprs.is(array, ScalarFunction.SERIES)
        && elementType().kind().isWhole()
        && Hazard.of(array) != Hazard.VOLATILE) {
      return numberedSeries(scalars);
    }
    Expr held = new Expr.Ref(0, array.type());
    Series numbers =
        Series.of(
            List.of(Literals.bigint(1), scalars.call("cardinality", held)), scalars.coercions());
    Plan numbered =
        new Plan.Unnest(new Plan.Project(Plan.Values.UNIT, List.of(array)), numbers.array());
    Expr number = new Expr.Ref(1, DataType.BIGINT);
    List<Expr> shown = values.apply(scalars.call("[]", held, number));
    return new BoundQuery(
        new Plan.Project(numbered, Stream.concat(shown.stream(), Stream.of(number)).toList()),
        Stream.concat(columns.stream(), Stream.of("ordinality")).toList());
  }

  /**
   * A series tells its numbers by its values, so it can stream instead of being built as an array.
   */
  private BoundQuery numberedSeries(Scalars scalars) {
    Expr element = new Expr.Ref(0, elementType());
    List<Expr> wide =
        Stream.of(element, array.children().get(0), array.children().get(2))
            .map(number -> scalars.coercions().cast(number, DataType.BIGINT))
            .toList();
    Expr steps = scalars.call("/", scalars.call("-", wide.get(0), wide.get(1)), wide.get(2));
    return new BoundQuery(
        new Plan.Project(
            new Plan.Unnest(Plan.Values.UNIT, array),
            Stream.concat(
                    values.apply(element).stream(),
                    Stream.of(scalars.call("+", steps, Literals.bigint(1))))
                .toList()),
        Stream.concat(columns.stream(), Stream.of("ordinality")).toList());
  }
}
