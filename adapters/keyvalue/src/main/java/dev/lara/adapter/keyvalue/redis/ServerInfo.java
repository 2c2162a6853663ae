package dev.lara.adapter.keyvalue.redis;

import static redis.clients.jedis.Protocol.Command.INFO;

import java.util.HashMap;
import java.util.Map;

/** A section of a node's INFO. It is empty where the user may not ask for it. */
record ServerInfo(Map<String, String> fields) {
  /** Some versions count the time since a link was last up from 1970, if it never was. */
  private static final long NEVER_SECONDS = 1_000_000_000;

  static Command request(String section) {
    return Command.toNode(INFO, section);
  }

  static ServerInfo of(Reply reply) {
    Map<String, String> fields = new HashMap<>();
    if (reply.error().isEmpty()) {
      reply
          .text()
          .lines()
          .map(line -> line.split(":", 2))
          .filter(pair -> pair.length == 2)
          .forEach(pair -> fields.put(pair[0], pair[1]));
    }
    return new ServerInfo(fields);
  }

  String text(String field) {
    return fields.getOrDefault(field, "");
  }

  /** Zero for a field that is absent. */
  long number(String field) {
    return Long.parseLong(fields.getOrDefault(field, "0"));
  }

  /** Whether the section "replication" is that of a replica which has yet to reach its primary. */
  boolean hasNeverSynced() {
    long down = number("master_link_down_since_seconds");
    return down < 0 || down > NEVER_SECONDS;
  }
}
