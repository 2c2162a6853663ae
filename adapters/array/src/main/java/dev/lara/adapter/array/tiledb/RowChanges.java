package dev.lara.adapter.array.tiledb;

import dev.lara.adapter.Change;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.Vector;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A statement's changes to a table, seen as rows that leave it and rows that enter it. */
record RowChanges(Header table, List<Change> changes) {
  RowChanges {
    changes =
        changes.stream().filter(change -> change.rows().rowCount().orElseThrow() > 0).toList();
  }

  /** The key columns of a table, as a table of their own. */
  static Header keysOf(Header table) {
    return new Header(
        table.keyPositions().stream().map(table.columns()::get).toList(), table.keys(), Map.of());
  }

  boolean has(Class<? extends Change> kind) {
    return changes.stream().anyMatch(kind::isInstance);
  }

  boolean movesRows() {
    return changes.stream()
        .anyMatch(change -> change instanceof Change.Update && !keepsKeys(change));
  }

  private boolean keepsKeys(Change change) {
    return change instanceof Change.Update update
        && Collections.disjoint(update.assigned(), table.keys());
  }

  /** How many rows are deleted or updated. */
  long removedCount() {
    return changes.stream()
        .filter(change -> !(change instanceof Change.Insert))
        .mapToLong(change -> change.rows().rowCount().orElseThrow())
        .sum();
  }

  /** The keys, or else the positions, of the rows that are deleted or updated. */
  Shipment removed() {
    Header identity =
        table.keys().isEmpty()
            ? Header.of(List.of(new Column("position", DataType.BIGINT)))
            : keysOf(table);
    return select(
        identity,
        change -> !(change instanceof Change.Insert),
        batch -> batch.vectors().subList(0, identity.columns().size()));
  }

  /** The new rows whose keys may be taken. */
  Shipment arrivals() {
    return stored(change -> !(change instanceof Change.Delete) && !keepsKeys(change));
  }

  /** The new values of the rows that keep their keys. */
  Shipment overwritten() {
    return stored(this::keepsKeys);
  }

  private Shipment stored(Predicate<Change> wanted) {
    return select(
        table,
        wanted,
        batch ->
            batch
                .vectors()
                .subList(batch.vectors().size() - table.columns().size(), batch.vectors().size()));
  }

  private Shipment select(
      Header header, Predicate<Change> wanted, Function<Batch, List<Vector>> columns) {
    return chain(header, changes.stream().filter(wanted).map(Change::rows).toList(), columns);
  }

  /** Several shipments one after another, with the columns that a function makes of each batch. */
  static Shipment chain(
      Header header, List<Shipment> parts, Function<Batch, List<Vector>> columns) {
    return new Shipment.Streamed(
        header,
        () ->
            new BatchStream() {
              private final Iterator<Shipment> rest = parts.iterator();
              private BatchStream part = BatchStream.of(List.of());

              @Override
              public @Nullable Batch next() {
                Batch batch = part.next();
                while (batch == null && rest.hasNext()) {
                  part.close();
                  part = rest.next().open();
                  batch = part.next();
                }
                return batch == null ? null : new Batch(batch.rows(), columns.apply(batch));
              }

              @Override
              public void close() {
                part.close();
              }
            });
  }
}
