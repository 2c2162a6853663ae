package dev.lara.adapter.files.cells;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The rows of a file, pulled one at a time. */
public interface CellRows extends Closeable {
  /** The next row, or null at the end. */
  @Nullable CellRow next() throws IOException;

  /** From now on, cells that pass may be given as {@link Cell#SKIPPED}, which saves making them. */
  default void skip(Filter needless) {}

  /** Judges a cell by its characters. */
  interface Filter {
    boolean test(int place, char[] text, int start, int end);
  }

  /** Starts reading a file again. */
  interface Opener {
    CellRows open() throws IOException;
  }

  /** Rows that are made from those of another reader, which they close. */
  abstract class Derived implements CellRows {
    protected final CellRows input;

    protected Derived(CellRows input) {
      this.input = input;
    }

    @Override
    public void close() throws IOException {
      input.close();
    }
  }
}
