package dev.lara.adapter.files.zarr;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lara.adapter.files.array.Codecs;
import dev.lara.adapter.files.format.Source;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.zip.CRC32C;

/** The codecs that turn a chunk's bytes into those that are stored. */
final class Pipeline {
  private static final int CHECKSUM_BYTES = 4;

  private interface Codec {
    byte[] decode(byte[] stored, int limit) throws IOException;
  }

  private final Deque<Codec> lastFirst = new ArrayDeque<>();

  /** Adds the codec that was applied next, by its name in either version of Zarr. */
  void add(Source source, String name, JsonNode settings) {
    lastFirst.push(
        switch (name.replace("numcodecs.", "")) {
          case "blosc" -> Blosc::decode;
          case "gzip" -> Codecs::gzip;
          case "zlib" -> Codecs::zlib;
          case "zstd" -> Codecs::zstd;
          // This one puts the length before the block.
          case "lz4" ->
              (stored, limit) ->
                  Codecs.lz4(
                      Arrays.copyOfRange(
                          stored, Integer.BYTES, Math.max(Integer.BYTES, stored.length)),
                      limit);
          case "shuffle" ->
              (stored, limit) ->
                  Codecs.unshuffle(stored, Math.max(1, settings.path("elementsize").asInt(4)));
          case "crc32c" -> (stored, limit) -> withoutChecksum(stored);
          default -> throw Codecs.unknown(source, Source.quote(name));
        });
  }

  /** The bytes of a chunk of this length. */
  byte[] decode(byte[] stored, int length) throws IOException {
    byte[] bytes = stored;
    int remaining = lastFirst.size();
    try {
      for (Codec codec : lastFirst) {
        bytes = codec.decode(bytes, --remaining == 0 ? length : Codecs.longestStored(length));
      }
    } catch (IndexOutOfBoundsException e) {
      throw new IOException("an offset in it leads outside it", e);
    }
    return Codecs.exactly(length, bytes);
  }

  static byte[] withoutChecksum(byte[] stored) throws IOException {
    int length = stored.length - CHECKSUM_BYTES;
    CRC32C checksum = new CRC32C();
    checksum.update(stored, 0, length);
    if ((int) checksum.getValue()
        != ByteBuffer.wrap(stored).order(ByteOrder.LITTLE_ENDIAN).getInt(length)) {
      throw new IOException("it does not match its checksum");
    }
    return Arrays.copyOf(stored, length);
  }
}
