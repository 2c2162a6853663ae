package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Accumulator;
import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Dictionary;
import dev.lara.adapter.array.columns.Doubles;
import dev.lara.adapter.array.columns.Lane;
import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.Vector;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Computes an aggregate from its rows, which come in parts so that a stack is never copied. */
final class Grouping {
  /** The keys of the groups, and for each part the group of each row. */
  private record Groups(Block keys, List<int[]> codes) {}

  private final Node.Group group;
  private final LastKeys<Groups> last = new LastKeys<>();

  Grouping(Node.Group group) {
    this.group = group;
  }

  Block fold(Round round) {
    Node.Select input = group.input();
    List<Block> parts =
        input.atoms().size() == 1
                && input.conditions().isEmpty()
                && input.atoms().get(0).source() instanceof Node.Stack stack
            ? stack.parts().stream()
                .map(part -> round.project(input.outputs(), round.rows(part)))
                .toList()
            : List.of(round.rows(input));
    parts.forEach(part -> round.read(part.rows()));
    List<Block> keys =
        parts.stream()
            .map(it -> new Block(it.rows(), it.lanes().subList(0, group.keys())))
            .toList();
    Groups groups = last.get(keys, () -> number(keys, round.room));
    int count = groups.keys.rows();
    List<Lane> lanes = new ArrayList<>(groups.keys.lanes());
    for (Aggregation call : group.calls()) {
      Vector quick =
          group.keys() > 0 && call.function() == AggregateFunction.SUM
              ? sumsOfDoubles(parts, lanes.size(), groups)
              : null;
      if (quick != null) {
        lanes.add(Lane.of(quick));
        continue;
      }
      Accumulator accumulator = Accumulator.of(call).orElseThrow();
      int index = lanes.size() - group.keys();
      for (int part = 0; part < parts.size(); part++) {
        if (group.keys() == 0) {
          total(accumulator, group, index, parts.get(part), round);
        } else {
          accumulator.add(
              parts.get(part).lanes().get(lanes.size()).vector(), groups.codes.get(part), count);
        }
      }
      lanes.add(Lane.of(accumulator.result(count)));
    }
    return new Block(count, lanes);
  }

  /**
   * Without NULLs every group has a term, so none is counted. Null if anything needs a closer look.
   */
  private static @Nullable Vector sumsOfDoubles(List<Block> parts, int column, Groups groups) {
    List<Vector> terms = parts.stream().map(part -> part.lanes().get(column).vector()).toList();
    if (!terms.stream()
        .allMatch(
            it ->
                it instanceof DoubleVector
                    && it.type().equals(DataType.DOUBLE)
                    && !it.mayHaveNulls())) {
      return null;
    }
    double[] sums = new double[groups.keys.rows()];
    for (int part = 0; part < terms.size(); part++) {
      add(((DoubleVector) terms.get(part)).values(), groups.codes.get(part), sums);
    }
    return Doubles.areFinite(sums) ? new DoubleVector(DataType.DOUBLE, sums, null) : null;
  }

  private static void add(double[] terms, int[] codes, double[] sums) {
    for (int row = 0; row < codes.length; row++) {
      sums[codes[row]] += terms[row];
    }
  }

  /**
   * Folds one call's arguments into the only group. A constant, as of a count, is not written out.
   */
  static void total(
      Accumulator accumulator, Node.Group group, int call, Block arguments, Round round) {
    Expr argument = group.argument(call);
    if (arguments.rows() > 0 && Formulas.isConstant(argument)) {
      accumulator.repeatInOne(
          Formulas.evaluate(round.bind(argument), Formulas.ONE_ROW), arguments.rows());
    } else {
      accumulator.addToOne(arguments.lanes().get(call).vector(), arguments.rows());
    }
  }

  private Groups number(List<Block> parts, Room room) {
    if (group.keys() == 0) {
      return new Groups(new Block(1, List.of()), List.of());
    }
    Dictionary dictionary = new Dictionary(group.types().subList(0, group.keys()));
    List<int[]> codes = parts.stream().map(part -> Index.encode(dictionary, part, room)).toList();
    return new Groups(dictionary.keys(), codes);
  }
}
