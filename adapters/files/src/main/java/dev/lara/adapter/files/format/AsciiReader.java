package dev.lara.adapter.files.format;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** Reads ASCII, and asks for the charset only when it meets another byte. */
final class AsciiReader extends Reader {
  /** Decides the charset of the whole file. */
  interface Detector {
    Charset detect() throws IOException;
  }

  private final InputStream bytes;
  private final Detector detector;
  private final byte[] block = new byte[8192];
  private @Nullable Reader rest;

  AsciiReader(InputStream bytes, Detector detector) {
    this.bytes = bytes;
    this.detector = detector;
  }

  static boolean isAscii(byte[] bytes, int length) {
    int bits = 0;
    for (int i = 0; i < length; i++) {
      bits |= bytes[i];
    }
    return bits >= 0;
  }

  @Override
  public int read(char[] buffer, int offset, int length) throws IOException {
    if (rest == null) {
      int count = bytes.read(block, 0, Math.min(length, block.length));
      int bits = 0;
      for (int i = 0; i < count; i++) {
        bits |= block[i];
        buffer[offset + i] = (char) block[i];
      }
      if (bits >= 0) {
        return count;
      }
      InputStream unread =
          new SequenceInputStream(new ByteArrayInputStream(block, 0, count), bytes);
      rest = new InputStreamReader(unread, detector.detect().newDecoder());
    }
    return rest.read(buffer, offset, length);
  }

  @Override
  public void close() throws IOException {
    bytes.close();
  }
}
