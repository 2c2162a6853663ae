package dev.lara.adapter.keyvalue.redis;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.data.Batch;
import dev.lara.data.Shipment;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Adds rows to a table over another program's keys, in that program's layout. Every row is checked
 * before any is written. One server then takes them in a transaction, which a cluster does not
 * offer.
 */
final class PatternInsert {
  /** A row, and the command that writes it. */
  private record Addition(PatternRow row, Command write) {}

  private final Table table;

  private final List<Addition> additions = new ArrayList<>();
  private final Set<List<ByteBuffer>> keys = new HashSet<>();
  private long bytes;

  PatternInsert(Table table) {
    this.table = table;
  }

  long run(RedisSession session, Shipment rows, Execution execution) {
    Writes.forEachBatch(table, rows, execution, this::collect);
    List<Reply> probes = session.run(additions.stream().map(each -> each.row().probe()).toList());
    for (int i = 0; i < probes.size(); i++) {
      additions.get(i).row().requireFree(probes.get(i));
    }
    List<Command> writes = additions.stream().map(Addition::write).toList();
    checkRoom(session, writes);
    if (session.topology().isCluster()) {
      session.run(writes);
    } else {
      session.transact(writes);
    }
    return additions.size();
  }

  /** A transaction keeps its commands until it has run them all, so it holds the rows twice. */
  private void checkRoom(RedisSession session, List<Command> writes) {
    EvictionGuard guard = new EvictionGuard(session, table);
    writes.stream()
        .collect(Collectors.groupingBy(session.topology()::owner))
        .forEach(
            (node, share) ->
                guard.checkRoom(node, 2 * EvictionGuard.storedBytes(share), share.size()));
  }

  private void collect(Batch batch) {
    bytes = PatternRow.held(table, bytes, batch);
    for (int row = 0; row < batch.rows(); row++) {
      additions.add(addition(batch.row(row)));
    }
  }

  private Addition addition(List<@Nullable Object> values) {
    PatternRow row = new PatternRow(table, values);
    Command write = row.add();
    if (!keys.add(row.place())) {
      throw Writes.duplicateKey(table, values);
    }
    return new Addition(row, write);
  }
}
