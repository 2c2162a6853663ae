package dev.lara.adapter.files.numpy;

import dev.lara.adapter.files.array.ChunkGrid;
import dev.lara.adapter.files.format.Source;
import dev.lara.data.DataType;
import dev.lara.data.VectorBuilder;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;

/**
 * The stored entries of a SciPy matrix, in any of the five layouts that {@code save_npz} writes.
 */
final class SparseEntries {
  /** Moves to the next entry, and returns false at the end. */
  private interface Step {
    boolean advance() throws IOException;
  }

  private final Source source;
  private final long rows;
  private final long columns;
  private final Elements data;
  private final long stored;
  private final Step step;
  private long row;
  private long column;
  private long bits;
  private long taken;

  /** The row, column or row of blocks that is being read, and where its entries end. */
  private long major = -1;

  private long majorEnd;
  private long minor;

  SparseEntries(Source source, Archive archive) throws IOException {
    this.source = source;
    Elements shape = new Elements(source, archive, "shape");
    if (!shape.shape().equals(List.of(2L))) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED, source + " is a sparse array that does not have two axes");
    }
    this.rows = shape.next();
    this.columns = shape.next();
    this.data = new Elements(source, archive, "data");
    this.stored = (long) ChunkGrid.product(data.shape());
    String layout = layout(source, archive);
    if (data.shape().size() != (layout.equals("bsr") ? 3 : layout.equals("dia") ? 2 : 1)) {
      throw source.fault(
          "its values have the shape " + data.shape() + ", which no " + layout + " matrix has");
    }
    this.step =
        switch (layout) {
          case "coo" ->
              coordinates(
                  new Elements(source, archive, "row"), new Elements(source, archive, "col"));
          case "csr", "csc", "bsr" ->
              compressed(
                  new Elements(source, archive, "indptr"),
                  new Elements(source, archive, "indices"),
                  layout.equals("csc"));
          case "dia" -> diagonals(new Elements(source, archive, "offsets"));
          default ->
              throw source.fault(
                  "it is a sparse matrix of the unknown format " + Source.quote(layout));
        };
  }

  /** The name is stored as bytes or as UTF-32, by the version of SciPy. */
  private static String layout(Source source, Archive archive) throws IOException {
    InputStream bytes = archive.open("format");
    NpyHeader.read(source, bytes);
    return new String(bytes.readNBytes(32), StandardCharsets.ISO_8859_1).replace("\0", "");
  }

  private Step coordinates(Elements rowIndexes, Elements columnIndexes) {
    return () -> taken < stored && take(rowIndexes.next(), columnIndexes.next());
  }

  /** A compressed row is a row of blocks of one value each. */
  private Step compressed(Elements pointers, Elements indexes, boolean byColumn)
      throws IOException {
    long height = data.shape().size() == 3 ? data.shape().get(1) : 1;
    long width = data.shape().size() == 3 ? data.shape().get(2) : 1;
    long majors = pointers.shape().isEmpty() ? 0 : pointers.shape().get(0) - 1;
    if (height * width == 0
        || majors != (byColumn ? columns : rows / height)
        || pointers.next() != 0) {
      throw source.fault("its array \"indptr\" does not fit its shape");
    }
    return () -> {
      long within = taken % (height * width);
      if (within == 0) {
        while (taken / (height * width) == majorEnd) {
          if (++major >= majors) {
            return false;
          }
          long end = pointers.next();
          if (end < majorEnd) {
            throw source.fault("its array \"indptr\" does not ascend");
          }
          majorEnd = end;
        }
        minor = indexes.next();
      }
      return byColumn
          ? take(minor, major)
          : take(major * height + within / width, minor * width + within % width);
    };
  }

  /** Each diagonal is stored by column, with padding where it lies outside the matrix. */
  private Step diagonals(Elements offsets) {
    long length = data.shape().get(1);
    return () -> {
      while (taken < stored) {
        long at = taken % length;
        minor = at == 0 ? offsets.next() : minor;
        if (isInside(at - minor, at)) {
          return take(at - minor, at);
        }
        data.next();
        taken++;
      }
      return false;
    };
  }

  private boolean isInside(long r, long c) {
    return r >= 0 && r < rows && c >= 0 && c < columns;
  }

  private boolean take(long r, long c) throws IOException {
    if (!isInside(r, c)) {
      throw source.fault(
          "it has an entry at ["
              + r
              + ", "
              + c
              + "], outside its shape of "
              + rows
              + " by "
              + columns);
    }
    row = r;
    column = c;
    bits = data.next();
    taken++;
    return true;
  }

  boolean advance() throws IOException {
    return step.advance();
  }

  long row() {
    return row;
  }

  long column() {
    return column;
  }

  void appendValue(VectorBuilder values) {
    data.type().append(bits, values);
  }

  DataType valueType() {
    return data.type().type();
  }

  long stored() {
    return stored;
  }
}
