package dev.lara.adapter.array.matrix;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each kernel against the definition, on matrices large enough to need several bands. */
class MatrixProductTest {
  private final Random random = new Random(7);

  /** Coordinates and values, which may repeat a cell. */
  private final class Drawn {
    final int[] rows;
    final int[] columns;
    final double[] values;
    final Csr pattern;

    Drawn(int height, int width, int entries, int leastValue) {
      rows = random.ints(entries, 0, height).toArray();
      columns = random.ints(entries, 0, width).toArray();
      values = random.ints(entries, leastValue, 2).asDoubleStream().toArray();
      pattern = new Csr(height, width, rows, columns, entries);
    }
  }

  private static MatrixProduct product(Drawn a, Drawn b, Semiring semiring) {
    return new MatrixProduct(
        a.pattern,
        IntStream.range(0, a.pattern.columns)
            .map(column -> column < b.pattern.rows ? column : -1)
            .toArray(),
        b.pattern,
        List.of(
            new MatrixProduct.Layer(
                semiring, a.pattern.arrange(a.values), b.pattern.arrange(b.values))));
  }

  private static Map<Integer, Double> byDefinition(Drawn a, Drawn b, Semiring semiring) {
    String[] names = semiring.toString().split("-", -1);
    Map<String, DoubleBinaryOperator> operators =
        Map.of(
            "plus",
            Double::sum,
            "times",
            (x, y) -> x * y,
            "min",
            Math::min,
            "max",
            Math::max,
            "or",
            Math::max,
            "and",
            Math::min);
    DoubleBinaryOperator plus = operators.get(names[0]);
    DoubleBinaryOperator times = operators.get(names[1]);
    Map<Integer, List<Integer>> byRow =
        IntStream.range(0, b.rows.length)
            .boxed()
            .collect(Collectors.groupingBy(entry -> b.rows[entry]));
    Map<Integer, Double> cells = new HashMap<>();
    for (int x = 0; x < a.rows.length; x++) {
      for (int y : byRow.getOrDefault(a.columns[x], List.of())) {
        cells.merge(
            a.rows[x] * b.pattern.columns + b.columns[y],
            times.applyAsDouble(a.values[x], b.values[y]) + 0.0,
            plus::applyAsDouble);
      }
    }
    return cells;
  }

  private static Map<Integer, Double> read(Bands bands, int width) {
    Map<Integer, Double> cells = new HashMap<>();
    try (bands) {
      for (Band band = bands.next(); band != null; band = bands.next()) {
        int[] rows = band.rows();
        for (int entry = 0; entry < rows.length; entry++) {
          if (cells.put(
                  rows[entry] * width + band.columns()[entry], band.values().get(0)[entry] + 0.0)
              != null) {
            throw new AssertionError("a cell was given twice");
          }
        }
      }
    }
    return cells;
  }

  @ParameterizedTest
  @EnumSource(Semiring.class)
  void sparseMaskedAndVectorProducts(Semiring semiring) {
    int least = semiring == Semiring.OR_AND ? 0 : -3;
    Drawn a = new Drawn(300, 110, 6000, least);
    Drawn b = new Drawn(100, 250, 5000, least);
    Map<Integer, Double> expected = byDefinition(a, b, semiring);
    assertThat(
            read(product(a, b, semiring).compute(MatrixProduct.Kernel.SPARSE), 250)
                .equals(expected))
        .isTrue();

    Drawn vector = new Drawn(100, 1, 6, least);
    assertThat(product(a, vector, semiring).kernel(bytes -> true))
        .isEqualTo(
            vector.pattern.longestRow() == 1
                ? MatrixProduct.Kernel.VECTOR
                : MatrixProduct.Kernel.SPARSE);
    assertThat(
            read(
                product(a, vector, semiring)
                    .compute(product(a, vector, semiring).kernel(bytes -> false)),
                1))
        .isEqualTo(byDefinition(a, vector, semiring));
  }

  @Test
  void bothDenseLibrariesGiveOnlyTheEntriesThatExist() {
    assertThat(Blas.best()).isInstanceOf(OpenBlas.class);
    // So wide that it takes two panels.
    Drawn a = new Drawn(300, 40, 900, -3);
    Drawn b = new Drawn(35, 8000, 2000, -3);
    for (Blas blas : List.of(Blas.best(), new JavaBlas())) {
      assertThat(
              read(new DenseProduct(product(a, b, Semiring.PLUS_TIMES), blas), 8000)
                  .equals(byDefinition(a, b, Semiring.PLUS_TIMES)))
          .as(blas.toString())
          .isTrue();
    }
  }

  @Test
  void densityAndMemoryChooseTheKernel() {
    Drawn dense = new Drawn(200, 200, 40_000, -3);
    Drawn sparse = new Drawn(200, 200, 2_000, -3);
    assertThat(product(dense, dense, Semiring.PLUS_TIMES).kernel(bytes -> true))
        .isEqualTo(MatrixProduct.Kernel.DENSE);
    assertThat(product(dense, dense, Semiring.PLUS_TIMES).kernel(bytes -> bytes < 100_000))
        .isEqualTo(MatrixProduct.Kernel.SPARSE);
    assertThat(product(dense, dense, Semiring.MIN_PLUS).kernel(bytes -> true))
        .isEqualTo(MatrixProduct.Kernel.SPARSE);
    assertThat(product(sparse, sparse, Semiring.PLUS_TIMES).kernel(bytes -> true))
        .isEqualTo(MatrixProduct.Kernel.SPARSE);
  }
}
