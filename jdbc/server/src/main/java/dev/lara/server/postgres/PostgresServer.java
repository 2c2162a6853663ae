package dev.lara.server.postgres;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLContext;

/** Listens for clients that speak PostgreSQL's protocol. */
public final class PostgresServer implements AutoCloseable {
  private static final WriteBufferWaterMark UNSENT_BYTES =
      new WriteBufferWaterMark(256 << 10, 1 << 20);
  private static final long STOP_SECONDS = 2;

  /**
   * What a client may take.
   *
   * @param pendingLogins how many connections may be open that have not logged in
   */
  public record Limits(int pendingLogins, Duration loginTimeout, Duration idleTimeout) {}

  private final Gate gate;
  private final Limits limits;
  private final Optional<SSLContext> tls;
  private final EventLoopGroup loops =
      new MultiThreadIoEventLoopGroup(
          Math.min(4, Runtime.getRuntime().availableProcessors()),
          new DefaultThreadFactory("lara-postgres-io"),
          NioIoHandler.newFactory());
  private final ChannelGroup channels = new DefaultChannelGroup(loops.next());

  /** The engine's calls block, so each connection has a thread. */
  private final ExecutorService workers =
      Executors.newCachedThreadPool(task -> new Thread(task, "lara-postgres"));

  private final Set<Channel> pending = new LinkedHashSet<>();
  private final Map<Integer, Connection> connections = new ConcurrentHashMap<>();
  private final AtomicInteger lastId = new AtomicInteger();
  private final Login login;
  private final Channel listener;

  /** Starts listening. With {@code tls}, every client must use it. */
  public PostgresServer(
      InetSocketAddress address, Optional<SSLContext> tls, Limits limits, Gate gate) {
    this.gate = gate;
    this.limits = limits;
    this.tls = tls;
    this.login = new Login(gate);
    ChannelFuture bound =
        new ServerBootstrap()
            .group(loops)
            .channel(NioServerSocketChannel.class)
            .childOption(ChannelOption.TCP_NODELAY, true)
            .childOption(ChannelOption.SO_KEEPALIVE, true)
            .childOption(ChannelOption.WRITE_BUFFER_WATER_MARK, UNSENT_BYTES)
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    accept(channel);
                  }
                })
            .bind(address)
            .awaitUninterruptibly();
    this.listener = bound.channel();
    if (!bound.isSuccess()) {
      close();
      throw new LaraException(
          ErrorKind.BAD_CATALOG,
          "cannot listen on "
              + address.getHostString()
              + ":"
              + address.getPort()
              + ": "
              + bound.cause().getMessage(),
          bound.cause());
    }
  }

  public int port() {
    return ((InetSocketAddress) listener.localAddress()).getPort();
  }

  private void accept(Channel channel) {
    FrameDecoder decoder = new FrameDecoder();
    channel.pipeline().addLast(decoder, new Reception(this, decoder, tls));
    channels.add(channel);
    Future<?> timer =
        channel
            .eventLoop()
            .schedule(
                () ->
                    dismiss(
                        channel,
                        "57P05",
                        "the login took more than " + limits.loginTimeout.toSeconds() + " s"),
                limits.loginTimeout.toMillis(),
                TimeUnit.MILLISECONDS);
    var unused =
        channel
            .closeFuture()
            .addListener(
                closed -> {
                  timer.cancel(false);
                  leavePending(channel);
                });
    synchronized (pending) {
      pending.add(channel);
      // The oldest makes way, so that silent connections cannot keep the others out.
      if (pending.size() > limits.pendingLogins) {
        dismiss(pending.iterator().next(), "53300", "too many connections are waiting to log in");
      }
    }
  }

  private void dismiss(Channel channel, String state, String reason) {
    if (leavePending(channel)) {
      refuse(channel, Errors.fatal(state, reason));
    }
  }

  void refuse(Channel channel, LaraException error) {
    Outbox out = new Outbox(channel, Duration.ZERO);
    out.error(error, 0);
    out.close();
  }

  /** Returns whether the connection was still waiting to log in. */
  boolean leavePending(Channel channel) {
    synchronized (pending) {
      return pending.remove(channel);
    }
  }

  /** Gives a thread to a connection that has sent its start-up message. */
  Connection serve(Channel channel, FrameDecoder decoder, int version, Message startup) {
    int id = lastId.updateAndGet(last -> last % Integer.MAX_VALUE + 1);
    Connection connection = new Connection(id, channel, limits.idleTimeout);
    connections.put(id, connection);
    workers.execute(
        () -> {
          try {
            connection.serve(
                version,
                startup,
                login,
                user -> {
                  if (!leavePending(channel)) {
                    throw Errors.disconnected();
                  }
                  decoder.loggedIn();
                  return gate.open(user);
                });
          } finally {
            connections.remove(id);
          }
        });
    return connection;
  }

  /** Cancels a connection's statement for one who knows its secret. */
  void cancel(int id, int secret, Channel asking) {
    inBackground(
        () -> {
          Optional.ofNullable(connections.get(id)).ifPresent(found -> found.cancel(secret));
          // A client waits for this before it sends the next statement, which must not be hit.
          var unused = asking.close();
        });
  }

  /** Cancelling can wait for a store, which Netty's threads must not. */
  void inBackground(Runnable work) {
    try {
      workers.execute(work);
    } catch (RejectedExecutionException stopping) {
      work.run();
    }
  }

  /** Tells each client that the server stops, and closes its session. */
  @Override
  public void close() {
    listener.close().awaitUninterruptibly();
    connections
        .values()
        .forEach(each -> each.stop(Errors.fatal("57P01", "the server is stopping")));
    workers.shutdown();
    awaitWorkers();
    channels.close().awaitUninterruptibly();
    awaitWorkers();
    loops.shutdownGracefully(0, STOP_SECONDS, TimeUnit.SECONDS).awaitUninterruptibly();
  }

  private void awaitWorkers() {
    try {
      workers.awaitTermination(STOP_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
