package dev.lara.adapter.files.numpy;

import dev.lara.adapter.Execution;
import dev.lara.adapter.files.format.FileFormat;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** A sparse matrix, as {@code scipy.sparse.save_npz} writes it, or several dense arrays. */
public final class NpzFormat implements FileFormat {
  @Override
  public boolean keepsHeader() {
    return false;
  }

  @Override
  public List<String> parts(Source source) throws IOException {
    try (Archive archive = new Archive(source)) {
      return SparseMatrix.isIn(archive) ? List.of() : archive.names();
    }
  }

  @Override
  public FileTable open(Source source) throws IOException {
    try (Archive archive = new Archive(source)) {
      if (SparseMatrix.isIn(archive)) {
        return new SparseMatrix(source, archive).toFileTable();
      }
      String name =
          source.options().text(Setting.ARRAY).orElseThrow(() -> source.fault("it holds no array"));
      return NpyFormat.open(source, () -> new Archive(source).open(name), archive.size(name));
    }
  }

  /** Writes SciPy's coordinate format, which takes the rows in any order. */
  @Override
  public void write(Source target, Header header, BatchStream rows, Execution execution)
      throws IOException {
    if (header.columns().size() != 3) {
      throw new LaraException(
              ErrorKind.TYPE_MISMATCH, target + ": a sparse matrix has two keys and one value")
          .withHint("write an array with another number of axes as npy");
    }
    try (CellSpool cells = CellSpool.of(target, header, rows);
        ZipOutputStream zip =
            new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(target.path())))) {
      zip.setLevel(Deflater.BEST_SPEED);
      OutputStream out = new BufferedOutputStream(zip);
      ByteBuffer element = ByteBuffer.allocate(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
      List<String> names = List.of("row", "col", "data");
      for (String name : names) {
        execution.checkCancelled();
        int axis = names.indexOf(name);
        int width = axis < 2 ? Long.BYTES : cells.valueBytes();
        start(zip, name, axis < 2 ? "<i8" : cells.descr(), List.of(cells.count()));
        cells.forEach(
            (indexes, bits) ->
                out.write(
                    CellSpool.put(element.clear(), axis < 2 ? indexes[axis] : bits, width).array(),
                    0,
                    width));
        out.flush();
      }
      start(zip, "shape", "<i8", List.of(2L));
      for (long length : cells.shape()) {
        zip.write(element.clear().putLong(length).array());
      }
      start(zip, "format", "|S3", List.of());
      zip.write("coo".getBytes(StandardCharsets.US_ASCII));
    }
  }

  private static void start(ZipOutputStream zip, String name, String descr, List<Long> shape)
      throws IOException {
    zip.putNextEntry(new ZipEntry(name + ".npy"));
    zip.write(NpyHeader.format(descr, shape));
  }
}
