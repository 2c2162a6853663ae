package dev.lara.language.bind;

import static java.util.stream.Collectors.joining;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraTable;
import dev.lara.algebra.Shape;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.program.Operators;
import dev.lara.language.program.TableTerm;
import dev.lara.language.program.TableTerm.Definition;
import dev.lara.language.program.Term;
import dev.lara.plan.Expr;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The tables that a program spells out: literals, {@code ident(n)} and {@code range(n)}. */
final class LiteralTables {
  private static final String LABEL = "literal";
  private static final String ORDINAL = "#row";

  /** Numbers are counted by pairing two lists of at most ten thousand. */
  private static final long MOST_COUNTED = 100_000_000;

  private final Terms terms;
  private final Context context;

  LiteralTables(Terms terms) {
    this.terms = terms;
    this.context = terms.context();
  }

  LaraRel literal(TableTerm.Rows literal, TableTerm.Heading heading, Operators merge) {
    List<String> names = new ArrayList<>(Headings.names(heading));
    Names.requireDistinct(names);
    List<List<Expr>> columns =
        new ArrayList<>(
            columns(literal, heading, new RowBinder(terms, Optional.empty(), Map.of())));
    List<DataType> types =
        new ArrayList<>(
            IntStream.range(0, names.size())
                .mapToObj(
                    i ->
                        columns.get(i).isEmpty()
                            ? unseenType(heading, i)
                            : columns.get(i).get(0).type())
                .toList());
    if (!merge.isEmpty()) {
      names.add(ORDINAL);
      types.add(DataType.INTEGER);
      columns.add(
          IntStream.range(0, literal.rows().size()).<Expr>mapToObj(Literals::integer).toList());
    }
    List<List<Expr>> rows =
        IntStream.range(0, literal.rows().size())
            .mapToObj(
                row ->
                    columns.stream()
                        .map(column -> context.intermediates().constant("entry", column.get(row)))
                        .toList())
            .toList();
    return new Headings(terms)
        .keyed(
            new NamedRows(LABEL, plan(types, rows), names, List.of(), Map.of(), List.of(ORDINAL)),
            heading,
            merge,
            List.of());
  }

  /** The cells of a literal, column by column, each column in one type. */
  List<List<Expr>> columns(TableTerm.Rows literal, TableTerm.Heading heading, RowBinder binder) {
    List<String> names = Headings.names(heading);
    for (TableTerm.Row row : literal.rows()) {
      if (row.cells().size() != names.size()) {
        throw new LaraException(
                ErrorKind.ARITY,
                "this row has "
                    + row.cells().size()
                    + " entries, but the heading names "
                    + names.size())
            .at(row.position())
            .withHint("give each row " + String.join(", ", names));
      }
    }
    return IntStream.range(0, names.size())
        .mapToObj(
            i -> {
              List<Expr> cells =
                  literal.rows().stream().map(row -> binder.bind(row.cells().get(i))).toList();
              List<DataType> seen =
                  cells.stream()
                      .filter(
                          cell ->
                              !Literals.isNull(cell)
                                  && !(Coercions.isUntyped(cell)
                                      && context.intermediates().isUnknown(cell)))
                      .map(Expr::type)
                      .distinct()
                      .toList();
              DataType type =
                  seen.stream()
                      .reduce((a, b) -> Values.common(names.get(i), a, b))
                      .orElseGet(() -> unseenType(heading, i));
              return cells.stream().map(cell -> context.coercions().cast(cell, type)).toList();
            })
        .toList();
  }

  /** The type of a column without entries: that of its default, if it has one. */
  private DataType unseenType(TableTerm.Heading heading, int column) {
    int value = column - heading.keys().size();
    return Optional.ofNullable(value < 0 ? null : heading.values().get(value))
        .map(Definition::fallback)
        .map(fallback -> context.intermediates().muted(() -> terms.constant(fallback)).type())
        .orElse(DataType.BIGINT);
  }

  private static Plan plan(List<DataType> types, List<List<Expr>> rows) {
    List<List<Expr.Literal>> written = new ArrayList<>();
    List<Plan> parts = new ArrayList<>();
    for (List<Expr> row : rows) {
      if (row.stream().allMatch(Expr.Literal.class::isInstance)) {
        written.add(row.stream().map(Expr.Literal.class::cast).toList());
      } else {
        parts.add(new Plan.Project(Plan.Values.UNIT, row));
      }
    }
    if (parts.isEmpty() || !written.isEmpty()) {
      parts.add(new Plan.Values(List.copyOf(types), written));
    }
    return parts.size() == 1
        ? parts.get(0)
        : new Plan.SetOperation(Plan.SetKind.UNION, true, parts);
  }

