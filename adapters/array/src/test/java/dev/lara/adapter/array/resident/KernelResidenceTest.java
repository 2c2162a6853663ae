package dev.lara.adapter.array.resident;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.Execution;
import dev.lara.adapter.MemoryBudget;
import dev.lara.data.Batch;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.resident.Merge;
import dev.lara.resident.Residence;
import dev.lara.resident.ResidentQuery;
import dev.lara.resident.ResidentTable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Resident tables keep their rows, stay within their budget, and give all of it back. */
class KernelResidenceTest {
  private static final Header HEADER =
      new Header(
          List.of(new Column("k", DataType.BIGINT), new Column("v", DataType.BIGINT)),
          List.of("k"),
          Map.of());

  private final MemoryBudget memory = new MemoryBudget(1 << 20);
  private final Residence residence = new KernelResidence(memory);
  @AutoClose private final Execution execution = new Execution();

  private final ResidentQuery least =
      residence
          .compile(
              new Plan.Input(1, HEADER.types()),
              Map.of(0, 1, 1, 1),
              Optional.of(
                  new Merge(
                      0, List.of(Merge.Fold.MIN), List.of(new Expr.Literal(-1L, DataType.BIGINT)))),
              ResidentQuery.Mode.CHANGES)
          .orElseThrow();

  /** The keys from one to another, with the same value. */
  private Optional<ResidentTable> load(long first, long last, long value) {
    List<List<Long>> rows =
        LongStream.rangeClosed(first, last).mapToObj(key -> List.of(key, value)).toList();
    return residence.load(Shipment.of(HEADER, List.of(Batch.of(HEADER.types(), rows))), execution);
  }

  private Optional<ResidentTable> merge(ResidentTable table, long first, long last, long value) {
    try (ResidentTable entries = load(first, last, value).orElseThrow()) {
      return least.run(HEADER, Map.of(0, table, 1, entries), parameter -> parameter, execution);
    }
  }

  private static String text(ResidentTable table) {
    return table.open().toRows().toString();
  }

  @Test
  void everyVersionKeepsItsRowsAndMayBeChangedAgain() {
    try (ResidentTable start = load(1, 2, 9).orElseThrow();
        ResidentTable first = merge(start, 2, 3, 5).orElseThrow();
        ResidentTable second = merge(first, 1, 4, 4).orElseThrow();
        ResidentTable branch = merge(first, 3, 3, 1).orElseThrow()) {
      assertThat(text(start)).isEqualTo("[[1, 9], [2, 9]]");
      assertThat(text(first)).isEqualTo("[[1, 9], [2, 5], [3, 5]]");
      assertThat(text(second)).isEqualTo("[[1, 4], [2, 4], [3, 4], [4, 4]]");
      assertThat(text(branch)).isEqualTo("[[1, 9], [2, 5], [3, 1]]");
    }
    assertThat(memory.available()).isEqualTo(memory.total());
  }

  @Test
  void manyChangesToFewRowsTakeNoMoreMemory() {
    ResidentTable table = load(1, 3, 5000).orElseThrow();
    for (long value = 4999; value > 0; value--) {
      try (ResidentTable before = table) {
        table = merge(before, 2, 2, value).orElseThrow();
      }
    }
    assertThat(text(table)).isEqualTo("[[1, 5000], [2, 1], [3, 5000]]");
    assertThat(memory.total() - memory.available()).isLessThan(1000);
  }

  @Test
  void whatDoesNotFitIsDeclinedAndChangesNothing() {
    assertThat(load(1, 100_000, 1)).isEmpty();
    try (ResidentTable start = load(1, 1, 9).orElseThrow();
        ResidentTable first = merge(start, 1, 1, 5).orElseThrow()) {
      assertThat(merge(first, 1, 20_000, 2)).isEmpty();
      assertThat(text(first)).isEqualTo("[[1, 5]]");
    }
    assertThat(memory.available()).isEqualTo(memory.total());
  }

  @Test
  void aRememberedTableGivesWayToWhoeverNeedsItsMemory() {
    try (ResidentTable table = load(1, 20_000, 1).orElseThrow()) {
      residence.remember("key", table, List.of());
      assertThat(memory.lease().tryAdd(memory.total())).as("while it is in use").isFalse();
    }
    residence.recall("key").orElseThrow().close();
    assertThat(memory.lease().tryAdd(memory.total())).isTrue();
    assertThat(residence.recall("key")).isEmpty();
  }

  @Test
  void aCancelledStatementStops() {
    try (ResidentTable table = load(1, 2, 9).orElseThrow()) {
      LaraException reason = new LaraException(ErrorKind.CANCELLED, "cancelled");
      execution.cancel(reason);
      assertThatThrownBy(() -> least.run(HEADER, Map.of(0, table, 1, table), it -> it, execution))
          .isSameAs(reason);
    }
    assertThat(memory.available()).isEqualTo(memory.total());
  }
}
