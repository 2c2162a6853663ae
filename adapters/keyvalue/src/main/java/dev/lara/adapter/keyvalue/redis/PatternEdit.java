package dev.lara.adapter.keyvalue.redis;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Change;
import dev.lara.adapter.Execution;
import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.Table;
import dev.lara.adapter.keyvalue.encoding.RowAddress;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.adapter.keyvalue.foreign.ForeignTable;
import dev.lara.data.Batch;
import dev.lara.data.Vector;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.HostAndPort;

/**
 * One statement's changes to a table over another program's keys. That program takes no lock, so a
 * row's identity is its key together with the values that were read, and those are checked again.
 */
final class PatternEdit {
  /**
   * A row as it was read and as it is to be. A delete lacks the second, and an insert the first.
   */
  private record Step(@Nullable PatternRow before, @Nullable PatternRow after) {}

  private final RedisClient client;
  private final Table table;
  private final ForeignTable foreign;
  private final boolean partialWrites;
  private final Execution execution;
  private final List<Step> steps = new ArrayList<>();

  /** By their slot of a cluster. A single server has one. */
  private final Map<Integer, Swap> swaps = new LinkedHashMap<>();

  private long bytes;

  PatternEdit(RedisClient client, Table table, boolean partialWrites, Execution execution) {
    this.client = client;
    this.table = table;
    this.foreign = (ForeignTable) table.handle();
    this.partialWrites = partialWrites;
    this.execution = execution;
  }

  /** A column that is never NULL, and then all the others. */
  static RowIdentity identify(Table table) {
    RowIdentity key =
        table.header().keys().isEmpty()
            ? RowAddress.withColumn(table, table.handle())
            : RowIdentity.ofKey(table);
    return new RowIdentity(
        key.table(),
        Stream.concat(key.columns().stream(), table.header().names().stream()).distinct().toList());
  }

  void apply(List<Change> changes) {
    for (Change change : changes) {
      Writes.forEachBatch(change.rows(), execution, batch -> collect(change, batch));
    }
    if (steps.isEmpty()) {
      return;
    }
    try (RedisSession session = client.open(execution)) {
      changeRows(session);
      claimPlaces(session);
      checkWhole();
      checkServers(session);
    }
    execution.checkCancelled();
    commit();
  }

  private void collect(Change change, Batch batch) {
    bytes = PatternRow.held(table, bytes, batch);
    List<String> identity = change instanceof Change.Insert ? List.of() : identify(table).columns();
    List<Vector> vectors = batch.vectors();
    Batch before =
        identity.isEmpty()
            ? null
            : new Batch(
                batch.rows(),
                table.header().names().stream()
                    .map(name -> vectors.get(identity.indexOf(name)))
                    .toList());
    Batch after =
        change instanceof Change.Delete
            ? null
            : new Batch(batch.rows(), vectors.subList(identity.size(), vectors.size()));
    if (after != null) {
      Writes.refuseNullKeys(table, after);
    }
    for (int row = 0; row < batch.rows(); row++) {
      steps.add(
          new Step(
              before == null ? null : new PatternRow(table, before.row(row)),
              after == null ? null : new PatternRow(table, after.row(row))));
    }
  }

  private void changeRows(RedisSession session) {
    Iterator<Reply> replies =
        session
            .run(rows(Step::before).map(row -> FoundRow.request(foreign, row)).toList())
            .iterator();
    for (Step step : steps) {
      PatternRow before = step.before();
      PatternRow after = step.after();
      Swap swap = swapOf(session, before == null ? requireNonNull(after) : before);
      if (before == null) {
        swap.write(requireNonNull(after).add());
      } else if (after == null) {
        new FoundRow(table, before, replies.next()).delete(swap);
      } else if (swap.equals(swapOf(session, after))) {
        new FoundRow(table, before, replies.next()).update(after, swap);
      } else {
        throw new LaraException(
                ErrorKind.UNSUPPORTED,
                "cannot move a row of "
                    + table
                    + " to a key in another slot of the cluster, since a failure could lose it")
            .withHint("insert the new row, and then delete the old one");
      }
    }
  }

  /**
   * Requires each row that is written to have a place that is free, or that the statement frees.
   */
  private void claimPlaces(RedisSession session) {
    Set<List<ByteBuffer>> freed =
        rows(Step::before).map(PatternRow::place).collect(Collectors.toSet());
    Set<List<ByteBuffer>> claimed = new HashSet<>();
    List<PatternRow> arrivals = new ArrayList<>();
    for (PatternRow row : rows(Step::after).toList()) {
      if (!claimed.add(row.place())) {
        throw Writes.duplicateKey(table, row.values());
      } else if (!freed.contains(row.place())) {
        arrivals.add(row);
      }
    }
    Iterator<Reply> replies =
        session.run(arrivals.stream().map(PatternRow::probe).toList()).iterator();
    for (PatternRow row : arrivals) {
      Reply probed = replies.next();
      row.requireFree(probed);
      swapOf(session, row).expect(row.probe(), probed.value());
    }
  }

  private Stream<PatternRow> rows(Function<Step, @Nullable PatternRow> side) {
    return steps.stream().map(side).filter(Objects::nonNull);
  }

  private Swap swapOf(RedisSession session, PatternRow row) {
    return swaps.computeIfAbsent(
        session.topology().isCluster() ? row.probe().slot() : 0, slot -> new Swap());
  }

  private void checkWhole() {
    if (swaps.size() > 1 && !partialWrites) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED,
              "the rows to change in "
                  + table
                  + " lie in "
                  + swaps.size()
                  + " slots of a cluster, so a failure could leave only some of them changed")
          .withHint("to accept that, set the store's option partialWrites to true");
    }
  }

  private void checkServers(RedisSession session) {
    Map<HostAndPort, List<Swap>> shares =
        swaps.values().stream()
            .collect(Collectors.groupingBy(swap -> session.topology().owner(swap.anyCommand())));
    EvictionGuard guard = new EvictionGuard(session, table);
    shares.forEach(
        (node, share) -> {
          long needed = share.stream().mapToLong(Swap::bytes).sum();
          if (needed > 0) {
            guard.checkRoom(node, needed, steps.size());
          }
          share.get(0).checkPermitted(session, node);
        });
  }

  private void commit() {
    long refused =
        client.commit(table, swaps.values().stream().map(Swap::script).toList()).stream()
            .filter(outcome -> !outcome.items().get(0).text().equals("OK"))
            .count();
    if (refused == swaps.size()) {
      throw Writes.changed(table);
    } else if (refused > 0) {
      // This must not be a CONFLICT, upon which the rows that were changed would be changed again.
      throw new LaraException(
          ErrorKind.STORE_ERROR,
          "the write to %s took effect only in part: another client changed its rows in %d of %d slots, and those were left alone"
              .formatted(table, refused, swaps.size()));
    }
  }
}
