package dev.lara.adapter.array.dense;

import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Lane;
import dev.lara.adapter.array.columns.Vectors;
import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.Vector;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** The way from a grid back to rows, which are written out only if somebody reads them. */
final class Rows {
  private Rows() {}

  /** Pays for an array over some dimensions, and gives its length. */
  static int reserve(Collection<Dimension> dimensions, Resources resources) {
    double cells = Dimension.cells(dimensions);
    NotDense.unless(
        cells <= Grid.MOST_CELLS && resources.tryReserve((long) (cells * Double.BYTES)));
    return (int) cells;
  }

  /** How many rows a grid has. */
  static double count(Grid grid, Resources resources) {
    double[] count = new double[1];
    new Sweep(Sweep.Fold.SUM, grid.present(), List.of(), new int[0]).into(count, resources);
    NotDense.unless(!Double.isNaN(count[0]));
    return count[0] * (grid.cells() / Dimension.cells(grid.present().dimensions));
  }

  /** The same grid with all its formulas computed, so that none can fail or take long any more. */
  static Grid stored(Grid given, Resources resources) {
    Grid grid = withTestedFieldsStored(given, resources);
    Map<Formula, Formula> known = new HashMap<>();
    BinaryOperator<Formula> store =
        (formula, matters) ->
            known.computeIfAbsent(
                formula.bounds.mayFail() ? formula.where(matters, 0) : formula,
                it -> store(it, resources));
    Formula present = store.apply(grid.present(), Formula.ONE);
    List<Field> fields = new ArrayList<>();
    for (Field field : grid.fields()) {
      Formula valid = store.apply(field.valid(), present);
      Formula matters = present.and(valid);
      fields.add(
          field
              .withValid(Formula.ONE)
              .map(formula -> store.apply(formula, matters))
              .withValid(valid));
    }
    return new Grid(grid.dimensions(), present, fields);
  }

  /**
   * The same grid with those slow fields computed on which it depends whether a cell is a row, as
   * it does on a value that might be the default. Their bounds then most often settle that for all
   * cells.
   */
  static Grid withTestedFieldsStored(Grid given, Resources resources) {
    Grid grid = given;
    for (int column = 0; column < given.fields().size(); column++) {
      Field field = grid.fields().get(column);
      Formula number = field.coded() == null ? field.number() : null;
      if (number != null
          && number.parts().stream().anyMatch(part -> part.operation.isSlow())
          && grid.present().parts().contains(number)) {
        UnaryOperator<Formula> change = Formula.replacement(number, inArray(number, resources));
        grid =
            new Grid(
                grid.dimensions(),
                change.apply(grid.present()),
                grid.fields().stream().map(it -> it.map(change)).toList());
      }
    }
    return grid;
  }

  private static Formula inArray(Formula formula, Resources resources) {
    List<Dimension> own = List.copyOf(formula.dimensions);
    return Formula.load(
        new Cells(values(formula, own, reserve(own, resources), resources), strides(own)),
        positions(own));
  }

  private static Formula store(Formula formula, Resources resources) {
    boolean isStored =
        formula.arguments.isEmpty()
            || (formula.operation == Operation.LOAD
                && formula.arguments.stream()
                    .allMatch(index -> index.operation == Operation.POSITION));
    Formula stored = isStored ? formula : inArray(formula, resources);
    NotDense.unless(!stored.bounds.mayFail());
    return stored;
  }

  private static double[] values(
      Formula formula, List<Dimension> dimensions, int cells, Resources resources) {
    double[] values = new double[cells];
    new Sweep(Sweep.Fold.STORE, formula, positions(dimensions), strides(dimensions))
        .into(values, resources);
    return values;
  }

  private static int[] strides(List<Dimension> dimensions) {
    return Cells.strides(dimensions.stream().map(dimension -> dimension.size).toList());
  }

  private static List<Formula> positions(List<Dimension> dimensions) {
    return dimensions.stream().map(Formula::position).toList();
  }

  static long bytes(Grid grid) {
    return (long) (grid.cells() * grid.fields().size() * Double.BYTES);
  }

  /** The rows of a {@link #stored} grid. */
  static Block of(Grid grid, Resources resources) {
    NotDense.unless(grid.cells() <= Grid.MOST_CELLS && resources.tryReserve(bytes(grid)));
    return of(grid, (int) count(grid, resources));
  }

  /** The same, where they have been counted and paid for. */
  static Block of(Grid grid, int rows) {
    int cells = (int) grid.cells();
    Function<Formula, double[]> everywhere =
        formula -> values(formula, grid.dimensions(), cells, Resources.PAID);
    Lane present =
        new Lane(() -> new DoubleVector(DataType.DOUBLE, everywhere.apply(grid.present()), null));
    Function<Formula, double[]> inRows =
        formula ->
            rows == cells
                ? everywhere.apply(formula)
                : kept(everywhere.apply(formula), ((DoubleVector) present.vector()).values(), rows);
    return new Block(
        rows,
        grid.fields().stream().map(field -> new Lane(() -> vector(field, rows, inRows))).toList());
  }

  private static double[] kept(double[] values, double[] present, int rows) {
    double[] kept = new double[rows];
    for (int cell = 0, row = 0; row < rows; cell++) {
      kept[row] = values[cell];
      row += (int) present[cell];
    }
    return kept;
  }

  private static Vector vector(Field field, int rows, Function<Formula, double[]> inRows) {
    boolean[] nulls = null;
    if (!field.valid().equals(Formula.ONE)) {
      double[] valid = inRows.apply(field.valid());
      nulls = new boolean[rows];
      for (int row = 0; row < rows; row++) {
        nulls[row] = valid[row] == 0;
      }
    }
    Field.Coded coded = field.coded();
    if (coded == null || (field.number() != null && !field.number().bounds.mayFail())) {
      boolean isNumber = field.type().kind().isNumeric() || LongVector.holds(field.type());
      // Of any other type, only the literal NULL has no code.
      return isNumber
          ? Vectors.ofNumbers(field.type(), inRows.apply(field.requireNumber()), rows, nulls)
          : Vectors.constant(null, field.type(), rows);
    }
    double[] codes = inRows.apply(coded.code());
    int[] positions = new int[rows];
    for (int row = 0; row < rows; row++) {
      positions[row] = nulls != null && nulls[row] ? -1 : (int) codes[row];
    }
    Vector values = Vectors.gather(coded.domain().values().vectors().get(0), positions);
    return values instanceof LongVector longs
        ? new LongVector(field.type(), longs.values(), nulls)
        : values;
  }
}
