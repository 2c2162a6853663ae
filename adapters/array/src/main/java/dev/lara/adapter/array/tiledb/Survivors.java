package dev.lara.adapter.array.tiledb;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.LongVector;
import dev.lara.data.Shipment;
import dev.lara.data.Vector;
import dev.lara.plan.Plan;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The rows of an array of Lara's that a statement neither deletes nor updates. */
final class Survivors implements BatchStream {
  private final ArrayScan scan;
  private final BitSet removed;
  private int position;

  private Survivors(ArrayScan scan, BitSet removed) {
    this.scan = scan;
    this.removed = removed;
  }

  /** This relies on every scan of one open array giving its rows in one order. */
  static Shipment of(
      Table table, OpenTable target, RowChanges changes, Workspace workspace, Execution execution) {
    Function<Plan, ArrayScan> scan =
        plan ->
            new ArrayScan(
                target.array(),
                target.layout(),
                ScanRequest.of(plan).orElseThrow(),
                Map.of(),
                execution);
    BitSet removed = new BitSet();
    Shipment identities = changes.removed();
    if (table.header().keys().isEmpty()) {
      try (BatchStream positions = identities.open()) {
        for (Batch batch = positions.next(); batch != null; batch = positions.next()) {
          Arrays.stream(((LongVector) batch.vector(0)).values(), 0, batch.rows())
              .forEach(position -> removed.set(Math.toIntExact(position)));
        }
      }
    } else {
      Header keys = identities.header();
      Shipment stored =
          new Shipment.Streamed(
              keys, () -> scan.apply(new Plan.Scan(table, table.header().keyPositions())));
      RepeatedKeys.find(
          RowChanges.chain(keys, List.of(stored, identities), Batch::vectors),
          workspace.resolve("removed"),
          execution,
          (key, inArray, inChanges) -> removed.set(Math.toIntExact(inArray)));
    }
    if (removed.cardinality() != changes.removedCount()) {
      throw missing();
    }
    return new Shipment.Streamed(
        changes.table(), () -> new Survivors(scan.apply(Plan.Scan.of(table)), removed));
  }

  static Fault missing() {
    return Fault.conflict("a row that was to be changed went missing");
  }

  @Override
  public @Nullable Batch next() {
    Batch batch = scan.next();
    if (batch == null) {
      return null;
    }
    BatchBuilder kept = new BatchBuilder(batch.vectors().stream().map(Vector::type).toList());
    for (int row = 0; row < batch.rows(); row++) {
      if (!removed.get(position++)) {
        for (int column = 0; column < batch.vectors().size(); column++) {
          kept.column(column).appendFrom(batch.vector(column), row);
        }
        kept.endRow();
      }
    }
    return kept.build();
  }

  @Override
  public void close() {
    scan.close();
  }
}
