package dev.lara.adapter.array.dense;

import dev.lara.adapter.array.columns.Domain;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Joins grids. None of it touches a cell, but to count those of a side that may be mostly empty.
 */
final class Joins {
  /** A side that is repeated for each cell of the other must have a row in one of so many cells. */
  private static final int MOST_CELLS_PER_ROW = 12;

  private Joins() {}

  static Grid of(Plan.Join join, Grid left, Grid right, Resources resources) {
    Expr condition = join.condition();
    if (join.kind() == JoinKind.INNER) {
      return inner(condition, left, right, resources);
    } else if (join.kind() == JoinKind.FULL) {
      return full(condition, left, right);
    }
    Grid partners = lookUp(condition, left, right);
    Formula matches = partners.present();
    return switch (join.kind()) {
      case SEMI -> left.where(matches);
      case ANTI -> left.where(matches.not());
      default ->
          new Grid(
              left.dimensions(),
              left.present(),
              Stream.concat(left.fields().stream(), padded(partners).stream()).toList());
    };
  }

  /** The join of two sides of which one has no rows. */
  static List<Grid> unmatched(Plan.Join join, List<Grid> lefts, List<Grid> rights) {
    Function<Plan, Grid> nulls =
        side -> new Grid(List.of(), Formula.ONE, Grid.empty(side.types()).fields());
    return switch (join.kind()) {
      case INNER, SEMI -> List.of();
      case ANTI -> lefts;
      case LEFT, FULL ->
          Stream.concat(
                  lefts.stream().map(left -> left.cross(nulls.apply(join.right()))),
                  rights.stream()
                      .filter(right -> join.kind() == JoinKind.FULL)
                      .map(nulls.apply(join.left())::cross))
              .toList();
    };
  }

  private static Grid inner(Expr condition, Grid left, Grid right, Resources resources) {
    Grid pairs = left.cross(right).filter(condition, List.of());
    return compact(left, pairs, resources)
        .cross(compact(right, pairs, resources))
        .filter(condition, List.of());
  }

  /** A side of which a filter has left little is made into a smaller grid before it is repeated. */
  private static Grid compact(Grid given, Grid pairs, Resources resources) {
    if (pairs.cells() <= 2 * given.cells()) {
      return given;
    }
    Grid side = Rows.withTestedFieldsStored(given, resources);
    if (Rows.count(side, resources) * MOST_CELLS_PER_ROW >= side.cells()) {
      return side;
    }
    return Densifier.of(Rows.of(Rows.stored(side, resources), resources), resources)
        .orElseThrow(NotDense::new);
  }

  /** For each cell of the left side, its one partner. It is not present where there is none. */
  private static Grid lookUp(Expr condition, Grid left, Grid right) {
    Grid everyCell = new Grid(left.dimensions(), Formula.ONE, left.fields());
    Grid pairs = everyCell.cross(right).filter(condition, left.dimensions());
    NotDense.unless(pairs.dimensions().size() == left.dimensions().size());
    return new Grid(
        pairs.dimensions(),
        pairs.present(),
        pairs.fields().subList(left.fields().size(), pairs.fields().size()));
  }

  private static List<Field> padded(Grid partners) {
    return partners.fields().stream()
        .map(field -> field.withValid(partners.present().and(field.valid())))
        .toList();
  }

  /** Both sides are looked up from a grid of all keys that either has. */
  private static Grid full(Expr condition, Grid left, Grid right) {
    int width = left.fields().size();
    List<Integer> leftKeys = new ArrayList<>();
    List<Integer> rightKeys = new ArrayList<>();
    List<Dimension> dimensions = new ArrayList<>();
    List<Field> keys = new ArrayList<>();
    for (Expr term : Exprs.conjuncts(condition)) {
      BitSet read = Exprs.columns(term);
      int first = read.nextSetBit(0);
      int second = read.length() - 1 - width;
      NotDense.unless(
          Exprs.is(term, ScalarFunction.EQUAL)
              && term.children().stream().allMatch(Expr.Ref.class::isInstance)
              && first < width
              && second >= 0);
      leftKeys.add(first);
      rightKeys.add(second);
      List<Field> pair = List.of(left.fields().get(first), right.fields().get(second));
      NotDense.unless(pair.stream().allMatch(key -> key.valid().equals(Formula.ONE)));
      Domain domain = Field.commonDomain(pair);
      Dimension dimension = new Dimension(domain.size());
      dimensions.add(dimension);
      keys.add(Field.coded(pair.get(0).type(), Formula.ONE, domain, Formula.position(dimension)));
    }
    Grid frame = new Grid(dimensions, Formula.ONE, keys);
    NotDense.unless(frame.cells() <= MOST_CELLS_PER_ROW * (left.cells() + right.cells()));
    Grid a = onFrame(frame, left, leftKeys);
    Grid b = onFrame(frame, right, rightKeys);
    return new Grid(
        dimensions,
        a.present().or(b.present()),
        Stream.concat(padded(a).stream(), padded(b).stream()).toList());
  }

  /** Its keys become the frame's own, so that the two sides' keys coalesce into a key again. */
  private static Grid onFrame(Grid frame, Grid side, List<Integer> keys) {
    List<Expr> columns =
        Exprs.refs(
            Stream.concat(frame.fields().stream(), side.fields().stream())
                .map(Field::type)
                .toList());
    Grid partners =
        lookUp(
            Exprs.and(
                IntStream.range(0, keys.size())
                    .<Expr>mapToObj(
                        i ->
                            Exprs.test(
                                ScalarFunction.EQUAL,
                                columns.get(i),
                                columns.get(keys.size() + keys.get(i))))
                    .toList()),
            frame,
            side);
    List<Field> fields = new ArrayList<>(partners.fields());
    for (int i = 0; i < keys.size(); i++) {
      Field key = frame.fields().get(i);
      fields.set(
          keys.get(i),
          new Field(fields.get(keys.get(i)).type(), key.valid(), key.number(), key.coded()));
    }
    return new Grid(partners.dimensions(), partners.present(), fields);
  }
}
