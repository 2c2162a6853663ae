package dev.lara.language.program;

import dev.lara.data.DataType;
import dev.lara.error.Position;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An expression. Its position is the place that an error in it should point at. */
public sealed interface Term
    permits TableTerm,
        Term.Constant,
        Term.Parameter,
        Term.Path,
        Term.Call,
        Term.Aggregate,
        Term.Conditional,
        Term.Cast,
        Term.Lookup {
  Position position();

  /** The terms directly inside. */
  default List<Term> children() {
    return List.of();
  }

  /** How often it has a name, in any case. */
  default int reads(String name) {
    return this instanceof Path path
        ? (path.simple().filter(it -> it.text().equalsIgnoreCase(name)).isPresent() ? 1 : 0)
        : children().stream().mapToInt(child -> child.reads(name)).sum();
  }

  /** A Long, a Double, a String, a Boolean or null. */
  record Constant(@Nullable Object value, Position position) implements Term {}

  /** JDBC's {@code ?}, counted from 0. */
  record Parameter(int index, Position position) implements Term {}

  /**
   * An attribute, a variable or a table of the catalog.
   *
   * @param parts name the variable. In a function that was put in place, they are not as written
   * @param written name the attribute or the table
   * @param seesRow whether it may be an attribute of the row around it
   */
  record Path(List<Identifier> parts, List<Identifier> written, boolean seesRow) implements Term {
    public Path(List<Identifier> parts) {
      this(parts, parts, true);
    }

    @Override
    public Position position() {
      return parts.get(0).position();
    }

    /** The name, if it has no dots. */
    public Optional<Identifier> simple() {
      return parts.size() == 1 ? Optional.of(parts.get(0)) : Optional.empty();
    }
  }

  /** A function, or an operator under its SQL spelling in lower case, such as {@code is null}. */
  record Call(String function, List<Term> arguments, Position position) implements Term {
    @Override
    public List<Term> children() {
      return arguments;
    }

    /** Whether it is {@code rand}, with a seed or without. */
    public boolean isRandom() {
      return function.matches("(?i)rand(om)?");
    }
  }

  /** A call with some of SQL's clauses: {@code distinct}, {@code order by} or {@code filter}. */
  record Aggregate(Call call, boolean distinct, List<SortTerm> order, @Nullable Term filter)
      implements Term {
    public Aggregate(Call call) {
      this(call, false, List.of(), null);
    }

    @Override
    public Position position() {
      return call.position();
    }

    @Override
    public List<Term> children() {
      return Stream.of(
              call.arguments().stream(),
              order.stream().map(SortTerm::value),
              Stream.ofNullable(filter))
          .flatMap(terms -> terms)
          .toList();
    }
  }

  record SortTerm(Term value, boolean descending) {}

  /**
   * {@code if} or {@code case}.
   *
   * @param subject what each test is compared with, in {@code case x when ...}
   */
  record Conditional(
      @Nullable Term subject, List<Branch> branches, Term otherwise, Position position)
      implements Term {
    @Override
    public List<Term> children() {
      List<Term> children = new ArrayList<>(Stream.ofNullable(subject).toList());
      branches.forEach(branch -> children.addAll(List.of(branch.test(), branch.value())));
      children.add(otherwise);
      return children;
    }
  }

  record Branch(Term test, Term value) {}

  record Cast(Term value, DataType type, Position position) implements Term {
    @Override
    public List<Term> children() {
      return List.of(value);
    }
  }

  /** {@code A[i, j]}. */
  record Lookup(Term table, List<Term> keys, Position position) implements Term {
    @Override
    public List<Term> children() {
      return Stream.concat(Stream.of(table), keys.stream()).toList();
    }
  }
}
