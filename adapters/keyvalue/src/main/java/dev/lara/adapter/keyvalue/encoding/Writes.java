package dev.lara.adapter.keyvalue.encoding;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.ValueText;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The checks and errors that every write to a key-value store shares. */
public final class Writes {
  private Writes() {}

  /**
   * Reads a shipment as batches of all the table's columns, in which those not shipped are NULL.
   *
   * @throws LaraException NULL_KEY if a key is NULL
   */
  public static void forEachBatch(
      Table table, Shipment shipment, Execution execution, Consumer<Batch> sink) {
    forEachBatch(
        shipment,
        execution,
        batch -> {
          Batch whole = widen(batch, shipment.header(), table.header());
          refuseNullKeys(table, whole);
          sink.accept(whole);
        });
  }

  /** Reads a shipment's batches as they are. */
  public static void forEachBatch(Shipment shipment, Execution execution, Consumer<Batch> sink) {
    try (BatchStream stream = shipment.open()) {
      for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
        execution.checkCancelled();
        sink.accept(batch);
      }
    }
  }

  /** Throws NULL_KEY if a batch of all the table's columns has one. */
  public static void refuseNullKeys(Table table, Batch batch) {
    table.header().keyPositions().forEach(key -> refuseNulls(table, batch, key));
  }

  /** Refuses a CREATE TABLE that names a schema or has options. */
  public static void checkCreate(String store, TableName name, Map<String, String> options) {
    if (!name.schema().isEmpty()) {
      throw new LaraException(
          ErrorKind.UNKNOWN_NAME,
          "no schema \"" + name.schema() + "\" in store " + store + ", which has no schemas");
    }
    if (!options.isEmpty()) {
      throw new LaraException(
          ErrorKind.UNKNOWN_NAME,
          "no option \""
              + options.keySet().iterator().next()
              + "\" for a table of store "
              + store
              + ", whose tables take none");
    }
  }

  public static void checkWritable(StoreConfig config) {
    if (config.readOnly()) {
      throw new LaraException(ErrorKind.DENIED, "store " + config.name() + " is read-only");
    }
  }

  /** The error for a row, given with all its columns, whose key another row has. */
  public static LaraException duplicateKey(Table table, List<@Nullable Object> row) {
    String values =
        table.header().keyPositions().stream()
            .map(key -> ValueText.format(row.get(key)))
            .collect(joining(", "));
    return new LaraException(
        ErrorKind.DUPLICATE_KEY,
        "table "
            + table
            + " would have two rows with ("
            + String.join(", ", table.header().keys())
            + ") = ("
            + values
            + ")");
  }

  public static LaraException alreadyExists(String store, TableName name) {
    return new LaraException(
        ErrorKind.ALREADY_EXISTS, "table " + store + "." + name + " already exists");
  }

  /** The error for rows that are no longer those that a statement has read. */
  public static LaraException changed(Table table) {
    return new LaraException(
            ErrorKind.CONFLICT,
            "another client changed table " + table + " while the statement ran")
        .withHint("run the statement again");
  }

  /** The error for a table that is no longer the one that a statement was planned on. */
  public static LaraException gone(Table table) {
    return new LaraException(
            ErrorKind.CONFLICT,
            "table " + table + " was dropped, renamed or replaced while the statement ran")
        .withHint("run the statement again");
  }

  private static Batch widen(Batch batch, Header shipped, Header stored) {
    if (batch.vectors().size() == stored.columns().size()) {
      return batch;
    }
    List<Vector> vectors = new ArrayList<>();
    for (Column column : stored.columns()) {
      int position = shipped.indexOf(column.name());
      vectors.add(position < 0 ? nulls(column.type(), batch.rows()) : batch.vector(position));
    }
    return new Batch(batch.rows(), vectors);
  }

  private static Vector nulls(DataType type, int rows) {
    VectorBuilder builder = new VectorBuilder(type);
    for (int row = 0; row < rows; row++) {
      builder.appendNull();
    }
    return builder.build();
  }

  private static void refuseNulls(Table table, Batch batch, int key) {
    Vector vector = batch.vector(key);
    if (vector.mayHaveNulls() && IntStream.range(0, batch.rows()).anyMatch(vector::isNull)) {
      throw new LaraException(
          ErrorKind.NULL_KEY,
          "the key \""
              + table.header().names().get(key)
              + "\" of table "
              + table
              + " cannot be NULL");
    }
  }
}
