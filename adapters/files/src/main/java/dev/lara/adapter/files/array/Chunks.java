package dev.lara.adapter.files.array;

import dev.lara.adapter.files.format.Source;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** The chunks of an open array. They are asked for in the order of the array's axes. */
public interface Chunks extends Closeable {
  /**
   * The decompressed elements of a chunk, or null if it was never written.
   *
   * @param index its place among the chunks along each axis, from 0
   */
  byte @Nullable [] read(long[] index) throws IOException;

  @Override
  default void close() throws IOException {}

  /** Opens an array for one scan. */
  interface Opener {
    Chunks open() throws IOException;
  }

  /** The chunks of {@link ChunkGrid#ofRuns}, from a stream that is at the array's first byte. */
  static Chunks ofRuns(Source source, ChunkGrid grid, ElementType element, InputStream bytes) {
    long[] strides = grid.strides(grid.shape());
    return new Chunks() {
      private long position;

      @Override
      public byte[] read(long[] index) throws IOException {
        long start = 0;
        long elements = 1;
        for (int axis = 0; axis < index.length; axis++) {
          long first = index[axis] * grid.chunk().get(axis);
          start += first * strides[axis] * element.bytes();
          elements *= Math.min(grid.chunk().get(axis), grid.shape().get(axis) - first);
        }
        byte[] run = new byte[(int) elements * element.bytes()];
        try {
          bytes.skipNBytes(start - position);
          new DataInputStream(bytes).readFully(run);
        } catch (EOFException e) {
          throw source.fault("it ends before the values that its header promises");
        }
        position = start + run.length;
        return run;
      }

      @Override
      public void close() throws IOException {
        bytes.close();
      }
    };
  }
}
