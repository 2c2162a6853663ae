package dev.lara.adapter.keyvalue.redis;

import static java.util.Objects.requireNonNull;
import static redis.clients.jedis.Protocol.Command.ASKING;
import static redis.clients.jedis.Protocol.Command.CLUSTER;
import static redis.clients.jedis.Protocol.Command.EXEC;
import static redis.clients.jedis.Protocol.Command.HELLO;
import static redis.clients.jedis.Protocol.Command.MULTI;
import static redis.clients.jedis.Protocol.Command.PING;

import dev.lara.adapter.Execution;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.exceptions.JedisAskDataException;
import redis.clients.jedis.exceptions.JedisException;
import redis.clients.jedis.exceptions.JedisRedirectionException;

/**
 * One reader's or writer's conversation with a store. It keeps a link to each node until it closes,
 * so a server that restarts in between is an error and never a scan with rows missing.
 */
final class RedisSession implements Execution.Resource {
  private static final int MOST_REDIRECTIONS = 5;

  private final RedisClient client;
  private final Execution execution;
  private final Execution.Resource cancelRegistration;
  private final Map<HostAndPort, RedisLink> links = new ConcurrentHashMap<>();
  private @Nullable Topology topology;
  private int callsInProgress;
  private boolean closed;
  private boolean onlyReads;

  RedisSession(RedisClient client, Execution execution) {
    this.client = client;
    this.execution = execution;
    this.cancelRegistration = execution.onCancel(this::breakLinks);
  }

  /** Lets the first commands to a node test its idle link, since they can be sent again. */
  RedisSession forReading() {
    onlyReads = true;
    return this;
  }

  Reply run(Command command) {
    return run(List.of(command)).get(0);
  }

  /** Pipelines commands to the nodes of their keys. Any error but WRONGTYPE is thrown. */
  List<Reply> run(List<Command> commands) {
    if (!commands.isEmpty() && !topology().isCluster()) {
      return runAll(topology().owner(commands.get(0)), commands);
    }
    Map<HostAndPort, List<Integer>> positions = new LinkedHashMap<>();
    for (int i = 0; i < commands.size(); i++) {
      positions
          .computeIfAbsent(topology().owner(commands.get(i)), node -> new ArrayList<>())
          .add(i);
    }
    Reply[] replies = new Reply[commands.size()];
    positions.forEach(
        (node, share) -> {
          List<Reply> answers = runAll(node, share.stream().map(commands::get).toList());
          for (int i = 0; i < share.size(); i++) {
            replies[share.get(i)] = answers.get(i);
          }
        });
    return List.of(replies);
  }

  private List<Reply> runAll(HostAndPort node, List<Command> commands) {
    List<Reply> replies = exchange(node, commands);
    for (int i = 0; i < replies.size(); i++) {
      replies.set(i, check(follow(node, commands.get(i), replies.get(i))));
    }
    return replies;
  }

  /** Runs a command on the node of its key, and returns an error as its reply. */
  Reply attempt(Command command) {
    HostAndPort node = topology().owner(command);
    return follow(node, command, exchange(node, List.of(command)).get(0));
  }

  /** Runs commands as one transaction, on a server that is not a cluster. */
  void transact(List<Command> commands) {
    // Were MULTI refused in the same pipeline, the commands after it would run one by one.
    run(Command.toNode(MULTI));
    List<Command> queued = new ArrayList<>(commands);
    queued.add(Command.toNode(EXEC));
    run(queued).get(commands.size()).items().forEach(this::check);
  }

  /** Runs a command on one node. Any error but WRONGTYPE is thrown. */
  Reply runOn(HostAndPort node, Command command) {
    return check(exchange(node, List.of(command)).get(0));
  }

  /** Pipelines commands to one node, and returns its errors among the replies. */
  List<Reply> exchange(HostAndPort node, List<Command> commands) {
    execution.checkCancelled();
    enter();
    try {
      RedisLink link = links.get(node);
      return link != null ? link.send(commands) : sendFirst(node, commands);
    } catch (JedisException e) {
      execution.checkCancelled();
      throw client.failure(node, e);
    } finally {
      leave();
    }
  }

  Reply check(Reply reply) {
    Optional<String> error = reply.error();
    if (error.isPresent() && !reply.isWrongType()) {
      throw client.refusal(error.get());
    }
    return reply;
  }

  /** The nodes, as they were when this session first needed them. */
  Topology topology() {
    if (topology == null) {
      topology = client.lastTopology().filter(last -> !last.isCluster()).orElseGet(this::discover);
    }
    return topology;
  }

