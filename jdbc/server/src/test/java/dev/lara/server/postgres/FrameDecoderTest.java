package dev.lara.server.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.LaraException;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.Test;

/** Fuzzes the decoder with damaged streams, which arrive in pieces of any size. */
class FrameDecoderTest {
  @Test
  void givesTheSoundMessagesAndAtMostOneErrorHoweverTheStreamIsCut() {
    Random random = new Random(1);
    int refused = 0;
    for (int round = 0; round < 3000; round++) {
      List<String> sent = new ArrayList<>();
      List<Integer> ends = new ArrayList<>();
      ByteBuffer stream = ByteBuffer.allocate(1000);
      for (int left = random.nextInt(8); left >= 0; left--) {
        byte[] body = new byte[random.nextInt(12)];
        random.nextBytes(body);
        char type = "QPBESd".charAt(random.nextInt(6));
        stream.put((byte) type).putInt(body.length + Integer.BYTES).put(body);
        sent.add(type + HexFormat.of().formatHex(body));
        ends.add(stream.position());
      }
      byte[] bytes = Arrays.copyOf(stream.array(), stream.position());
      assertThat(decode(bytes, () -> 1 + random.nextInt(20))).isEqualTo(sent);

      int damage = random.nextInt(bytes.length);
      bytes[damage] = (byte) random.nextInt();
      List<String> whole = decode(bytes, () -> bytes.length);
      int sound = (int) ends.stream().filter(end -> end <= damage).count();
      assertThat(decode(bytes, () -> 1 + random.nextInt(5))).isEqualTo(whole);
      assertThat(whole.subList(0, sound)).isEqualTo(sent.subList(0, sound));
      assertThat(whole.indexOf(Errors.PROTOCOL_VIOLATION)).isIn(-1, whole.size() - 1);
      refused += whole.contains(Errors.PROTOCOL_VIOLATION) ? 1 : 0;
    }
    assertThat(refused).isGreaterThan(300);
  }

  private static List<String> decode(byte[] bytes, IntSupplier pieces) {
    FrameDecoder decoder = new FrameDecoder();
    decoder.expectTypes();
    EmbeddedChannel channel = new EmbeddedChannel(decoder);
    for (int at = 0; at < bytes.length; ) {
      int length = Math.min(pieces.getAsInt(), bytes.length - at);
      channel.writeInbound(Unpooled.copiedBuffer(bytes, at, length));
      at += length;
    }
    channel.finish();
    return channel.inboundMessages().stream()
        .map(
            read ->
                read instanceof Message message
                    ? message.type() + HexFormat.of().formatHex(message.rest())
                    : ((LaraException) read).sqlState())
        .toList();
  }
}
