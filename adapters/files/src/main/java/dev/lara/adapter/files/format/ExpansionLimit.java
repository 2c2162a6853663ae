package dev.lara.adapter.files.format;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;

/** Decompressed bytes, which end in an error once they are out of proportion to their source. */
public final class ExpansionLimit extends InputStream {
  /** Ordinary tables shrink to a fifth or a twentieth of their size. */
  private static final int DEFAULT_RATIO = 200;

  /** Small files may be as repetitive as they like. */
  private static final long FREE_BYTES = 16 << 20;

  private static final int START_BYTES = 256 << 10;

  /** Tells how many compressed bytes the output so far came from, at most. */
  public interface Consumed {
    long bytes() throws IOException;
  }

  private final Source source;
  private final InputStream expanded;
  private final Consumed consumed;

  private long produced;
  private long allowed;

  public ExpansionLimit(Source source, InputStream expanded, Consumed consumed) {
    this.source = source;
    this.expanded = expanded;
    this.consumed = consumed;
    this.allowed = source.intact().isPresent() ? Long.MAX_VALUE : FREE_BYTES;
  }

  /** How many times its size a file may hold. */
  public static int ratio(Source source) {
    return source.options().number(Setting.EXPANSION).orElse(DEFAULT_RATIO);
  }

  public static LaraException exceeded(Source source) {
    return new LaraException(
            ErrorKind.LIMIT_EXCEEDED,
            source + " expands to more than " + ratio(source) + " times its size")
        .withHint(
            "if you trust the file, " + source.set(Setting.EXPANSION) + " to a larger number");
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
  }

  @Override
  public int read(byte[] buffer, int offset, int length) throws IOException {
    int count;
    try {
      count = expanded.read(buffer, offset, length);
    } catch (IOException e) {
      throw damaged(source, e);
    }
    produced += Math.max(count, 0);
    if (produced > allowed) {
      allowed = consumed.bytes() * ratio(source);
      if (produced > allowed) {
        throw exceeded(source);
      }
    }
    return count;
  }

  /**
   * Reads what the first compressed bytes hold, which is little unless the file is to be refused.
   */
  void readStart() throws IOException {
    byte[] block = new byte[1 << 16];
    int count = 0;
    while (count >= 0 && consumed.bytes() <= START_BYTES) {
      count = read(block, 0, block.length);
    }
  }

  static LaraException damaged(Source source, IOException cause) {
    String reason = Objects.requireNonNullElse(cause.getMessage(), "it ends too soon");
    return source.fault("its compressed data is damaged or cut short (" + reason + ")");
  }

  @Override
  public void close() throws IOException {
    expanded.close();
  }
}
