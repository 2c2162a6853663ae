package dev.lara.adapter.files.numpy;

import dev.lara.adapter.files.format.ExpansionLimit;
import dev.lara.adapter.files.format.Source;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** An npz file: a zip archive of npy files. Closing it closes all that was opened in it. */
final class Archive implements Closeable {
  private static final String ENDING = ".npy";

  private final Source source;
  private final ZipFile zip;

  Archive(Source source) throws IOException {
    this.source = source;
    try {
      this.zip = new ZipFile(source.path().toFile());
    } catch (ZipException | EOFException e) {
      throw source.fault("it is not a readable npz archive (" + e.getMessage() + ")");
    }
  }

  List<String> names() {
    return zip.stream()
        .map(ZipEntry::getName)
        .filter(name -> name.endsWith(ENDING))
        .map(name -> name.substring(0, name.length() - ENDING.length()))
        .toList();
  }

  long size(String name) {
    return entry(name).getSize();
  }

  private ZipEntry entry(String name) {
    return Optional.ofNullable(zip.getEntry(name + ENDING))
        .orElseThrow(
            () ->
                source
                    .fault("it has no array \"" + name + "\"")
                    .withDetail("It has " + String.join(", ", names()) + "."));
  }

  /**
   * An array's bytes. Its checksum, which Java's reader ignores, is checked with the last of them.
   */
  InputStream open(String name) throws IOException {
    ZipEntry entry = entry(name);
    // Against the whole file, since the values of a graph's matrix are all ones and shrink to
    // nothing.
    long packed = Files.size(source.path());
    InputStream bytes = new ExpansionLimit(source, zip.getInputStream(entry), () -> packed);
    return new InputStream() {
      private final CRC32 checksum = new CRC32();
      private long position;

      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
      }

      @Override
      public int read(byte[] buffer, int offset, int length) throws IOException {
        int count = bytes.read(buffer, offset, length);
        checksum.update(buffer, offset, Math.max(count, 0));
        position += Math.max(count, 0);
        if ((count < 0 || position >= entry.getSize()) && checksum.getValue() != entry.getCrc()) {
          throw source.fault(
              "its array \"" + name + "\" is damaged: it does not match its checksum");
        }
        return count;
      }

      @Override
      public void close() throws IOException {
        Archive.this.close();
      }
    };
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }
}
