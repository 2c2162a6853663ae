package dev.lara.engine.session;

import dev.lara.adapter.Execution;
import dev.lara.adapter.TransactionalStore;
import dev.lara.catalog.Destination;
import dev.lara.data.Batch;
import dev.lara.data.Column;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.Vector;
import dev.lara.engine.query.Settings;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.language.statement.QualifiedName;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/** What CREATE TABLE and INSERT have in common. */
final class Writes {
  private Writes() {}

  /** Runs a query, and gives its rows to a writer, which returns their number. */
  static long transfer(
      Context context,
      Function<Execution, Shipment> query,
      Destination destination,
      Execution execution,
      ToLongFunction<Shipment> writer) {
    Shipment rows;
    try (Phase reading = new Phase(execution)) {
      rows = query.apply(reading.execution());
      if (!uses(context, destination.store())) {
        // Two stores may be one database, in which the write would wait for the locks of its own
        // read.
        return writer.applyAsLong(Shipments.atEnd(rows, reading::close));
      }
      // A store that is read while it is written could see its own new rows, or wait for itself.
      rows = Spool.of(rows, context.buffers(), execution);
    }
    return writer.applyAsLong(rows);
  }

  private static boolean uses(Context context, String store) {
    return context.settings().query().place().equals(Optional.of(store))
        || context.scope().tablesRead().stream().anyMatch(table -> table.store().equals(store));
  }

  /**
   * Refuses a NULL in a key or in a column that promises to have none, since plans rely on that.
   */
  static Batch checkNulls(Batch batch, Header header, Destination destination) {
    for (int i = 0; i < header.columns().size(); i++) {
      Column column = header.columns().get(i);
      Vector vector = batch.vector(i);
      boolean isKey = header.keys().contains(column.name());
      if ((isKey || !column.nullable())
          && vector.mayHaveNulls()
          && IntStream.range(0, batch.rows()).anyMatch(vector::isNull)) {
        throw new LaraException(
            isKey ? ErrorKind.NULL_KEY : ErrorKind.BAD_VALUE,
            (isKey ? "the key " : "the column ")
                + column.name()
                + " of "
                + destination
                + " cannot be NULL");
      }
    }
    return batch;
  }

  /** The columns that a list of names means, each once. */
  static List<String> match(List<QualifiedName> names, List<String> columns, Destination table) {
    List<String> matched = new ArrayList<>();
    for (QualifiedName name : names) {
      String column =
          Faults.at(name, () -> name.last().match(columns))
              .orElseThrow(
                  () ->
                      new LaraException(
                              ErrorKind.UNKNOWN_NAME,
                              "no column \""
                                  + name
                                  + "\" in "
                                  + table
                                  + Suggestions.didYouMean(name.toString(), columns))
                          .at(name.position()));
      if (matched.contains(column)) {
        throw new LaraException(ErrorKind.SYNTAX, "the column " + column + " is named twice")
            .at(name.position());
      }
      matched.add(column);
    }
    return matched;
  }

  /** The destination's store, if it has a language to compute a write in and may be given one. */
  static Optional<TransactionalStore> computing(Context context, Destination destination) {
    Settings settings = context.settings().query();
    return settings.optimize()
            && settings.place().orElse(destination.store()).equals(destination.store())
            && context.scope().tablesRead().stream()
                .allMatch(table -> table.store().equals(destination.store()))
            && destination.isWritable()
            && context.scope().store(destination.store()) instanceof TransactionalStore store
        ? Optional.of(store)
        : Optional.empty();
  }

  static LaraException wrongWidth(int wanted, int given) {
    return new LaraException(
        ErrorKind.ARITY,
        "the query gives " + given + (given == 1 ? " column" : " columns") + " for " + wanted);
  }
}
