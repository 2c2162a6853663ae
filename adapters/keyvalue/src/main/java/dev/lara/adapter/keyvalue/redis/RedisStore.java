package dev.lara.adapter.keyvalue.redis;

import static redis.clients.jedis.Protocol.Command.HGET;
import static redis.clients.jedis.Protocol.Command.HKEYS;

import dev.lara.adapter.AtomicStore;
import dev.lara.adapter.Change;
import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.Translation;
import dev.lara.adapter.keyvalue.encoding.RowAddress;
import dev.lara.adapter.keyvalue.encoding.TableDescriptor;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.adapter.keyvalue.foreign.ForeignTable;
import dev.lara.adapter.keyvalue.foreign.Layout;
import dev.lara.adapter.keyvalue.scan.KeyValueQuery;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** A Redis database, with the tables that Lara made in it and those that the catalog declares. */
final class RedisStore implements AtomicStore {
  private final StoreConfig config;
  private final RedisClient client;
  private final RedisKeys keys;
  private final boolean partialWrites;
  private final Map<String, Table> declared = new TreeMap<>();

  RedisStore(StoreConfig config) {
    this.config = config;
    this.client = new RedisClient(new RedisSettings(config));
    this.keys = RedisKeys.of(config);
    this.partialWrites = RedisSettings.allowsPartialWrites(config);
    config
        .tables()
        .forEach(
            (name, table) -> {
              if (!table.options().isEmpty()) {
                declared.put(
                    name,
                    ForeignTable.declare(config.name(), name, table, List.of(Layout.values())));
              }
            });
  }

  @Override
  public String name() {
    return config.name();
  }

  @Override
  public SiteKind kind() {
    return SiteKind.KEY_VALUE_SERVER;
  }

  @Override
  public void ping() {
    client.call(RedisSession::discover);
  }

  @Override
  public List<TableName> tables() {
    Set<String> names = new TreeSet<>(declared.keySet());
    askDescriptors(Command.of(HKEYS, keys.descriptors()))
        .ifPresent(reply -> reply.items().forEach(name -> names.add(name.text())));
    return names.stream().map(TableName::of).toList();
  }

  @Override
  public Optional<Table> describe(TableName name) {
    if (!name.schema().isEmpty()) {
      return Optional.empty();
    }
    return Optional.ofNullable(declared.get(name.name()))
        .or(
            () ->
                askDescriptors(Command.of(HGET, keys.descriptors(), name.name()))
                    .map(json -> TableDescriptor.read(name(), name, json.bytes())));
  }

  @Override
  public boolean isCurrent(Table table, Execution execution) {
    if (table.handle() instanceof ForeignTable) {
      return true;
    }
    try (RedisSession session = client.open(execution).forReading()) {
      Reply json = session.attempt(Command.of(HGET, keys.descriptors(), table.name().name()));
      return json.value() instanceof byte[] bytes
          && TableDescriptor.read(name(), table.name(), bytes).equals(table);
    }
  }

  /** A user who may read only the keys of the declared tables sees only those tables. */
  private Optional<Reply> askDescriptors(Command command) {
    return client.call(
        session -> {
          Reply reply = session.attempt(command);
          return reply.isNil() || (reply.isError("NOPERM") && !declared.isEmpty())
              ? Optional.empty()
              : Optional.of(session.check(reply));
        });
  }

  @Override
  public TableStatistics statistics(Table table) {
    if (table.handle() instanceof ForeignTable foreign) {
      return client.call(session -> PatternStatistics.estimate(session, table, foreign));
    }
    double rows = (double) client.call(session -> HashState.read(session, keys, table)).rows();
    List<String> key = table.header().keys();
    return new TableStatistics(
        OptionalDouble.of(rows), Map.of(), key.isEmpty() ? List.of() : List.of(key));
  }

  @Override
  public Translation translate(Plan plan) {
    return ScanRequest.of(plan)
        .filter(request -> request.table().store().equals(name()))
        .map(this::query)
        .orElse(KeyValueQuery.NOT_A_SCAN);
  }

  private Translation query(ScanRequest request) {
    if (request.table().handle() instanceof ForeignTable foreign) {
      return new KeyValueQuery(
          () -> PatternRows.describe(foreign, request),
          request,
          (selection, execution) ->
              read(execution, session -> new PatternRows(session, keys, foreign, selection)));
    }
    return new KeyValueQuery(
        () -> HashRows.describe(request),
        request,
        (selection, execution) ->
            read(execution, session -> new HashRows(session, keys, selection, execution)));
  }

