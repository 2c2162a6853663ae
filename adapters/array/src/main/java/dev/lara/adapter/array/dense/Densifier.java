package dev.lara.adapter.array.dense;

import dev.lara.adapter.DenseTable;
import dev.lara.adapter.array.columns.Axis;
import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Cores;
import dev.lara.adapter.array.columns.Domain;
import dev.lara.adapter.array.columns.Vectors;
import dev.lara.data.AxisVector;
import dev.lara.data.DataType;
import dev.lara.data.Vector;
import dev.lara.plan.Expr;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Finds out whether a table is dense, and makes a grid of it. Its keys are taken to be its first
 * columns that are not floating, as many as it takes to tell its rows apart.
 */
final class Densifier {

  private record Known(Optional<Grid> grid) {}

  private final Block table;
  private final Resources resources;
  private final List<Dimension> dimensions = new ArrayList<>();
  private final Map<Integer, Field> keys = new HashMap<>();

  /** The cell of each row. */
  private final int[] places;

  private int[] strides = {};
  private int cells;

  private Densifier(Block table, Resources resources) {
    this.table = table;
    this.resources = resources;
    this.places = new int[table.rows()];
  }

  /** The answer stays with the table's columns, so a loop's tables are looked at once. */
  static Optional<Grid> of(Block table, Resources resources) {
    return table.remember(Known.class, Known.class, () -> new Known(attempt(table, resources)))
        .grid;
  }

  /** Tells {@link #of} the grid that some rows were made from. */
  static void remember(Block rows, Grid grid) {
    rows.remember(Known.class, Known.class, () -> new Known(Optional.of(grid)));
  }

  private static Optional<Grid> attempt(Block table, Resources resources) {
    try {
      NotDense.unless(table.rows() > 0);
      return wholeArray(table)
          .or(
              () -> {
                List<Integer> keys = keyColumns(table);
                return Optional.of(new Densifier(table, resources).grid(keys));
              });
    } catch (NotDense e) {
      return Optional.empty();
    }
  }

  /** An array that comes from a store with all its cells in order is used as it lies. */
  private static Optional<Grid> wholeArray(Block table) {
    if (table.lanes().isEmpty() || !(table.lanes().get(0).vector() instanceof AxisVector)) {
      return Optional.empty();
    }
    List<AxisVector> axes =
        table.vectors().stream()
            .filter(AxisVector.class::isInstance)
            .map(AxisVector.class::cast)
            .filter(axis -> axis.keys().length() > 1)
            .sorted(Comparator.comparing(axis -> axis.keys().stride()))
            .toList();
    long cells = 1;
    for (AxisVector axis : axes) {
      cells = axis.start() == 0 && axis.keys().stride() == cells ? cells * axis.keys().length() : 0;
    }
    if (cells != table.rows()
        || !table.vectors().stream()
            .allMatch(vector -> Cells.holdsNumbers(vector) && !vector.mayHaveNulls())) {
      return Optional.empty();
    }
    List<Dimension> dimensions =
        axes.stream().map(axis -> new Dimension((int) axis.keys().length())).toList();
    List<Formula> positions = dimensions.stream().map(Formula::position).toList();
    int[] strides = axes.stream().mapToInt(axis -> (int) axis.keys().stride()).toArray();
    Function<Vector, Field> field =
        vector ->
            vector instanceof AxisVector key
                ? Field.coded(
                    key.type(),
                    Formula.ONE,
                    Domain.range(key.type(), key.keys().first(), (int) key.keys().length()),
                    axes.contains(key) ? positions.get(axes.indexOf(key)) : Formula.ZERO)
                : Field.of(
                    vector.type(),
                    Formula.ONE,
                    Formula.load(
                        new Cells(Cells.numbers(vector, table.rows()), strides), positions));
    return Optional.of(
        new Grid(dimensions, Formula.ONE, table.vectors().stream().map(field).toList()));
  }

