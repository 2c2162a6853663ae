package dev.lara.adapter.files.parquet;

import dev.lara.adapter.files.format.Source;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.Util;

/**
 * The end of a Parquet file, which describes all the rest.
 *
 * @param start where it lies in the file
 */
record Footer(FileMetaData metadata, long start) {
  private static final byte[] MAGIC = "PAR1".getBytes(StandardCharsets.US_ASCII);

  /** The footer's length and the magic follow it. */
  private static final int TRAILER_BYTES = 8;

  static Footer read(Source source) throws IOException {
    return read(source, false);
  }

  static long rows(Source source) throws IOException {
    return read(source, true).metadata.getNum_rows();
  }

  private static Footer read(Source source, boolean skipsRowGroups) throws IOException {
    try (FileChannel file = FileChannel.open(source.path())) {
      long end = file.size() - TRAILER_BYTES;
      ByteBuffer length = ByteBuffer.allocate(Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN);
      file.read(length, Math.max(end, 0));
      long start = end - Integer.toUnsignedLong(length.getInt(0));
      if (start < MAGIC.length) {
        throw source.fault("it is not a readable Parquet file");
      }
      InputStream bytes = new BufferedInputStream(Channels.newInputStream(file.position(start)));
      try {
        return new Footer(Util.readFileMetaData(bytes, skipsRowGroups), start);
      } catch (IOException e) {
        throw source
            .fault("it is not a readable Parquet file")
            .withDetail("Its footer is damaged.");
      }
    }
  }

  /** Puts the metadata, as it is now, in the place of that which was read. */
  void rewrite(Path path) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Util.writeFileMetaData(metadata, bytes);
    bytes.write(
        ByteBuffer.allocate(TRAILER_BYTES)
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(bytes.size())
            .put(MAGIC)
            .array());
    try (FileChannel file = FileChannel.open(path, StandardOpenOption.WRITE)) {
      bytes.writeTo(Channels.newOutputStream(file.truncate(start).position(start)));
    }
  }
}