  /** The stream closes its session. If it fails to start or is abandoned, the execution does. */
  private BatchStream read(Execution execution, Function<RedisSession, BatchStream> reader) {
    RedisSession session = client.open(execution).forReading();
    return reader.apply(execution.share(session, RedisSession.class, () -> session));
  }

  @Override
  public long create(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    Supplier<Optional<Table>> none =
        () -> {
          if (describe(name).isPresent()) {
            throw Writes.alreadyExists(name(), name);
          }
          return Optional.empty();
        };
    return create(name, rows, options, none, execution);
  }

  @Override
  public long replace(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    return create(
        name, rows, options, () -> describe(name).map(old -> own(old, "replace")), execution);
  }

  private long create(
      TableName name,
      Shipment rows,
      Map<String, String> options,
      Supplier<Optional<Table>> predecessor,
      Execution execution) {
    Writes.checkWritable(config);
    Writes.checkCreate(name(), name, options);
    return write(TableDescriptor.create(rows.header()).table(name(), name), execution)
        .create(rows, predecessor);
  }

  @Override
  public long insert(Table table, Shipment rows, Execution execution) {
    Writes.checkWritable(config);
    if (table.handle() instanceof ForeignTable) {
      try (RedisSession session = client.open(execution)) {
        return new PatternInsert(table).run(session, rows, execution);
      }
    }
    return write(table, execution).insert(rows);
  }

  @Override
  public RowIdentity identify(Table table) {
    return table.handle() instanceof ForeignTable
        ? PatternEdit.identify(table)
        : RowAddress.identify(table);
  }

  @Override
  public Edit edit(Table table, Execution execution) {
    Writes.checkWritable(config);
    try (RedisSession session = client.open(execution)) {
      EditLease lease = EditLease.acquire(session, client, keys, table);
      if (table.handle() instanceof ForeignTable) {
        return new LeasedEdit(
            lease,
            changes -> new PatternEdit(client, table, partialWrites, execution).apply(changes));
      }
      try {
        HashState seen = HashState.read(session, keys, table);
        return new LeasedEdit(lease, changes -> write(table, execution).apply(changes, seen));
      } catch (RuntimeException e) {
        lease.close();
        throw e;
      }
    }
  }

  private record LeasedEdit(EditLease lease, Consumer<List<Change>> writer) implements Edit {
    @Override
    public void apply(List<Change> changes) {
      writer.accept(changes);
    }

    @Override
    public void close() {
      lease.close();
    }
  }

  @Override
  public void truncate(Table table, Execution execution) {
    if (table.handle() instanceof ForeignTable) {
      deleteAll(table, execution);
      return;
    }
    Supplier<Optional<Table>> same =
        () ->
            Optional.of(
                describe(table.name()).filter(table::equals).orElseThrow(() -> Writes.gone(table)));
    create(table.name(), Shipment.of(table.header(), List.of()), Map.of(), same, execution);
  }

  private void deleteAll(Table table, Execution execution) {
    RowIdentity identity = identify(table);
    Header header = identity.table().header();
    List<Integer> columns = identity.columns().stream().map(header::indexOf).toList();
    NativeQuery scan = (NativeQuery) translate(new Plan.Scan(identity.table(), columns));
    Shipment rows =
        new Shipment.Streamed(
            Header.of(columns.stream().map(header.columns()::get).toList()),
            () -> scan.open(execution, Map.of()));
    try (Edit edit = edit(table, execution)) {
      edit.apply(List.of(new Change.Delete(rows)));
    }
  }

  @Override
  public void rename(Table table, TableName name, Execution execution) {
    Writes.checkWritable(config);
    Writes.checkCreate(name(), name, Map.of());
    if (declared.containsKey(name.name())) {
      throw Writes.alreadyExists(name(), name);
    }
    write(own(table, "rename"), execution).rename(name);
  }

  @Override
  public void drop(Table table) {
    Writes.checkWritable(config);
    try (Execution execution = new Execution()) {
      write(own(table, "delete"), execution).drop();
    }
  }

  private static Table own(Table table, String verb) {
    if (table.handle() instanceof ForeignTable) {
      throw new LaraException(
              ErrorKind.DENIED,
              "table "
                  + table
                  + " is a view of another program's keys, which Lara does not "
                  + verb)
          .withHint("change or remove its entry under \"tables\" in the store's file");
    }
    return table;
  }

  private HashWrite write(Table table, Execution execution) {
    return new HashWrite(client, keys, table, execution);
  }

  @Override
  public void close() {
    client.close();
  }
}
