package dev.lara.adapter.files.parquet;

import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Source;
import dev.lara.error.LaraException;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.BitSet;
import java.util.List;
import java.util.zip.CRC32;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.Util;

/**
 * Checks pages against the CRC-32 that their writer gave them, which DuckDB ignores. Each column is
 * checked once, before its first use.
 */
final class PageChecksums implements FileTable.Verifier {
  private static final int BLOCK_BYTES = 64 << 10;
  private static final int HEADER_BYTES = 512;

  /** It follows the four letters that every such file starts with. */
  private static final int FIRST_PAGE = 4;

  private final Source source;
  private final BitSet verified = new BitSet();

  PageChecksums(Source source) {
    this.source = source;
  }

  @Override
  public void verify(List<Integer> columns, Runnable checkpoint) throws IOException {
    BitSet open = new BitSet();
    columns.forEach(open::set);
    synchronized (verified) {
      open.andNot(verified);
    }
    if (!open.isEmpty() && mayHaveChecksums()) {
      verify(open, checkpoint);
    }
    synchronized (verified) {
      verified.or(open);
    }
  }

  /** A writer gives a checksum to every page or to none, so most files cost only this one read. */
  private boolean mayHaveChecksums() throws IOException {
    try (InputStream bytes =
        new BufferedInputStream(Files.newInputStream(source.path()), HEADER_BYTES)) {
      bytes.skipNBytes(FIRST_PAGE);
      try {
        return Util.readPageHeader(bytes).isSetCrc();
      } catch (IOException noPageThere) {
        return true;
      }
    }
  }

  private void verify(BitSet open, Runnable checkpoint) throws IOException {
    FileMetaData metadata = Footer.read(source).metadata();
    try (FileChannel file = FileChannel.open(source.path())) {
      for (RowGroup group : metadata.getRow_groups()) {
        // A nested column has several chunks, which follow each other under its name.
        int column = -1;
        String name = null;
        for (ColumnChunk chunk : group.getColumns()) {
          String own = chunk.getMeta_data().getPath_in_schema().get(0);
          column += own.equals(name) ? 0 : 1;
          name = own;
          if (open.get(column)) {
            verify(file, chunk.getMeta_data(), checkpoint);
          }
        }
      }
    }
  }

  private void verify(FileChannel file, ColumnMetaData chunk, Runnable checkpoint)
      throws IOException {
    long dictionary = chunk.getDictionary_page_offset();
    long data = chunk.getData_page_offset();
    long position = dictionary > 0 && (dictionary < data || data == 0) ? dictionary : data;
    long end = chunk.getNum_values() == 0 ? position : position + chunk.getTotal_compressed_size();
    while (position < end) {
      checkpoint.run();
      InputStream bytes =
          new BufferedInputStream(Channels.newInputStream(file.position(position)), HEADER_BYTES) {
            @Override
            public synchronized int available() {
              return count - pos;
            }
          };
      PageHeader page;
      try {
        page = Util.readPageHeader(bytes);
      } catch (IOException e) {
        throw damaged(chunk, position, "has a header that cannot be read");
      }
      long start = file.position() - bytes.available();
      if (!page.isSetCrc()) {
        return;
      } else if (page.getCompressed_page_size() < 0
          || start + page.getCompressed_page_size() > file.size()) {
        throw damaged(chunk, position, "claims more bytes than the file has");
      } else if (checksum(file, start, page.getCompressed_page_size()) != page.getCrc()) {
        throw damaged(chunk, position, "does not match its checksum");
      }
      position = start + page.getCompressed_page_size();
    }
  }

  private static int checksum(FileChannel file, long start, int length) throws IOException {
    CRC32 checksum = new CRC32();
    ByteBuffer block = ByteBuffer.allocate(Math.min(length, BLOCK_BYTES));
    for (int done = 0; done < length; done += block.limit()) {
      if (file.read(block.clear().limit(Math.min(block.capacity(), length - done)), start + done)
          < 0) {
        throw new EOFException("a Parquet file was cut short while it was read");
      }
      checksum.update(block.flip());
    }
    return (int) checksum.getValue();
  }

  private LaraException damaged(ColumnMetaData chunk, long position, String problem) {
    return source
        .fault(
            "it is damaged: the page of column \"%s\" at byte %d %s"
                .formatted(String.join(".", chunk.getPath_in_schema()), position, problem))
        .withHint("get the file again from where it came");
  }
}
