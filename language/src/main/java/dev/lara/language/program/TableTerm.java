package dev.lara.language.program;

import dev.lara.error.Position;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An expression whose value is a table. */
public sealed interface TableTerm extends Term {
  /** The terms inside that stand for whole tables. */
  default List<Term> operands() {
    return List.of();
  }

  /** The other terms inside, which give single values. */
  default Stream<Term> scalars() {
    return Stream.empty();
  }

  @Override
  default List<Term> children() {
    return Stream.concat(operands().stream(), scalars()).toList();
  }

  /** An operator on one table. */
  sealed interface Unary extends TableTerm {
    Term input();

    @Override
    default List<Term> operands() {
      return List.of(input());
    }
  }

  /** {@code [(1, 2), (3, 4)]}, which a {@link Keyed} gives its names. */
  record Rows(List<Row> rows, Position position) implements TableTerm {
    @Override
    public Stream<Term> scalars() {
      return rows.stream().flatMap(row -> row.cells().stream());
    }
  }

  record Row(List<Term> cells, Position position) {}

  /**
   * {@code sql('SELECT ...')}. The position is that of the query's first character.
   *
   * @param variables those that the query may read, once for each mention. The parser finds none
   * @param locals the names, as written, of those that belong to the function around it
   */
  record Sql(String query, List<Term.Path> variables, Set<String> locals, Position position)
      implements TableTerm {
    @Override
    public List<Term> operands() {
      return List.copyOf(variables);
    }
  }

  /**
   * The result of a function that could also be called on single values. If it is one, it is named
   * {@code v}, as it would be then.
   */
  record Returned(Term input, Position position) implements Unary {}

  /**
   * A call of a function over tables that is built in.
   *
   * @param keys the names of keys, which come last among its arguments
   */
  record Builtin(
      TableFunction function,
      List<Term> operands,
      List<Term> numbers,
      List<Identifier> keys,
      Position position)
      implements TableTerm {
    @Override
    public Stream<Term> scalars() {
      return numbers.stream();
    }
  }

  /** One of the tables that a factorization gives, counted from 0. */
  record Factor(Term input, TableFunction function, int index, Position position)
      implements Unary {}

  /** {@code E(k1, k2)}. */
  record Empty(List<Identifier> keys, Position position) implements TableTerm {}

  /** {@code ident(n)}. */
  record Identity(Term size, Position position) implements TableTerm {
    @Override
    public Stream<Term> scalars() {
      return Stream.of(size);
    }
  }

  /** {@code input as (k; v = 0) merge[+]}, with either part left out. */
  record Keyed(Term input, @Nullable Heading heading, Operators merge, Position position)
      implements Unary {
    @Override
    public Stream<Term> scalars() {
      return heading == null ? Stream.empty() : Definition.terms(heading.values());
    }
  }

  /** {@code (k1, k2; v = 0.0)}. */
  record Heading(List<Identifier> keys, List<Definition> values) {}

  /** {@code x := value default fallback}. A bare {@code x} is short for {@code x := x}. */
  record Definition(Identifier name, @Nullable Term value, @Nullable Term fallback) {
    public Term valueOrName() {
      return value == null ? new Term.Path(List.of(name)) : value;
    }

    static Stream<Term> terms(List<Definition> definitions) {
      return definitions.stream()
          .flatMap(
              it -> Stream.concat(Stream.of(it.valueOrName()), Stream.ofNullable(it.fallback)));
    }
  }

  /** The operators on two tables. */
  enum Combinator {
    UNION,
    MINUS,
    JOIN,
    STRICT_JOIN,
    OUTER_JOIN,
    DIVIDE
  }

  record Combination(
      Combinator combinator, Term left, Operators operators, Term right, Position position)
      implements TableTerm {
    @Override
    public List<Term> operands() {
      return List.of(left, right);
    }
  }

  /** {@code map(input; values)}, which also moves the defaults. */
  record Mapping(Term input, List<Definition> values, Position position) implements Unary {
    @Override
    public Stream<Term> scalars() {
      return Definition.terms(values);
    }
  }

  /** {@code ext(input; keys; values)}, and {@code mapnz}, which adds no keys. */
  record Extension(Term input, List<Definition> keys, List<Definition> values, Position position)
      implements Unary {
    @Override
    public Stream<Term> scalars() {
      return Stream.concat(Definition.terms(keys), Definition.terms(values));
    }
  }

  /** {@code ext(input; f(arguments))}. */
  record FlatMap(Term input, Term.Call call, Position position) implements Unary {
    @Override
    public Stream<Term> scalars() {
      return Stream.of(call);
    }
  }

  record Filter(Term input, Term condition, Position position) implements Unary {
    @Override
    public Stream<Term> scalars() {
      return Stream.of(condition);
    }
  }

  /** {@code rename(input; a -> b)}, with the old and the new names side by side. */
  record Rename(Term input, List<Identifier> from, List<Identifier> to, Position position)
      implements Unary {}

  record Promote(Term input, List<Identifier> values, Position position) implements Unary {}

  /** {@code input(i, _; x, 1)}. */
  record Reference(Term input, List<Place> keys, List<Place> values, Position position)
      implements Unary {
    @Override
    public Stream<Term> scalars() {
      return Stream.concat(keys.stream(), values.stream())
          .flatMap(place -> place instanceof Computed it ? Stream.of(it.value()) : Stream.empty());
    }
  }

  /** What a {@link Reference} says of one attribute. */
  sealed interface Place {}

  record Named(Identifier name) implements Place {}

  /** {@code _}, with a number that no other in the program has. */
  record Blank(int number) implements Place {}

  record Computed(Term value) implements Place {}

  /** {@code { keys; values | generators, conditions }}. */
  record Comprehension(
      List<Definition> keys,
      List<Definition> values,
      List<Reference> generators,
      List<Term> conditions,
      Position position)
      implements TableTerm {
    @Override
    public List<Term> operands() {
      return List.copyOf(generators);
    }

    @Override
    public Stream<Term> scalars() {
      return Stream.of(Definition.terms(keys), Definition.terms(values), conditions.stream())
          .flatMap(terms -> terms);
    }
  }
}