  /** It counts with the dictionaries that a sparse product would need anyway. */
  private static List<Integer> keyColumns(Block table) {
    List<Integer> keys = new ArrayList<>();
    double cells = 1;
    for (int position = 0; position < table.lanes().size() && cells < table.rows(); position++) {
      DataType type = table.lanes().get(position).vector().type();
      if (!type.kind().isFloating()) {
        Expr key = new Expr.Ref(position, type);
        keys.add(position);
        cells *=
            Domain.rangeOf(table.project(List.of(key)))
                .map(Domain::size)
                .orElseGet(() -> Axis.of(table, List.of(key)).size());
      }
    }
    NotDense.unless(
        keys.isEmpty() || (cells >= table.rows() && DenseTable.isDense(table.rows(), cells)));
    return keys;
  }

  private Grid grid(List<Integer> keyColumns) {
    if (keyColumns.isEmpty() && table.rows() > 1) {
      dimensions.add(new Dimension(table.rows()));
      strides = new int[] {1};
      Arrays.setAll(places, row -> row);
    } else {
      place(keyColumns);
    }
    cells = Rows.reserve(dimensions, resources);
    boolean[] taken = new boolean[cells];
    for (int place : places) {
      NotDense.unless(!taken[place]);
      taken[place] = true;
    }
    Formula present = cells == table.rows() ? Formula.ONE : truths(row -> true);
    return new Grid(
        dimensions,
        present,
        IntStream.range(0, table.lanes().size())
            .mapToObj(column -> keys.containsKey(column) ? keys.get(column) : field(column))
            .toList());
  }

  private Block column(int position) {
    return new Block(table.rows(), List.of(table.lanes().get(position)));
  }

  private Domain domain(int position) {
    Block column = column(position);
    Domain domain = Domain.of(column.vectors().get(0).type(), List.of(column));
    NotDense.unless(domain.size() > 0);
    return domain;
  }

  private void place(List<Integer> keyColumns) {
    List<int[]> codes = new ArrayList<>();
    for (int position : keyColumns) {
      NotDense.unless(Vectors.nullsOf(column(position).vectors(), table.rows()) == null);
      Domain domain = domain(position);
      Formula code = Formula.ZERO;
      if (domain.size() > 1) {
        Dimension dimension = new Dimension(domain.size());
        dimensions.add(dimension);
        code = Formula.position(dimension);
        codes.add(domain.codes(column(position)));
      }
      keys.put(position, Field.coded(domain.type(), Formula.ONE, domain, code));
    }
    strides = Cells.strides(dimensions.stream().map(dimension -> dimension.size).toList());
    for (int axis = 0; axis < strides.length; axis++) {
      addPlaces(codes.get(axis), strides[axis]);
    }
  }

  private void addPlaces(int[] codes, int stride) {
    for (int row = 0; row < places.length; row++) {
      places[row] += codes[row] * stride;
    }
  }

  private Field field(int position) {
    Vector vector = table.lanes().get(position).vector();
    Formula valid = vector.mayHaveNulls() ? truths(row -> !vector.isNull(row)) : Formula.ONE;
    if (Cells.holdsNumbers(vector)) {
      return Field.of(vector.type(), valid, arranged(Cells.numbers(vector, table.rows()), vector));
    }
    Domain domain = domain(position);
    return Field.coded(
        vector.type(),
        valid,
        domain,
        arranged(Arrays.stream(domain.codes(column(position))).asDoubleStream().toArray(), vector));
  }

  /** A cell without a value gets that of another, so that it does not widen the array's bounds. */
  private Formula arranged(double[] numbers, Vector source) {
    double[] values = new double[Rows.reserve(dimensions, resources)];
    boolean nulls = source.mayHaveNulls();
    if (nulls || cells > table.rows()) {
      Arrays.fill(
          values,
          IntStream.range(0, table.rows())
              .filter(row -> !source.isNull(row))
              .mapToDouble(row -> numbers[row])
              .findFirst()
              .orElse(0));
    }
    Cores.share(
        table.rows(),
        (first, end) -> {
          for (int row = first; row < end; row++) {
            if (!nulls || !source.isNull(row)) {
              values[places[row]] = numbers[row];
            }
          }
        });
    return load(values);
  }

  private Formula truths(IntPredicate holdsInRow) {
    double[] truths = new double[Rows.reserve(dimensions, resources)];
    for (int row = 0; row < places.length; row++) {
      truths[places[row]] = holdsInRow.test(row) ? 1 : 0;
    }
    return load(truths);
  }

  private Formula load(double[] values) {
    return Formula.load(
        new Cells(values, strides), dimensions.stream().map(Formula::position).toList());
  }
}
