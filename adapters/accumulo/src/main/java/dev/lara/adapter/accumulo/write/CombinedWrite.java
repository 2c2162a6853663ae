package dev.lara.adapter.accumulo.write;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeWrite;
import dev.lara.adapter.Table;
import dev.lara.adapter.accumulo.client.Link;
import dev.lara.adapter.accumulo.layout.Cell;
import dev.lara.adapter.accumulo.layout.Filters;
import dev.lara.adapter.accumulo.layout.Part;
import dev.lara.adapter.accumulo.layout.StoredTable;
import dev.lara.adapter.accumulo.layout.TableCombiner;
import dev.lara.adapter.accumulo.layout.ValueEncoding;
import dev.lara.adapter.accumulo.read.Cells;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.adapter.scan.Restriction;
import dev.lara.data.Batch;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.accumulo.core.client.IteratorSetting;
import org.apache.accumulo.core.data.Key;

/** Folds rows into a table by writing them as they are, for its combiner to fold. */
public final class CombinedWrite implements NativeWrite {
  private static final BigDecimal SMALL = BigDecimal.valueOf(ValueEncoding.SMALL);

  private final Link link;
  private final Table table;
  private final StoredTable stored;
  private final AggregateFunction function;
  private final TableWriter writer;
  private final int valueColumn;

  private CombinedWrite(Link link, Table table, AggregateFunction function, int valueColumn) {
    this.link = link;
    this.table = table;
    this.stored = StoredTable.of(table);
    this.function = function;
    this.writer = new TableWriter(link, table);
    this.valueColumn = valueColumn;
  }

  /** The write, if the table has a combiner that computes what the one operator does. */
  public static Optional<NativeWrite> of(
      Link link, Table table, Map<String, AggregateFunction> operators) {
    return operators.entrySet().stream()
        .map(
            operator ->
                new CombinedWrite(
                    link, table, operator.getValue(), table.header().indexOf(operator.getKey())))
        .filter(write -> StoredTable.of(table).combiners().stream().anyMatch(write::suits))
        .<NativeWrite>map(write -> write)
        .findFirst();
  }

  private DataType type() {
    return table.header().types().get(valueColumn);
  }

  private boolean suits(TableCombiner combiner) {
    return combiner.function() == function
        && stored
            .layout()
            .encoding()
            .filter(encoding -> combiner.suits(type(), encoding))
            .isPresent();
  }

  @Override
  public String text() {
    return "COMBINE INTO " + table + " BY " + function.name().toLowerCase(Locale.ROOT);
  }

  @Override
  public long run(Execution execution, Optional<Shipment> input, Consumer<Batch> returned) {
    // The lock keeps an UPDATE from overwriting what is added between its read and its write.
    try (Changes changes = new Changes(table, 0);
        Lease lease = stored.isOwn() ? new Lease(link, table, execution) : null) {
      Writes.forEachBatch(
          table, input.orElseThrow(), execution, batch -> changes.insert(withValues(batch)));
      Cells cells =
          link.call(StoredTable.subject(table), execution, client -> Cells.of(link, client, table));
      changes.forEachPage(step -> true, page -> check(cells, page, execution));
      execution.checkCancelled();
      writer.irrevocably(
          steady -> {
            changes.forEachPage(
                step -> true,
                page -> {
                  if (lease != null) {
                    lease.renew();
                  }
                  writer.add(page, TableWriter.SERVER_TIME, steady);
                });
            if (lease != null) {
              // How many keys are new is not known, but the table now has at least these.
              lease.commit(Math.max(0, changes.added() - lease.state().rows()));
            }
          });
      return changes.added();
    }
  }

  /** NULL is no entry. */
  private Batch withValues(Batch batch) {
    if (!batch.vector(valueColumn).mayHaveNulls()) {
      return batch;
    }
    return Batch.of(
        table.header().types(),
        IntStream.range(0, batch.rows())
            .filter(row -> !batch.vector(valueColumn).isNull(row))
            .mapToObj(batch::row)
            .toList());
  }

  /**
   * The servers send only the stored cells that could make the fold wrong, which are seldom any.
   */
  private void check(Cells cells, List<Changes.Step> page, Execution execution) {
    for (Changes.Step step : page) {
      if (stored.combinerOf(step.key()).filter(this::suits).isEmpty()) {
        throw new LaraException(
            ErrorKind.UNSUPPORTED,
            "table "
                + table
                + " has no combiner that would fold the cell "
                + step.key().toStringNoTime()
                + " as the statement asks");
      }
    }
    if (cells.mayRepeatKeys()) {
      for (Cell labelled : writer.lookUp(cells.labelled(), page, execution).values()) {
        throw new LaraException(
                ErrorKind.UNSUPPORTED,
                "the cell "
                    + labelled.key().toStringNoTime()
                    + " of table "
                    + table
                    + " has a visibility, so it combines only with a value that has the same")
            .withHint(
                "make the visibility a key, with columns: {visibility: varchar} in the table's entry of the catalog");
      }
    }
    if (function == AggregateFunction.SUM) {
      refuseOverflow(cells, page, execution);
    }
  }

  /** Accumulo's sum of longs stops at the greatest or the least one, without a sign of it. */
  private void refuseOverflow(Cells cells, List<Changes.Step> page, Execution execution) {
    boolean allSmall =
        type().kind() == TypeKind.BIGINT
            && page.stream()
                .allMatch(step -> number(step.added().orElseThrow()).abs().compareTo(SMALL) <= 0);
    IteratorSetting large =
        Filters.not(
            Filters.matching(Part.VALUE, stored.layout().encoding().orElseThrow().smallNumbers()));
    Map<Key, Cell> found =
        writer.lookUp(allSmall ? cells.through(List.of(large)) : cells, page, execution);
    for (Changes.Step step : page) {
      Cell old = found.get(step.key());
      if (old != null) {
        BigDecimal sum = number(old).add(number(step.added().orElseThrow()));
        if (Restriction.asType(sum, type()).isEmpty()) {
          throw new LaraException(
              ErrorKind.BAD_VALUE,
              "a sum in table "
                  + table
                  + " would be "
                  + sum.toPlainString()
                  + ", which is out of range for "
                  + type());
        }
      }
    }
  }

  private BigDecimal number(Cell cell) {
    return stored
        .combinerOf(cell.key())
        .flatMap(combiner -> combiner.read(cell.value()))
        .orElseThrow(
            () ->
                new LaraException(
                    ErrorKind.BAD_VALUE,
                    "the cell "
                        + cell.key().toStringNoTime()
                        + " of table "
                        + table
                        + " holds no number"));
  }
}
