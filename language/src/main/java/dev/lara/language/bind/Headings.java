package dev.lara.language.bind;

import static java.util.stream.Collectors.joining;

import dev.lara.algebra.DerivedTable;
import dev.lara.algebra.LaraEmpty;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraTable;
import dev.lara.algebra.Operator;
import dev.lara.algebra.Shape;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.Literals;
import dev.lara.data.Column;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.program.Identifier;
import dev.lara.language.program.Operators;
import dev.lara.language.program.TableTerm;
import dev.lara.language.program.TableTerm.Definition;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Makes a table of some rows: chooses keys, values and defaults, and merges or refuses repeated
 * keys.
 */
final class Headings {
  private final Terms terms;
  private final Context context;

  Headings(Terms terms) {
    this.terms = terms;
    this.context = terms.context();
  }

  static List<String> names(TableTerm.Heading heading) {
    return Names.texts(
        Stream.concat(heading.keys().stream(), heading.values().stream().map(Definition::name))
            .toList());
  }

  /** A table's heading, as {@code as} would write it, with the types of its attributes. */
  static String text(Shape shape) {
    return shape.keys().stream()
            .map(key -> key.name() + " " + key.type())
            .collect(joining(", ", "(", ";"))
        + shape.values().stream()
            .map(
                value ->
                    " "
                        + value.name()
                        + " "
                        + value.type()
                        + " = "
                        + Values.text(value.defaultValue()))
            .collect(joining(","))
        + ")";
  }

  /** The table with the keys and defaults that its source has. */
  LaraRel keyed(NamedRows source, Operators merge) {
    // A scalar that a program stored has defaults and no keys.
    if (source.keys().isEmpty() && !source.defaults().keySet().containsAll(source.names())) {
      List<String> rest =
          source.names().subList(Math.min(1, source.names().size()), source.names().size());
      throw new LaraException(ErrorKind.TYPE_MISMATCH, source.label() + " has no known key")
          .withDetail("Columns: " + String.join(", ", source.names()))
          .withHint(
              "choose keys and values with as (...), such as "
                  + source.label()
                  + " as ("
                  + source.names().get(0)
                  + "; "
                  + String.join(", ", rest)
                  + ")");
    }
    Function<String, Identifier> exactly =
        name -> new Identifier(new Name(name, Name.Spelling.QUOTED), Position.START);
    return keyed(
        source,
        new TableTerm.Heading(
            List.of(),
            Names.except(source.names(), source.keys()).stream()
                .map(name -> new Definition(exactly.apply(name), null, null))
                .toList()),
        merge,
        source.keys());
  }

  /**
   * The table with the keys and values that a heading names, spelt as it spells them.
   *
   * @param leadingKeys columns that are keys before the heading's own
   */
  LaraRel keyed(
      NamedRows source, TableTerm.Heading heading, Operators merge, List<String> leadingKeys) {
    List<String> keyNames =
        Stream.concat(leadingKeys.stream(), Names.texts(heading.keys()).stream()).toList();
    List<Expr> columns = new ArrayList<>();
    leadingKeys.forEach(name -> columns.add(source.column(name)));
    heading.keys().forEach(key -> columns.add(source.column(find(source, key))));
    List<Shape.Value> values = new ArrayList<>();
    for (Definition value : heading.values()) {
      String stored = find(source, value.name());
      Expr column = source.column(stored);
      columns.add(column);
      values.add(
          new Shape.Value(
              value.name().text(),
              terms
                  .chosenDefault(value, column.type())
                  .orElseGet(
                      () ->
                          Values.cast(
                              context,
                              source.defaults().getOrDefault(stored, Values.zero(column.type())),
                              Values.widened(column.type())))));
    }
    if (values.isEmpty()) {
      columns.add(Literals.bigint(1));
      values.add(new Shape.Value(Names.fresh("v", keyNames), Literals.bigint(0)));
    }
    Shape shape =
        new Shape(
            IntStream.range(0, keyNames.size())
                .mapToObj(i -> new Column(keyNames.get(i), columns.get(i).type()))
                .toList(),
            values,
            false);
    Names.requireDistinct(shape.names());
    return merge.isEmpty()
        ? leaf(source, columns, shape, keyNames.size(), true)
        : merged(source, columns, shape, terms.definitions().operators(merge, shape.valueNames()));
  }

  private static String find(NamedRows source, Identifier name) {
    try {
      return Names.find(name, "column", source.names());
    } catch (LaraException e) {
      throw e.withDetail("Columns of " + source.label() + ": " + String.join(", ", source.names()));
    }
  }

  /** A union that folds away one more key, which tells the rows apart and puts them in order. */
  private LaraRel merged(
      NamedRows source, List<Expr> columns, Shape shape, Map<String, Operation> operators) {
    boolean ordered = !operators.values().stream().allMatch(Operator::isFreelyRegrouped);
    List<Expr> order =
        ordered && !source.order().isEmpty()
            ? source.order().stream().distinct().<Expr>map(source::column).toList()
            : List.of(Exprs.TRUE);
    List<Column> keys = new ArrayList<>(shape.keys());
    order.forEach(column -> keys.add(new Column("#row" + keys.size(), column.type())));
    List<Expr> all = new ArrayList<>(columns);
    all.addAll(shape.keys().size(), order);
    LaraRel rows =
        leaf(source, all, new Shape(keys, shape.values(), false), shape.keys().size(), false);
    return new Unions(context).union(new Sides(rows, new LaraEmpty(shape.keys())), operators);
  }

  private LaraRel leaf(
      NamedRows source, List<Expr> columns, Shape shape, int keys, boolean unique) {
    if (source.plan() instanceof Plan.Values values && values.rows().isEmpty()) {
      return Leaves.empty(shape);
    }
    Plan plan =
        new KeyCheck(
                context,
                terms.namespace(),
                source.label(),
                shape.keyNames().subList(0, keys),
                unique)
            .checked(new Plan.Project(source.plan(), columns));
    Plan input = plan instanceof Plan.Project project ? project.input() : plan;
    List<Expr> read =
        new ArrayList<>(
            plan instanceof Plan.Project project ? project.exprs() : Exprs.refs(plan.types()));
    BitSet notNull = Facts.notNull(input);
    for (Shape.Value value : shape.values()) {
      int index = shape.ref(value.name()).index();
      Expr typed = context.coercions().cast(read.get(index), value.type());
      read.set(
          index,
          Values.mayBeNull(typed, notNull)
              ? Exprs.call(ScalarFunction.COALESCE, value.type(), typed, value.defaultValue())
              : typed);
    }
    boolean isComputed =
        DerivedTable.handle(input, LaraRel.class).isPresent()
            || (!input.inputs().isEmpty() && LiteralTables.cells(input).isEmpty());
    return isComputed
        ? LaraExt.as(context.intermediates().toAlgebra(new Plan.Project(input, read)), shape)
        : new LaraTable(source.label(), Nodes.project(input, read), shape);
  }
}
