package dev.lara.it.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A client that sends any bytes, for what no driver would send. */
final class RawClient implements AutoCloseable {
  static final int VERSION = 3 << 16;

  private final Socket socket;
  private final DataInputStream in;

  /** The process id and the secret for a cancel request. */
  int[] key = {};

  RawClient(int port) throws IOException {
    socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket.setSoTimeout(60_000);
    socket.setTcpNoDelay(true);
    in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
  }

  static RawClient loggedIn(int port) throws IOException {
    RawClient client = new RawClient(port).write(startup(VERSION, "user", "ada", ""));
    assertThat(client.replies()).endsWith("Z I");
    return client;
  }

  /** An Integer takes four bytes, a Short two and a Character one. Text ends with a zero byte. */
  static byte[] fields(Object... fields) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (Object field : fields) {
      if (field instanceof Integer number) {
        bytes.writeBytes(ByteBuffer.allocate(4).putInt(number).array());
      } else if (field instanceof Short number) {
        bytes.writeBytes(ByteBuffer.allocate(2).putShort(number).array());
      } else if (field instanceof Character letter) {
        bytes.write(letter);
      } else {
        bytes.writeBytes(field instanceof byte[] raw ? raw : (field + "\0").getBytes(UTF_8));
      }
    }
    return bytes.toByteArray();
  }

  static byte[] startup(Object... fields) {
    byte[] body = fields(fields);
    return fields(body.length + 4, body);
  }

  static byte[] message(char type, Object... fields) {
    return fields(type, startup(fields));
  }

  static byte[] parse(String name, String sql) {
    return message('P', name, sql, (short) 0);
  }

  /** Binds the unnamed portal to values in text. */
  static byte[] bind(String statement, String... values) {
    Object[] sized =
        Stream.of(values).map(value -> fields(value.length(), value.getBytes(UTF_8))).toArray();
    return message('B', "", statement, (short) 0, (short) values.length, fields(sized), (short) 0);
  }

  static byte[] execute(int rowLimit) {
    return message('E', "", rowLimit);
  }

  RawClient write(byte[]... messages) throws IOException {
    socket.getOutputStream().write(fields((Object[]) messages));
    return this;
  }

  List<String> query(String sql) throws IOException {
    return write(message('Q', sql)).replies();
  }

  /** Sends messages and a Sync. */
  List<String> sync(byte[]... messages) throws IOException {
    return write(messages).write(message('S')).replies();
  }

  /** The messages up to one that waits for the client, or up to "closed". */
  List<String> replies() throws IOException {
    List<String> replies = new ArrayList<>();
    String last;
    do {
      last = reply();
      replies.add(last);
    } while (!last.matches("closed|Z .|G|R (3|10)"));
    return replies;
  }

  /** A message's type, and the gist of it. */
  String reply() throws IOException {
    char type;
    ByteBuffer body;
    try {
      type = (char) in.readUnsignedByte();
      body = ByteBuffer.wrap(in.readNBytes(in.readInt() - 4));
    } catch (EOFException | SocketException e) {
      return "closed";
    }
    String text = new String(body.array(), UTF_8);
    List<Object> gist = new ArrayList<>(List.of(type));
    switch (type) {
      case 'Z', 'C', 'S' -> gist.add(text.replace('\0', ' ').strip());
      case 'R', 'v' -> gist.add(body.getInt());
      case 'K' -> key = new int[] {body.getInt(), body.getInt()};
      case 't' -> IntStream.range(0, body.getShort()).forEach(i -> gist.add(body.getInt()));
      case 'E' ->
          Stream.of(text.split("\0"))
              .filter(field -> field.matches("[SCP].*"))
              .forEach(field -> gist.add(field.substring(1)));
      case 'D' -> {
        for (int left = body.getShort(); left > 0; left--) {
          byte[] value = new byte[Math.max(0, body.getInt())];
          body.get(value);
          gist.add(new String(value, UTF_8));
        }
      }
      default -> {}
    }
    return gist.stream().map(String::valueOf).collect(joining(" "));
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
