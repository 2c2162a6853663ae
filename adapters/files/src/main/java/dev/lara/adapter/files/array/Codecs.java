package dev.lara.adapter.files.array;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import dev.lara.adapter.files.format.Source;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import net.jpountz.lz4.LZ4Exception;
import net.jpountz.lz4.LZ4Factory;

/** Undoes what is done to a chunk's bytes. No result is longer than the chunk is known to be. */
public final class Codecs {
  private Codecs() {}

  public static byte[] zlib(byte[] packed, int limit) throws IOException {
    return atMost(limit, new InflaterInputStream(new ByteArrayInputStream(packed)));
  }

  public static byte[] gzip(byte[] packed, int limit) throws IOException {
    return atMost(limit, new GZIPInputStream(new ByteArrayInputStream(packed)));
  }

  public static byte[] zstd(byte[] packed, int limit) throws IOException {
    return atMost(limit, new ZstdInputStreamNoFinalizer(new ByteArrayInputStream(packed)));
  }

  /** One block, without a frame. */
  public static byte[] lz4(byte[] packed, int limit) throws IOException {
    try {
      return LZ4Factory.safeInstance().safeDecompressor().decompress(packed, limit);
    } catch (LZ4Exception e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private static byte[] atMost(int limit, InputStream expanded) throws IOException {
    try (expanded) {
      byte[] bytes = new byte[limit];
      int length = expanded.readNBytes(bytes, 0, limit);
      if (expanded.read() >= 0) {
        throw new IOException("it expands to more than its shape holds");
      }
      return length == limit ? bytes : Arrays.copyOf(bytes, length);
    }
  }

  /** Shuffling puts the first bytes of all elements first, then their second bytes, and so on. */
  public static byte[] unshuffle(byte[] shuffled, int elementBytes) {
    byte[] bytes = shuffled.clone();
    int elements = shuffled.length / elementBytes;
    for (int place = 0; place < elementBytes; place++) {
      for (int element = 0; element < elements; element++) {
        bytes[element * elementBytes + place] = shuffled[place * elements + element];
      }
    }
    return bytes;
  }

  /** No codec makes a chunk of this length longer than that. */
  public static int longestStored(int length) {
    return length + length / 4 + 4096;
  }

  /** Fails if a chunk claims more stored bytes than it can have. */
  public static int plausible(int length, long stored) throws IOException {
    if (stored < 0 || stored > longestStored(length)) {
      throw new IOException("it has " + stored + " bytes, and its shape needs " + length);
    }
    return (int) stored;
  }

  /** Fails unless a decoded chunk has the length that its shape gives. */
  public static byte[] exactly(int length, byte[] bytes) throws IOException {
    if (bytes.length != length) {
      throw new IOException("it has " + bytes.length + " bytes, and its shape needs " + length);
    }
    return bytes;
  }

  public static LaraException damaged(Source source, long[] chunk, Exception cause) {
    return source.fault(
        "its chunk "
            + Arrays.toString(chunk)
            + " is damaged: "
            + Objects.requireNonNullElse(cause.getMessage(), "it ends too soon"));
  }

  public static LaraException unknown(Source source, String codec) {
    return new LaraException(
            ErrorKind.UNSUPPORTED,
            source + " is encoded with " + codec + ", which Lara does not read")
        .withHint("save the array with gzip, or without compression");
  }
}
