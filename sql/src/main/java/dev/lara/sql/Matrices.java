package dev.lara.sql;

import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.algebra.scalar.Overloads;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.algebra.scalar.Series;
import dev.lara.algebra.scalar.Types;
import dev.lara.builtin.Builtins;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Arrays of several dimensions. Plans hold them as arrays of arrays, whereas PostgreSQL's functions
 * see one array of all the elements. A query that reads a stored list of lists, which PostgreSQL
 * does not have, takes its arrays apart one level at a time.
 */
record Matrices(BindContext source) {
  private static final Set<String> OF_ELEMENTS =
      Set.of("cardinality", "array_to_string", "unnest", "@>", "<@", "&&");

  private boolean isMatrix(DataType type) {
    return isNested(type)
        && source.environment().tables().stream()
            .flatMap(table -> table.header().types().stream())
            .noneMatch(Matrices::isNested);
  }

  private static boolean isNested(DataType type) {
    return type.element() != null && type.element().element() != null;
  }

  /** The arguments as a function sees them. */
  List<Expr> arguments(String function, List<Expr> written) {
    return OF_ELEMENTS.contains(function) ? written.stream().map(this::elements).toList() : written;
  }

  /**
   * A computed value, or an error if it is an array whose rows differ in length.
   *
   * @param accumulated whether an aggregate has made it
   */
  Expr rectangular(Expr value, boolean accumulated) {
    return isMatrix(value.type())
            && writtenShape(value).isEmpty()
            && !Overloads.calls(value, "$matrix")
        ? Builtins.named("$matrix")
            .get(0)
            .call(List.of(value, Literals.bool(accumulated)), value.type())
        : value;
  }

  /** The lengths of an array that is written out, if its rows agree in them. */
  private static Optional<List<Integer>> writtenShape(Expr value) {
    if (value.type().element() == null) {
      return Optional.of(List.of());
    } else if (!Exprs.is(value, ScalarFunction.ARRAY)) {
      return Optional.empty();
    }
    List<Optional<List<Integer>>> rows =
        value.children().stream().map(Matrices::writtenShape).distinct().toList();
    return rows.size() != 1
        ? Optional.empty()
        : rows.get(0)
            .map(
                inner ->
                    Stream.concat(Stream.of(value.children().size()), inner.stream()).toList());
  }

  /** All the elements in one dimension. */
  Expr elements(Expr array) {
    return isMatrix(array.type())
        ? Builtins.named("$elements")
            .get(0)
            .call(List.of(array), DataType.array(Types.innermost(array.type())))
        : array;
  }

  /** The value of a function that tells an array's shape. */
  Optional<Expr> shape(String function, List<Expr> arguments) {
    if (arguments.isEmpty() || !isMatrix(arguments.get(0).type())) {
      return Optional.empty();
    }
    Scalars scalars = source.scalars();
    Expr lengths = Overloads.exactly("$dimensions", arguments.get(0));
    Supplier<Expr> length = () -> scalars.call("[]", lengths, arguments.get(1));
    return Optional.ofNullable(
        switch (function + "/" + arguments.size()) {
          case "array_length/2", "array_upper/2" -> length.get();
          case "array_lower/2" ->
              Nulls.unless(scalars.call("is not null", length.get()), Literals.integer(1));
          case "array_ndims/1" -> scalars.call("array_length", lengths, Literals.integer(1));
          case "array_dims/1" -> Overloads.exactly("$dimensions_text", lengths);
          default -> null;
        });
  }

  /**
   * The arguments of {@code generate_subscripts}, over an array as long as the dimension that it
   * asks for.
   */
  List<Expr> subscripts(List<Expr> written) {
    return shape("array_length", written.subList(0, Math.min(2, written.size())))
        .map(
            length -> {
              List<Expr> flat = new ArrayList<>(written);
              flat.set(
                  0, Series.of(List.of(Literals.integer(1), length), source.coercions()).array());
              flat.set(1, Literals.integer(1));
              return flat;
            })
        .orElse(written);
  }

  /**
   * The value of an array with its subscripts, which is NULL if they are too few.
   *
   * @param operators the kind of each subscript
   */
  Expr subscripted(Expr value, DataType array, List<String> operators) {
    if (!isMatrix(array)) {
      return value;
    } else if (!operators.contains("[:]")) {
      return value.type().element() == null ? value : Literals.nullOf(Types.innermost(array));
    } else if (operators.size() > 1) {
      throw Syntax.unsupported("a slice of more than an array's first dimension");
    }
    return value;
  }
}
