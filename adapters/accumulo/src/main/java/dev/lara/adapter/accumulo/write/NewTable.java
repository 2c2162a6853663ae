package dev.lara.adapter.accumulo.write;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.accumulo.client.Link;
import dev.lara.adapter.accumulo.client.TableNames;
import dev.lara.adapter.accumulo.layout.Description;
import dev.lara.adapter.accumulo.layout.OwnLayout;
import dev.lara.adapter.accumulo.layout.TableCombiner;
import dev.lara.adapter.accumulo.layout.TableState;
import dev.lara.adapter.keyvalue.encoding.TableDescriptor;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.data.Column;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.accumulo.core.client.AccumuloClient;
import org.apache.accumulo.core.client.AccumuloException;
import org.apache.accumulo.core.client.AccumuloSecurityException;
import org.apache.accumulo.core.client.TableExistsException;
import org.apache.accumulo.core.client.admin.NewTableConfiguration;
import org.apache.accumulo.core.client.admin.TimeType;

/** CREATE TABLE. The rows go into a table that no query sees, which then takes the name. */
public final class NewTable {
  private static final String COMBINER = "combiner";

  private final Link link;
  private final TableNames names;
  private final TableName name;
  private final String subject;
  private final Execution execution;

  public NewTable(Link link, TableNames names, TableName name, Execution execution) {
    this.link = link;
    this.names = names;
    this.name = name;
    this.subject = "table " + store() + "." + name;
    this.execution = execution;
  }

  private String store() {
    return link.settings().store();
  }

  public long create(Shipment rows, Map<String, String> options, boolean replaces) {
    String target = names.forNewTable(name);
    Header header = TableDescriptor.create(rows.header()).header();
    Optional<AggregateFunction> combiner = combiner(header, options);
    if (!replaces
        && link.call(subject, execution, client -> names.find(client, name)).isPresent()) {
      throw Writes.alreadyExists(store(), name);
    }
    String staging = TableNames.staging(target);
    Description empty = new Description(header, combiner, TableState.first(0));
    try (Changes changes =
        new Changes(empty.table(store(), name, staging, ""), empty.state().committed())) {
      changes.insert(rows, execution);
      changes.forEachPage(step -> false, none -> {});
      execution.checkCancelled();
      Description filled = new Description(header, combiner, TableState.first(changes.added()));
      Table table =
          filled.table(
              store(),
              name,
              staging,
              link.call(subject, client -> make(client, staging, combiner)));
      try {
        fill(table, filled, changes);
        execution.checkCancelled();
        link.run(subject, client -> names.publish(client, staging, name, replaces));
      } catch (RuntimeException e) {
        discard(staging, e);
        throw e;
      }
      return changes.added();
    }
  }

  private Optional<AggregateFunction> combiner(Header header, Map<String, String> options) {
    for (String option : options.keySet()) {
      if (!option.equalsIgnoreCase(COMBINER)) {
        throw new LaraException(
            ErrorKind.UNKNOWN_NAME,
            "no option \""
                + option
                + "\" for a table of store "
                + store()
                + ", whose tables take only "
                + COMBINER);
      }
    }
    Optional<AggregateFunction> function =
        options.values().stream()
            .findFirst()
            .map(text -> TableCombiner.named(text, ErrorKind.BAD_VALUE));
    List<Column> values =
        header.columns().stream().filter(column -> !header.keys().contains(column.name())).toList();
    if (function.isPresent()
        && (header.keys().isEmpty()
            || values.size() != 1
            || !values.get(0).type().kind().isExact())) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "a table with a combiner needs a key and one other column, of whole numbers or decimals");
    } else if (function.isPresent()
        && new OwnLayout(header, true).readableKeys().size() < header.keys().size()) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "the keys of a table with a combiner must be whole numbers, decimals of up to 18 digits, booleans, dates, times, text or bytes");
    }
    return function;
  }

  /** Makes the empty table, and gives its id. */
  private String make(AccumuloClient client, String staging, Optional<AggregateFunction> combiner)
      throws AccumuloException, AccumuloSecurityException, TableExistsException {
    names.prepare(client, name);
    // With logical time, a later write to a tablet has a greater timestamp, whatever the clocks
    // say.
    NewTableConfiguration config = new NewTableConfiguration().setTimeType(TimeType.LOGICAL);
    combiner.ifPresent(
        function ->
            config.withoutDefaultIterators().attachIterator(TableCombiner.setting(function)));
    client.tableOperations().create(staging, config);
    return requireNonNull(client.tableOperations().tableIdMap().get(staging));
  }

  private void fill(Table table, Description description, Changes changes) {
    TableWriter writer = new TableWriter(link, table);
    writer.writeRepeatable(List.of(description.toMutation()), execution);
    long stamp =
        description.combiner().isPresent()
            ? TableWriter.SERVER_TIME
            : TableState.stamp(description.state().committed());
    changes.forEachPage(step -> true, page -> writer.add(page, stamp, execution));
  }

  /** A store that has just kept silent is not waited for again. */
  private void discard(String staging, RuntimeException reason) {
    Link.Task delete = client -> client.tableOperations().delete(staging);
    try {
      if (reason instanceof LaraException error && error.kind() == ErrorKind.STORE_UNAVAILABLE) {
        var unused = link.start(Link.asCall(delete));
      } else {
        link.run(subject, delete);
      }
    } catch (LaraException e) {
      reason.addSuppressed(e);
    }
  }
}
