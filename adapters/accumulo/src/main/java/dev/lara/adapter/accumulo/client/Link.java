package dev.lara.adapter.accumulo.client;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.lara.adapter.Execution;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.accumulo.core.client.Accumulo;
import org.apache.accumulo.core.client.AccumuloClient;
import org.apache.accumulo.core.client.AccumuloException;
import org.apache.accumulo.core.client.AccumuloSecurityException;
import org.apache.accumulo.core.client.TableNotFoundException;
import org.apache.accumulo.core.iterators.SortedKeyValueIterator;
import org.apache.accumulo.core.security.Authorizations;
import org.apache.zookeeper.KeeperException;
import org.apache.zookeeper.Watcher;
import org.apache.zookeeper.ZooKeeper;
import org.jspecify.annotations.Nullable;

/**
 * A store's client. Accumulo's own calls retry for ever, often deaf to interrupts, so each runs on
 * another thread, which its caller can stop waiting for.
 */
public final class Link implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(Link.class.getName());
  private static final int SESSION_MILLIS = 30_000;

  /** Work with the client. */
  public interface Call<T> {
    T with(AccumuloClient client) throws Exception;
  }

  /** The same, without a result. */
  public interface Task {
    void with(AccumuloClient client) throws Exception;
  }

  private final Settings settings;
  private final Errors errors;
  private final ExecutorService threads = Executors.newCachedThreadPool(Link::daemon);
  private final Cache<List<String>, Boolean> missingIterators =
      CacheBuilder.newBuilder().expireAfterWrite(Duration.ofMinutes(1)).build();
  private @Nullable AccumuloClient client;

  /** Whether ZooKeeper has answered since the last call that timed out. */
  private volatile boolean trusted;

  public Link(Settings settings) {
    this.settings = settings;
    this.errors = new Errors(settings);
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "lara-accumulo");
    thread.setDaemon(true);
    // Accumulo and Hadoop find their classes through it.
    thread.setContextClassLoader(Link.class.getClassLoader());
    return thread;
  }

  public Settings settings() {
    return settings;
  }

  public Errors errors() {
    return errors;
  }

  /** Makes a call that only the timeout ends early. */
  public <T> T call(String subject, Call<T> call) {
    try (Execution alone = new Execution()) {
      return call(subject, alone, call);
    }
  }

  public <T> T call(String subject, Execution execution, Call<T> call) {
    execution.checkCancelled();
    Future<T> answer = start(call);
    try (Execution.Resource stop = execution.onCancel(() -> answer.cancel(true))) {
      return answer.get(settings.timeout().toMillis(), TimeUnit.MILLISECONDS);
    } catch (TimeoutException e) {
      throw timedOut();
    } catch (ExecutionException e) {
      throw errors.of(e, subject);
    } catch (CancellationException | InterruptedException e) {
      throw stopped(execution, e);
    } finally {
      answer.cancel(true);
    }
  }

  public void run(String subject, Task task) {
    var unused = call(subject, asCall(task));
  }

  public void run(String subject, Execution execution, Task task) {
    var unused = call(subject, execution, asCall(task));
  }

  public static Call<Boolean> asCall(Task task) {
    return client -> {
      task.with(client);
      return true;
    };
  }

  /** Starts work that may take any time. Its caller watches it. */
  public <T> Future<T> start(Call<T> call) {
    try {
      return threads.submit(() -> call.with(client()));
    } catch (RejectedExecutionException e) {
      throw errors.unavailable("it has been closed");
    }
  }

  /** The error for a wait that was too long. */
  public LaraException timedOut() {
    trusted = false;
    return errors.silent();
  }

  /** The error for a wait that was cancelled or interrupted. */
  public static LaraException stopped(Execution execution, Exception reason) {
    if (reason instanceof InterruptedException) {
      Thread.currentThread().interrupt();
    }
    execution.checkCancelled();
    return new LaraException(ErrorKind.CANCELLED, "the statement was interrupted");
  }

  /** Those with which a scan reads: all that the user holds now, unless the catalog picks some. */
  public Authorizations authorizations(AccumuloClient signedIn)
      throws AccumuloException, AccumuloSecurityException {
    Optional<Authorizations> chosen = settings.authorizations();
    return chosen.isPresent()
        ? chosen.get()
        : signedIn.securityOperations().getUserAuthorizations(settings.user());
  }

  /** Whether a table's scans can use an iterator. A server logs each miss, so one is remembered. */
  public boolean hasIterator(AccumuloClient signedIn, String table, Class<?> iterator)
      throws AccumuloException, AccumuloSecurityException, TableNotFoundException {
    List<String> question = List.of(table, iterator.getName());
    if (missingIterators.getIfPresent(question) != null) {
      return false;
    }
    boolean present =
        signedIn
            .tableOperations()
            .testClassLoad(table, iterator.getName(), SortedKeyValueIterator.class.getName());
    if (!present) {
      missingIterators.put(question, true);
    }
    return present;
  }

  private AccumuloClient client() throws IOException, InterruptedException {
    if (!trusted) {
      findInstance();
      trusted = true;
    }
    synchronized (this) {
      if (threads.isShutdown()) {
        throw errors.unavailable("it has been closed");
      } else if (client == null) {
        var builder =
            Accumulo.newClient()
                .to(settings.instance(), settings.quorum())
                .as(settings.user(), settings.password());
        // Accumulo's own handler halts the JVM.
        client =
            builder
                .withUncaughtExceptionHandler(
                    (thread, e) ->
                        LOG.log(
                            System.Logger.Level.WARNING,
                            "a thread of the Accumulo client failed",
                            e))
                .build();
      }
      return client;
    }
  }

  /**
   * Accumulo waits for ZooKeeper under a lock that all its clients share, so one store that is down
   * would hold up the others.
   */
  private void findInstance() throws IOException, InterruptedException {
    if (settings.zooKeepers().stream().noneMatch(this::listens)) {
      throw errors.unavailable("no ZooKeeper server listens at " + settings.quorum());
    }
    CountDownLatch connected = new CountDownLatch(1);
    ZooKeeper keeper =
        new ZooKeeper(
            settings.quorum(),
            SESSION_MILLIS,
            event -> {
              if (event.getState() == Watcher.Event.KeeperState.SyncConnected) {
                connected.countDown();
              }
            });
    try {
      if (!connected.await(settings.timeout().toMillis(), TimeUnit.MILLISECONDS)) {
        throw errors.silent();
      } else if (keeper.exists("/accumulo/instances/" + settings.instance(), false) == null) {
        throw errors.unavailable("ZooKeeper knows no instance named " + settings.instance());
      }
    } catch (KeeperException | IllegalArgumentException e) {
      throw errors.unavailable("ZooKeeper says: " + e.getMessage());
    } finally {
      // Closing waits for the server, and then for a tenth of a second.
      daemon(new FutureTask<>(() -> keeper.close(SESSION_MILLIS))).start();
    }
  }

  private boolean listens(InetSocketAddress server) {
    long millis = settings.timeout().toMillis() / (2L * settings.zooKeepers().size());
    try (Socket socket = new Socket()) {
      socket.connect(
          new InetSocketAddress(server.getHostString(), server.getPort()),
          (int) Math.max(1, millis));
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public synchronized void close() {
    threads.shutdownNow();
    if (client != null) {
      // It may wait for a ZooKeeper that is down.
      daemon(client::close).start();
      client = null;
    }
  }
}
