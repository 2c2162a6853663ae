package dev.lara.adapter.files.format;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.Locale;
import java.util.zip.GZIPInputStream;

/** How a text file is compressed, which its last ending tells. */
public enum Compression {
  NONE(""),
  GZIP(".gz"),
  ZSTD(".zst");

  private static final int BUFFER_BYTES = 16 << 10;

  private final String ending;

  Compression(String ending) {
    this.ending = ending;
  }

  public static Compression of(String fileName) {
    String name = fileName.toLowerCase(Locale.ROOT);
    return name.endsWith(GZIP.ending) ? GZIP : name.endsWith(ZSTD.ending) ? ZSTD : NONE;
  }

  /** The name that a file has once it is decompressed. */
  public static String plainName(String fileName) {
    return fileName.substring(0, fileName.length() - of(fileName).ending.length());
  }

  /** Refuses a file that starts out of all proportion now, and not after millions of its rows. */
  static void probe(Source source) throws IOException {
    if (of(source.fileName()) != NONE) {
      try (ExpansionLimit contents = decompress(source)) {
        contents.readStart();
      }
    }
  }

  /** A file's contents. Damage is BAD_VALUE, and never an early end. */
  public static InputStream open(Source source) throws IOException {
    return of(source.fileName()) == NONE ? Files.newInputStream(source.path()) : decompress(source);
  }

  private static ExpansionLimit decompress(Source source) throws IOException {
    FileChannel file = FileChannel.open(source.path());
    try {
      InputStream packed = Channels.newInputStream(file);
      return new ExpansionLimit(
          source,
          of(source.fileName()) == GZIP
              ? new GZIPInputStream(packed, BUFFER_BYTES)
              : new ZstdInputStreamNoFinalizer(packed),
          file::position);
    } catch (IOException e) {
      file.close();
      throw ExpansionLimit.damaged(source, e);
    }
  }
}
