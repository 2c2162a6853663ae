package dev.lara.adapter.array.lapack;

import static dev.lara.data.DataType.BIGINT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.Execution;
import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.NativeQuery;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.function.MatrixFunction;
import dev.lara.function.MatrixFunction.Kind;
import dev.lara.function.ValueType;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each result is multiplied out again by another library. The entries arrive in any order. */
class LapackSiteTest {
  private static final double TOLERANCE = 1e-8;

  private final Random random = new Random(1);
  private final Execution execution = new Execution();
  private MemoryBudget memory = MemoryBudget.ofHeap();

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 150})
  void solvesAndInverts(int n) {
    DMatrixRMaj a = RandomMatrices_DDRM.rectangle(n, n, -1, 1, random);
    DMatrixRMaj b = RandomMatrices_DDRM.rectangle(n, 3, random);
    List<List<Object>> system = new ArrayList<>();
    entries(a).forEach(it -> system.add(Arrays.asList(it.get(0), it.get(1), null, it.get(2))));
    entries(b).forEach(it -> system.add(Arrays.asList(it.get(0), null, it.get(1), it.get(2))));
    assertSame(times(a, matrix(run(Kind.SOLVE, system), 0, 1, n, 3)), b);
    assertSame(
        times(a, matrix(run(Kind.INVERSE, entries(a)), 0, 1, n, n)), CommonOps_DDRM.identity(n));
    DMatrixRMaj definite = RandomMatrices_DDRM.symmetricPosDef(n, random);
    DMatrixRMaj lower = matrix(run(Kind.CHOLESKY, entries(definite)), 0, 1, n, n);
    assertThat(MatrixFeatures_DDRM.isLowerTriangle(lower, 0, 0)).isTrue();
    assertSame(times(lower, transpose(lower)), definite);
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "6, 6", "9, 4", "4, 9", "120, 90"})
  void factors(int rows, int columns) {
    DMatrixRMaj a = RandomMatrices_DDRM.rectangle(rows, columns, -1, 1, random);
    int k = Math.min(rows, columns);
    List<List<Object>> lu = run(Kind.LU, entries(a));
    DMatrixRMaj l = matrix(factor(lu, 1), 3, 4, rows, k);
    assertThat(CommonOps_DDRM.elementMaxAbs(l)).as("what pivoting promises").isEqualTo(1);
    assertSame(
        times(
            matrix(factor(lu, 0), 1, 3, rows, rows),
            times(l, matrix(factor(lu, 2), 3, 2, k, columns))),
        a);

    List<List<Object>> svd = run(Kind.SVD, entries(a));
    DMatrixRMaj u = matrix(factor(svd, 0), 1, 3, rows, k);
    DMatrixRMaj v = matrix(factor(svd, 2), 2, 3, columns, k);
    assertSame(times(u, times(matrix(factor(svd, 1), 3, 3, k, k), transpose(v))), a);
    assertSame(times(transpose(u), u), CommonOps_DDRM.identity(k));
    assertSame(times(transpose(v), v), CommonOps_DDRM.identity(k));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 5, 10, 60})
  void refusesAMatrixOfLowerRank(int n) {
    for (int trial = 0; trial < 20; trial++) {
      DMatrixRMaj thin = RandomMatrices_DDRM.rectangle(n, n - 1, -1, 1, random);
      List<List<Object>> singular = entries(times(thin, transpose(thin)));
      assertThatThrownBy(() -> run(Kind.INVERSE, singular)).hasMessageContaining("is singular");
      assertThatThrownBy(() -> run(Kind.CHOLESKY, singular)).hasMessageContaining("is singular");
    }
  }

  @Test
  void staysWithinItsBudgetAndGivesItBack() {
    memory = new MemoryBudget(1 << 20);
    assertThat(run(Kind.INVERSE, entries(CommonOps_DDRM.identity(100)))).hasSize(100);
    assertThatThrownBy(() -> run(Kind.INVERSE, entries(CommonOps_DDRM.identity(300))))
        .hasMessageStartingWith("LIMIT_EXCEEDED: inverse has no room for a dense matrix of 300 by");
    assertThat(memory.available()).isEqualTo(memory.total());
  }

  @Test
  void endsWhenCancelledDuringACallAndGivesItsMemoryBackAfterIt() throws InterruptedException {
    List<List<Object>> entries = entries(RandomMatrices_DDRM.rectangle(400, 400, random));
    CompletableFuture<?> statement = CompletableFuture.runAsync(() -> run(Kind.SVD, entries));
    // Only the thread that calls LAPACK reserves this much: the entries, and three matrices twice.
    while (!statement.isDone() && memory.total() - memory.available() < 64L * entries.size()) {
      Thread.onSpinWait();
    }
    execution.cancel(new LaraException(ErrorKind.CANCELLED, "stopped"));
    assertThatThrownBy(statement::join).hasMessageContaining("CANCELLED");
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      if (thread.getName().equals("lara-lapack")) {
        thread.join();
      }
    }
    assertThat(memory.available()).isEqualTo(memory.total());
  }

  private List<List<Object>> run(Kind kind, List<List<Object>> entries) {
    MatrixFunction function = new MatrixFunction(kind, BIGINT, BIGINT, BIGINT);
    List<DataType> types = function.parameters().stream().map(ValueType::storedAs).toList();
    BatchBuilder batch = new BatchBuilder(types);
    entries.forEach(batch::addRow);
    NativeQuery query =
        (NativeQuery)
            new LapackSiteFactory()
                .create(memory)
                .translate(new Plan.Apply(new Plan.Input(0, types), function));
    Shipment input = Shipment.of(Header.of(List.of()), List.of(batch.build()));
    try (BatchStream rows = query.open(execution, Map.of(0, input))) {
      return rows.toRows();
    }
  }

  private List<List<Object>> entries(DMatrixRMaj matrix) {
    List<List<Object>> entries = new ArrayList<>();
    for (int row = 0; row < matrix.numRows; row++) {
      for (int column = 0; column < matrix.numCols; column++) {
        if (matrix.get(row, column) != 0) {
          entries.add(List.of(row + 1L, column + 1L, matrix.get(row, column)));
        }
      }
    }
    Collections.shuffle(entries, random);
    return entries;
  }

  private static List<List<Object>> factor(List<List<Object>> all, long number) {
    return all.stream().filter(row -> row.get(0).equals(number)).toList();
  }

  private static DMatrixRMaj matrix(
      List<List<Object>> entries, int i, int j, int rows, int columns) {
    DMatrixRMaj matrix = new DMatrixRMaj(rows, columns);
    for (List<Object> entry : entries) {
      matrix.set(
          ((Long) entry.get(i)).intValue() - 1,
          ((Long) entry.get(j)).intValue() - 1,
          (Double) entry.get(entry.size() - 1));
    }
    return matrix;
  }

  private static DMatrixRMaj times(DMatrixRMaj a, DMatrixRMaj b) {
    return CommonOps_DDRM.mult(a, b, null);
  }

  private static DMatrixRMaj transpose(DMatrixRMaj a) {
    return CommonOps_DDRM.transpose(a, null);
  }

  private static void assertSame(DMatrixRMaj actual, DMatrixRMaj expected) {
    assertThat(CommonOps_DDRM.elementMaxAbs(CommonOps_DDRM.subtract(actual, expected, null)))
        .isLessThan(TOLERANCE);
  }
}