  /** The rows of a plan that only spells them out. */
  static Optional<List<List<Expr>>> cells(Plan plan) {
    if (plan instanceof Plan.Values values) {
      return Optional.of(values.rows().stream().map(List::<Expr>copyOf).toList());
    } else if (plan instanceof Plan.Project row
        && row.input().equals(Plan.Values.UNIT)
        && row.exprs().stream().allMatch(Literals::isConstant)) {
      return Optional.of(List.of(row.exprs()));
    } else if (plan instanceof Plan.SetOperation set
        && set.all()
        && set.kind() == Plan.SetKind.UNION) {
      List<List<List<Expr>>> parts =
          set.inputs().stream().flatMap(part -> cells(part).stream()).toList();
      return parts.size() == set.inputs().size()
          ? Optional.of(parts.stream().flatMap(List::stream).toList())
          : Optional.empty();
    }
    return Optional.empty();
  }

  LaraRel identity(Term size) {
    Expr given = context.intermediates().constant("size", terms.constant(size));
    long count = Values.whole(context, "the size of ident", given).orElse(1L);
    if (count < 0 || count > MOST_COUNTED) {
      throw new LaraException(
          count < 0 ? ErrorKind.BAD_VALUE : ErrorKind.LIMIT_EXCEEDED,
          "the size of ident must be from 0 to " + MOST_COUNTED + ", not " + count);
    }
    Expr index = new Expr.Ref(0, DataType.BIGINT);
    Shape shape =
        new Shape(
            List.of(new Column("r", DataType.BIGINT), new Column("c", DataType.BIGINT)),
            List.of(new Shape.Value("v", Values.zero(DataType.DOUBLE))),
            false);
    return new LaraTable(
        "ident(" + Values.text(given) + ")",
        new Plan.Project(counting(count), List.of(index, index, Literals.floating(1))),
        shape);
  }

  /** {@code range(last)}, {@code range(first, last)} or {@code range(first, last, step)}. */
  LaraRel range(List<Term> arguments) {
    List<Expr> given =
        arguments.stream()
            .map(term -> context.intermediates().constant("bound", terms.constant(term)))
            .toList();
    List<Optional<Long>> known =
        given.stream().map(it -> Values.whole(context, "an argument of range", it)).toList();
    long first = given.size() == 1 ? 1 : known.get(0).orElse(1L);
    long last = known.get(given.size() == 1 ? 0 : 1).orElse(first);
    long step = given.size() == 3 ? known.get(2).orElse(1L) : 1;
    if (step == 0) {
      throw new LaraException(ErrorKind.BAD_VALUE, "the step of range cannot be 0");
    }
    BigInteger span = BigInteger.valueOf(last).subtract(BigInteger.valueOf(first));
    BigInteger count =
        known.contains(Optional.<Long>empty())
            ? BigInteger.ONE
            : span.signum() == -Long.signum(step)
                ? BigInteger.ZERO
                : span.divide(BigInteger.valueOf(step)).add(BigInteger.ONE);
    if (count.compareTo(BigInteger.valueOf(MOST_COUNTED)) > 0) {
      throw new LaraException(
          ErrorKind.LIMIT_EXCEEDED,
          "a range has at most " + MOST_COUNTED + " numbers, not " + count);
    }
    Scalars scalars = context.scalars();
    Expr before = scalars.call("-", new Expr.Ref(0, DataType.BIGINT), Literals.bigint(1));
    Expr number =
        scalars.call("+", Literals.bigint(first), scalars.call("*", before, Literals.bigint(step)));
    return new LaraTable(
        given.stream().map(Values::text).collect(joining(", ", "range(", ")")),
        new Plan.Project(counting(count.longValue()), List.of(number, Literals.bigint(1))),
        new Shape(
            List.of(new Column("i", DataType.BIGINT)),
            List.of(new Shape.Value("v", Literals.bigint(0))),
            false));
  }

  /** The numbers from 1 to {@code count}, in one column. */
  private Plan counting(long count) {
    long side = (long) Math.ceil(Math.sqrt((double) count));
    Scalars scalars = context.scalars();
    Expr index =
        scalars.call("+", new Expr.Ref(0, DataType.BIGINT), new Expr.Ref(1, DataType.BIGINT));
    Plan grid =
        new Plan.Join(
            JoinKind.INNER,
            numbers(0, side, side),
            numbers(1, 1, side),
            scalars.call("<=", index, Literals.bigint(count)));
    return new Plan.Project(grid, List.of(index));
  }

  private static Plan numbers(long first, long step, long count) {
    return new Plan.Values(
        List.of(DataType.BIGINT),
        LongStream.range(0, count)
            .mapToObj(i -> List.of(Literals.bigint(first + i * step)))
            .toList());
  }
}
