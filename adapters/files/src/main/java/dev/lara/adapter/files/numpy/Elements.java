package dev.lara.adapter.files.numpy;

import dev.lara.adapter.files.array.ChunkGrid;
import dev.lara.adapter.files.array.ElementType;
import dev.lara.adapter.files.format.Source;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.List;

/** The elements of one array of an archive, from the first to the last. */
final class Elements {
  private static final int BLOCK = 8192;

  private final Source source;
  private final String name;
  private final InputStream bytes;
  private final NpyHeader header;
  private final ElementType type;
  private ByteBuffer block = ByteBuffer.allocate(0);
  private long remaining;
  private int next;

  Elements(Source source, Archive archive, String name) throws IOException {
    this.source = source;
    this.name = name;
    this.bytes = archive.open(name);
    this.header = NpyHeader.read(source, bytes);
    this.type = header.element(source, archive.size(name));
    this.remaining = (long) ChunkGrid.product(header.shape());
    if (header.fortran() && header.shape().stream().filter(length -> length > 1).count() > 1) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED, source + " has its blocks or diagonals in Fortran's order")
          .withHint("save the matrix after .tocsr()");
    }
  }

  List<Long> shape() {
    return header.shape();
  }

  ElementType type() {
    return type;
  }

  /** The next element, as {@link ElementType#bits} gives it. */
  long next() throws IOException {
    if (next * type.bytes() == block.capacity()) {
      int count = (int) Math.min(BLOCK, remaining);
      block = ByteBuffer.wrap(bytes.readNBytes(count * type.bytes())).order(type.order());
      if (count == 0 || block.capacity() < count * type.bytes()) {
        throw source.fault("its array \"" + name + "\" is shorter than the matrix needs");
      }
      remaining -= count;
      next = 0;
    }
    return type.bits(block, next++);
  }
}
