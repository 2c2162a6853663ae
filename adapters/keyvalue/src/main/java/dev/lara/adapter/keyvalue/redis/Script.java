package dev.lara.adapter.keyvalue.redis;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import redis.clients.jedis.Protocol;

/** The Lua scripts, each of which the server runs as one step. Their files say what they take. */
enum Script {
  BEGIN,
  CREATE,
  INSERT,
  EDIT,
  RENAME,
  DROP,
  LEASE,
  SWAP;

  Command call(List<byte[]> keys, Object... arguments) {
    List<Object> all = new ArrayList<>(List.of(source("common") + source(name()), keys.size()));
    all.addAll(keys);
    all.addAll(Arrays.asList(arguments));
    return new Command(keys.get(0), Protocol.Command.EVAL, all);
  }

  private static String source(String name) {
    try (InputStream in =
        Script.class.getResourceAsStream(name.toLowerCase(Locale.ROOT) + ".lua")) {
      return new String(requireNonNull(in).readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
