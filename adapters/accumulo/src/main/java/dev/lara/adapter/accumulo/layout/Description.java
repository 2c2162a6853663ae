package dev.lara.adapter.accumulo.layout;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.keyvalue.encoding.TableDescriptor;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import java.util.HashMap;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import org.apache.accumulo.core.client.AccumuloClient;
import org.apache.accumulo.core.client.AccumuloException;
import org.apache.accumulo.core.client.AccumuloSecurityException;
import org.apache.accumulo.core.client.Scanner;
import org.apache.accumulo.core.client.TableNotFoundException;
import org.apache.accumulo.core.data.Condition;
import org.apache.accumulo.core.data.ConditionalMutation;
import org.apache.accumulo.core.data.Mutation;
import org.apache.accumulo.core.data.Range;
import org.apache.accumulo.core.data.Value;
import org.apache.accumulo.core.security.Authorizations;

/**
 * The first row of a table that Lara made, which describes it. It is no property of the table,
 * since only a user who may alter a table can read those.
 *
 * @param combiner how the table's one value is combined, if it is
 */
public record Description(Header header, Optional<AggregateFunction> combiner, TableState state) {
  public static final String ROW = "\0lara";

  /** The version of this row, and of the cells that {@link OwnLayout} writes. */
  private static final int FORMAT_VERSION = 1;

  private static final String FAMILY = "lara";
  private static final String FORMAT = "format";
  private static final String COLUMNS = "columns";
  private static final String COMBINER = "combiner";
  private static final String STATE = "state";

  /**
   * The description of a table, unless another program made it.
   *
   * @param name Accumulo's name for it
   */
  public static Optional<Description> read(
      AccumuloClient client, String name, String store, TableName shown)
      throws AccumuloException, AccumuloSecurityException, TableNotFoundException {
    Map<String, String> cells = new HashMap<>();
    try (Scanner scanner = client.createScanner(name, Authorizations.EMPTY)) {
      scanner.setRange(Range.exact(ROW, FAMILY));
      scanner.forEach(
          (key, value) -> cells.putIfAbsent(key.getColumnQualifier().toString(), value.toString()));
    }
    String format = cells.get(FORMAT);
    if (format == null) {
      return Optional.empty();
    }
    try {
      if (Integer.parseInt(format) > FORMAT_VERSION) {
        throw new LaraException(
                ErrorKind.BAD_CATALOG,
                "table "
                    + store
                    + "."
                    + shown
                    + " has format version "
                    + format
                    + ", and this release reads up to version "
                    + FORMAT_VERSION)
            .withHint("use a newer release of Lara");
      }
      return Optional.of(
          new Description(
              TableDescriptor.read(store, shown, cells.getOrDefault(COLUMNS, "{}").getBytes(UTF_8))
                  .header(),
              Optional.ofNullable(cells.get(COMBINER)).map(AggregateFunction::valueOf),
              TableState.parse(cells.getOrDefault(STATE, ""))));
    } catch (IllegalArgumentException | NoSuchElementException e) {
      throw new LaraException(
          ErrorKind.STORE_ERROR,
          "the description of table " + store + "." + shown + " is damaged",
          e);
    }
  }

  /** The present state of a table that Lara made. */
  public static TableState stateOf(AccumuloClient client, Table table)
      throws AccumuloException, AccumuloSecurityException, TableNotFoundException {
    StoredTable stored = StoredTable.of(table);
    Optional<Description> description = read(client, stored.name(), table.store(), table.name());
    stored.requireCurrent(client);
    return description.orElseThrow(() -> Writes.gone(table)).state();
  }

  /** Replaces a table's state, if it is still the old one. */
  public static ConditionalMutation change(TableState from, TableState to) {
    ConditionalMutation mutation =
        new ConditionalMutation(ROW, new Condition(FAMILY, STATE).setValue(from.format()));
    // A table with a combiner drops no old versions by itself.
    mutation.putDelete(FAMILY, STATE, from.version());
    mutation.put(FAMILY, STATE, to.version(), to.format());
    return mutation;
  }

  public Mutation toMutation() {
    Mutation mutation = new Mutation(ROW);
    mutation.put(FAMILY, FORMAT, Integer.toString(FORMAT_VERSION));
    mutation.put(FAMILY, COLUMNS, new Value(TableDescriptor.create(header).toJson()));
    combiner.ifPresent(function -> mutation.put(FAMILY, COMBINER, function.name()));
    mutation.put(FAMILY, STATE, state.version(), state.format());
    return mutation;
  }

  /** The table, under Accumulo's name and id for it. */
  public Table table(String store, TableName shown, String name, String id) {
    return new Table(
        store,
        shown,
        header,
        new StoredTable(
            name,
            id,
            new OwnLayout(header, combiner.isPresent()),
            combiner.map(TableCombiner::own).stream().toList()));
  }
}