  /** Asks the configured node for the others, or one of those if it is down. */
  Topology discover() {
    Set<HostAndPort> nodes = new LinkedHashSet<>(List.of(client.settings().address()));
    client.lastTopology().ifPresent(last -> nodes.addAll(last.primaries()));
    LaraException first = null;
    for (HostAndPort node : nodes) {
      try {
        Topology found = askForTopology(node);
        client.remember(found);
        return found;
      } catch (LaraException e) {
        first = first == null ? e : first;
      }
    }
    throw requireNonNull(first);
  }

  private Topology askForTopology(HostAndPort node) {
    Reply slots = exchange(node, List.of(Command.toNode(CLUSTER, "SLOTS"))).get(0);
    boolean standalone =
        slots.isError("ERR This instance has cluster support disabled")
            || slots.isError("ERR unknown command")
            || slots.isError("ERR command is not allowed")
            || (slots.isError("NOPERM") && !saysCluster(node));
    return standalone
        ? Topology.standalone(node)
        : Topology.ofCluster(client.settings().store(), node, check(slots));
  }

  /** HELLO is open to every user, and tells the server's mode. */
  private boolean saysCluster(HostAndPort node) {
    return runOn(node, Command.toNode(HELLO, 2)).items().stream()
        .anyMatch(item -> item.value() instanceof byte[] && item.text().equals("cluster"));
  }

  /** Goes after a key whose slot has moved, or is moving, to another node. */
  private Reply follow(HostAndPort asked, Command command, Reply first) {
    HostAndPort node = asked;
    Reply reply = first;
    for (int hops = 0;
        hops < MOST_REDIRECTIONS && reply.value() instanceof JedisRedirectionException moved;
        hops++) {
      List<Command> retry =
          moved instanceof JedisAskDataException
              ? List.of(Command.toNode(ASKING), command)
              : List.of(command);
      node =
          Topology.address(moved.getTargetNode().getHost(), moved.getTargetNode().getPort(), node);
      reply = exchange(node, retry).get(retry.size() - 1);
    }
    return reply;
  }

  private List<Reply> sendFirst(HostAndPort node, List<Command> commands) {
    for (Optional<RedisLink> idle = client.takeIdle(node);
        idle.isPresent();
        idle = client.takeIdle(node)) {
      List<Reply> replies;
      try {
        replies =
            adopt(node, idle.get()).send(onlyReads ? commands : List.of(Command.toNode(PING)));
      } catch (JedisException e) {
        // The server may have restarted since the link was used. One that stalls would do so again.
        if (RedisClient.isTimeout(e)) {
          throw e;
        }
        continue;
      }
      return onlyReads ? replies : idle.get().send(commands);
    }
    RedisLink link = adopt(node, new RedisLink(client.settings(), node));
    checkSynced(link);
    return link.send(commands);
  }

  /**
   * A replica that has never reached its primary answers as if there were no keys. It gets that way
   * only by starting, so a new link is enough to check. A cluster's replicas are not read.
   */
  private void checkSynced(RedisLink link) {
    if (ask(link, "replication").hasNeverSynced()
        && ask(link, "cluster").number("cluster_enabled") == 0) {
      link.close();
      throw new LaraException(
          ErrorKind.STORE_UNAVAILABLE,
          "store "
              + client.settings().store()
              + " is a replica that has not yet synchronized with its primary");
    }
  }

  private static ServerInfo ask(RedisLink link, String section) {
    return ServerInfo.of(link.send(List.of(ServerInfo.request(section))).get(0));
  }

  private synchronized RedisLink adopt(HostAndPort node, RedisLink link) {
    links.put(node, link);
    if (closed || execution.isCancelled()) {
      link.close();
    }
    return link;
  }

  private synchronized void breakLinks() {
    links.values().forEach(RedisLink::close);
  }

  private synchronized void enter() {
    if (closed) {
      throw new LaraException(
          ErrorKind.CANCELLED,
          "the statement that used store " + client.settings().store() + " has ended");
    }
    callsInProgress++;
  }

  private synchronized void leave() {
    callsInProgress--;
  }

  /** May be called from any thread, and then breaks a call in progress. */
  @Override
  public synchronized void close() {
    closed = true;
    cancelRegistration.close();
    if (callsInProgress > 0) {
      breakLinks();
    }
    links.forEach(client::giveBack);
    links.clear();
  }
}
