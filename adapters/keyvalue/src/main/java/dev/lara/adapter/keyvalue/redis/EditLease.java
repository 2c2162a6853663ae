package dev.lara.adapter.keyvalue.redis;

import static redis.clients.jedis.Protocol.Command.SET;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.error.LaraException;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Makes Lara's clients take turns at editing a table, so that they wait rather than fail each other
 * with conflicts. No answer depends on it, since every edit is checked as it commits. So a client
 * that cannot take a lease goes without, and that of a killed one simply runs out.
 */
final class EditLease implements Execution.Resource {
  private static final long LEASE_MILLIS = 3000;
  private static final long RENEWAL_MILLIS = 1000;
  private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  private final RedisClient client;
  private final byte[] key;
  private final String holder = UUID.randomUUID().toString();
  private volatile boolean held;

  private EditLease(RedisClient client, byte[] key) {
    this.client = client;
    this.key = key;
  }

  /** Waits until the statement is cancelled. */
  static EditLease acquire(RedisSession session, RedisClient client, RedisKeys keys, Table table) {
    EditLease lease = new EditLease(client, keys.lease(table));
    Command take = Command.of(SET, lease.key, lease.holder, "NX", "PX", LEASE_MILLIS);
    if (new EvictionGuard(session, table).hasRoom(session.topology().owner(take))) {
      Reply reply = session.attempt(take);
      while (reply.isNil()) {
        LockSupport.parkNanos(RETRY_NANOS);
        reply = session.attempt(take);
      }
      lease.held = reply.error().isEmpty();
      lease.renewLater();
    }
    return lease;
  }

  private void renewLater() {
    CompletableFuture.delayedExecutor(
            RENEWAL_MILLIS, TimeUnit.MILLISECONDS, ForkJoinPool.commonPool())
        .execute(
            () -> {
              if (held) {
                expireIn(LEASE_MILLIS);
                renewLater();
              }
            });
  }

  private void expireIn(long millis) {
    try {
      client.callBriefly(session -> session.run(Script.LEASE.call(List.of(key), holder, millis)));
    } catch (LaraException ignored) {
      // The lease runs out by itself.
    }
  }

  @Override
  public void close() {
    if (held) {
      held = false;
      expireIn(0);
    }
  }
}
