package dev.lara.adapter.gremlin.read;

import dev.lara.adapter.gremlin.read.Term.Cell;
import dev.lara.plan.JoinKind;
import java.util.List;
import java.util.stream.Stream;

/**
 * A shape to find in a graph: elements that meet at vertices, and conditions on them. Its links
 * form a tree. A join that would close a cycle is one of the conditions.
 */
record GraphPattern(
    List<Variable> variables, List<Link> links, List<Branch> branches, List<Condition> conditions) {

  /** Two cells name the same vertex. */
  record Link(Cell from, Cell to) {
    Link reversed() {
      return new Link(to, from);
    }
  }

  /** The right side of a LEFT, SEMI or ANTI join, which is reached over one link. */
  record Branch(JoinKind kind, Link link, GraphPattern pattern) {}

  static GraphPattern of(Variable variable) {
    return new GraphPattern(List.of(variable), List.of(), List.of(), List.of());
  }

  GraphPattern join(JoinKind kind, Link link, GraphPattern right) {
    return kind == JoinKind.INNER
        ? new GraphPattern(
            concat(variables, right.variables),
            concat(concat(links, right.links), List.of(link)),
            concat(branches, right.branches),
            concat(conditions, right.conditions))
        : new GraphPattern(
            variables, links, concat(branches, List.of(new Branch(kind, link, right))), conditions);
  }

  GraphPattern where(List<? extends Condition> more) {
    return new GraphPattern(variables, links, branches, concat(conditions, more));
  }

  /** Its variables, and those of its branches. */
  Stream<Variable> allVariables() {
    return Stream.concat(
        variables.stream(), branches.stream().flatMap(branch -> branch.pattern.allVariables()));
  }

  static <T> List<T> concat(List<? extends T> first, List<? extends T> second) {
    return Stream.<T>concat(first.stream(), second.stream()).toList();
  }
}
