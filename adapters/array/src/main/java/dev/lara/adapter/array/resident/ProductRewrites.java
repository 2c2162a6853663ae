package dev.lara.adapter.array.resident;

import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Brings other spellings of a step along a graph's edges into the {@link ProductForm}. */
final class ProductRewrites {
  private ProductRewrites() {}

  /**
   * Where several tables meet a matrix at one of its keys, as ranks and degrees meet the source of
   * an edge, makes the others meet the first instead. Together they are then the product's vector.
   */
  static Node.Group withOneVector(Node.Group group) {
    if (ProductForm.of(group).isPresent()) {
      return group;
    }
    return Stream.concat(Stream.of(group), withSourcesJoined(group))
        .flatMap(ProductRewrites::throughEachLink)
        .filter(it -> ProductForm.of(it).isPresent())
        .findFirst()
        .orElse(group);
  }

  /**
   * A sum over a matrix that only looks its vectors up, as in {@code sum(R[u]) | G(u, v)}, joined
   * with the distinct values of one of its keys. The look-ups can then be made once for each.
   */
  private static Stream<Node.Group> withSourcesJoined(Node.Group group) {
    Node.Select input = group.input();
    if (input.inner().size() != 1 || input.atoms().size() == 1 || !sums(group)) {
      return Stream.empty();
    }
    Atom matrix = input.inner().get(0);
    return Exprs.refs(matrix.source().types()).subList(0, matrix.keys()).stream()
        .map(
            key -> {
              Node.Group sources =
                  new Node.Group(
                      Node.Select.of(matrix.source()).project(List.of(key)), 1, List.of());
              Expr link =
                  Exprs.test(
                      ScalarFunction.EQUAL,
                      Exprs.remap(key, i -> i + matrix.offset()),
                      new Expr.Ref(input.width(), key.type()));
              return over(
                  group,
                  Flattener.concat(
                      input.atoms(),
                      List.of(new Atom(JoinKind.INNER, sources, input.width(), List.of()))),
                  Flattener.concat(input.conditions(), List.of(link)),
                  input.outputs());
            });
  }

  /**
   * Turns a vector that only says which groups are wanted, as {@code Alive(v)} does in a count over
   * {@code Alive(v), G(v, u), Alive(u)}, into a test of the group's key.
   */
  static Optional<Node.Group> withTargetTested(Node.Group group) {
    Node.Select input = group.input();
    return input.inner().stream()
        .filter(vector -> vector.keys() == 1 && input.inner().size() > 2 && sums(group))
        .flatMap(
            vector ->
                vector.onWholeKey(vector.equalities(input.conditions())).stream()
                    .flatMap(key -> asTest(group, vector, key.get(0)).stream()))
        .findFirst();
  }

  private static Optional<Node.Group> asTest(Node.Group given, Atom vector, Atom.Equality link) {
    Node.Select input = replaced(given, vector, link, false).input();
    List<Atom> others =
        input.atoms().stream().filter(it -> it.offset() != vector.offset()).toList();
    if (!input.outputs().subList(0, given.keys()).contains(link.other())
        || input.outputs().stream().anyMatch(vector::isReadBy)
        || others.stream().flatMap(it -> it.on().stream()).anyMatch(vector::isReadBy)) {
      return Optional.empty();
    }
    Atom test =
        new Atom(
            JoinKind.SEMI,
            vector.source(),
            vector.offset(),
            input.conditions().stream().filter(vector::isReadBy).toList());
    return Optional.of(
        over(
            given,
            input.atoms().stream().map(it -> it.offset() == vector.offset() ? test : it).toList(),
            input.conditions().stream().filter(it -> !vector.isReadBy(it)).toList(),
            input.outputs()));
  }

  /** A minimum is left as it is written, since its frontier may lie in any of its tables. */
  private static boolean sums(Node.Group group) {
    return group.calls().stream().anyMatch(call -> Bound.foldOf(call) == null);
  }

  private static Stream<Node.Group> throughEachLink(Node.Group group) {
    return group.input().inner().stream()
        .flatMap(
            matrix ->
                matrix.equalities(group.input().conditions()).stream()
                    .map(link -> replaced(group, matrix, link, true)));
  }

  /**
   * The group, with what a column of an atom equals in the place of that column.
   *
   * @param keepsOwn whether an expression that reads only that atom stays as it is
   */
  private static Node.Group replaced(
      Node.Group group, Atom atom, Atom.Equality link, boolean keepsOwn) {
    Node.Select input = group.input();
    Expr column = Exprs.remap(link.own(), index -> index + atom.offset());
    if (!(column instanceof Expr.Ref)
        || column.type().kind().isFloating()
        || input.inner().stream().noneMatch(it -> it.covers(link.other()))) {
      return group;
    }
    UnaryOperator<Expr> replace =
        expr ->
            expr.equals(link.condition()) || (keepsOwn && atom.determines(expr))
                ? expr
                : Exprs.rewrite(
                    expr,
                    part ->
                        standsFor(part, column, link.other())
                            ? Exprs.cast(link.other(), part.type())
                            : part);
    return over(
        group,
        input.atoms().stream().map(it -> it.mapOn(it.offset(), replace)).toList(),
        input.conditions().stream().map(replace).toList(),
        input.outputs().stream().map(replace).toList());
  }

  /**
   * Whether an expression is a column, in a type to which its equal can be cast without a fault.
   */
  private static boolean standsFor(Expr expr, Expr column, Expr equal) {
    return Atom.unwidened(expr).equals(column)
        && (expr.type().equals(equal.type()) || expr.type().equals(DataType.BIGINT));
  }

  private static Node.Group over(
      Node.Group group, List<Atom> atoms, List<Expr> conditions, List<Expr> outputs) {
    return new Node.Group(new Node.Select(atoms, conditions, outputs), group.keys(), group.calls());
  }
}
