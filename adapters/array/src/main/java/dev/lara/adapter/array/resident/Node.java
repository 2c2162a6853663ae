package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Block;
import dev.lara.data.DataType;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import java.util.List;
import java.util.stream.Stream;

/** A plan in the form that a round runs. Its joins have no order yet, since sizes decide that. */
sealed interface Node {
  List<DataType> types();

  default List<Node> children() {
    return List.of();
  }

  /** This node and all below it. */
  default Stream<Node> all() {
    return Stream.concat(Stream.of(this), children().stream().flatMap(Node::all));
  }

  /** An input, whose first {@code keys} columns are its key. */
  record Slot(int id, int keys, List<DataType> types) implements Node {}

  /** Rows that are written out. */
  record Constant(List<DataType> types, Block rows) implements Node {}

  /** UNION ALL. */
  record Stack(List<Select> parts) implements Node {
    @Override
    public List<DataType> types() {
      return parts.get(0).types();
    }

    @Override
    public List<Node> children() {
      return List.copyOf(parts);
    }
  }

  /** An aggregate. The outputs of its input are the keys, and then the argument of each call. */
  record Group(Select input, int keys, List<Aggregation> calls) implements Node {
    @Override
    public List<DataType> types() {
      return Stream.concat(
              input.types().stream().limit(keys), calls.stream().map(Aggregation::type))
          .toList();
    }

    @Override
    public List<Node> children() {
      return List.of(input);
    }

    Expr argument(int call) {
      return input.outputs().get(keys + call);
    }
  }

  /** Joins, filters and a projection. Its expressions read the columns of all its atoms. */
  record Select(List<Atom> atoms, List<Expr> conditions, List<Expr> outputs) implements Node {
    static Select of(Node source) {
      return new Select(
          List.of(new Atom(JoinKind.INNER, source, 0, List.of())),
          List.of(),
          Exprs.refs(source.types()));
    }

    @Override
    public List<DataType> types() {
      return Exprs.types(outputs);
    }

    @Override
    public List<Node> children() {
      return atoms.stream().map(Atom::source).toList();
    }

    int width() {
      return atoms.get(atoms.size() - 1).end();
    }

    List<Atom> inner() {
      return atoms.stream().filter(Atom::isInner).toList();
    }

    /** An expression over the outputs, as one over the atoms. */
    Expr resolve(Expr expr) {
      return Exprs.substitute(expr, outputs::get);
    }

    Select project(List<Expr> exprs) {
      return new Select(atoms, conditions, exprs.stream().map(this::resolve).toList());
    }

    Stream<Expr> exprs() {
      return Stream.concat(
          atoms.stream().flatMap(atom -> atom.on().stream()),
          Stream.concat(conditions.stream(), outputs.stream()));
    }
  }
}
