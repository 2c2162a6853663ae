package dev.lara.adapter.keyvalue.redis;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import redis.clients.jedis.Protocol;
import redis.clients.jedis.commands.ProtocolCommand;
import redis.clients.jedis.util.JedisClusterCRC16;
import redis.clients.jedis.util.RedisOutputStream;

/** A command, and the key that decides which node of a cluster gets it. */
final class Command {
  private final byte[] key;
  private final byte[][] words;
  private Duration work = Duration.ZERO;

  /** Arguments are bytes, text or numbers, and always travel as data, never as part of a line. */
  Command(byte[] key, ProtocolCommand name, List<?> arguments) {
    this(key, words(name, arguments));
  }

  private Command(byte[] key, byte[][] words) {
    this.key = key;
    this.words = words;
  }

  private static byte[][] words(ProtocolCommand name, List<?> arguments) {
    byte[][] words = new byte[arguments.size() + 1][];
    words[0] = name.getRaw();
    for (int i = 1; i < words.length; i++) {
      words[i] = bytes(arguments.get(i - 1));
    }
    return words;
  }

  /** A command whose first argument is its key. */
  static Command of(ProtocolCommand name, byte[] key, Object... more) {
    return of(name, key, Arrays.asList(more));
  }

  static Command of(ProtocolCommand name, byte[] key, List<?> more) {
    List<Object> arguments = new ArrayList<>(more.size() + 1);
    arguments.add(key);
    arguments.addAll(more);
    return new Command(key, name, arguments);
  }

  /** Makes such commands for many keys, and encodes what they share only once. */
  static Function<byte[], Command> forKeys(ProtocolCommand name, List<?> more) {
    byte[][] model = of(name, new byte[0], more).words;
    return key -> {
      byte[][] words = model.clone();
      words[1] = key;
      return new Command(key, words);
    };
  }

  /** A command about a node rather than a key. */
  static Command toNode(ProtocolCommand name, Object... arguments) {
    return new Command(new byte[0], name, Arrays.asList(arguments));
  }

  static byte[] bytes(Object argument) {
    return argument instanceof byte[] bytes
        ? bytes
        : argument.toString().getBytes(StandardCharsets.UTF_8);
  }

  /** Says that the server may take this much longer than the timeout to answer. */
  Command taking(Duration time) {
    work = time;
    return this;
  }

  Duration work() {
    return work;
  }

  byte[] key() {
    return key;
  }

  /** Its name, and then its arguments. */
  List<byte[]> words() {
    return List.of(words);
  }

  int wordCount() {
    return words.length;
  }

  /** The length of all its words. */
  long length() {
    return Arrays.stream(words).mapToLong(word -> word.length).sum();
  }

  int slot() {
    return JedisClusterCRC16.getSlot(key);
  }

  /** Jedis's own way to send would wrap and copy every argument. */
  void writeTo(RedisOutputStream out) throws IOException {
    out.write(Protocol.ASTERISK_BYTE);
    out.writeIntCrLf(words.length);
    for (byte[] word : words) {
      out.write(Protocol.DOLLAR_BYTE);
      out.writeIntCrLf(word.length);
      out.write(word);
      out.writeCrLf();
    }
  }
}
