package dev.lara.adapter.files.matrix;

import dev.lara.adapter.Execution;
import dev.lara.adapter.files.format.Batches;
import dev.lara.adapter.files.format.Compression;
import dev.lara.adapter.files.format.FileFormat;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.files.format.TextEncoding;
import dev.lara.adapter.files.format.UniqueKeys;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A matrix as a table: a row for each entry, with both triangles of a symmetric one. */
public final class MatrixMarketFormat implements FileFormat {
  private static final List<String> KEYS = List.of("r", "c");

  @Override
  public boolean keepsHeader() {
    return false;
  }

  @Override
  public FileTable open(Source source) throws IOException {
    TextEncoding encoding = encoding(source);
    Banner banner;
    try (Lines lines = new Lines(source, encoding)) {
      banner = Banner.read(lines);
    }
    DataType own = banner.field() == Banner.Field.REAL ? DataType.DOUBLE : DataType.BIGINT;
    DataType valueType = source.declaredType("v").orElse(own);
    if (!valueType.kind().isNumeric()) {
      throw new LaraException(
          ErrorKind.BAD_CATALOG, source + ": a matrix's values are numbers, not " + valueType);
    }
    List<Column> columns =
        List.of(
            new Column("r", DataType.BIGINT, false),
            new Column("c", DataType.BIGINT, false),
            new Column("v", valueType, false));
    Matrix matrix = new Matrix(source, encoding, banner, new Header(columns, KEYS, Map.of()));
    return new FileTable(
        matrix.header,
        banner.tableRows(),
        wanted -> matrix.scan(wanted.columns(), true),
        Compression.of(source.fileName()) == Compression.NONE
            ? (copy, added, execution) -> matrix.append(copy, added)
            : FileTable.Appender.refusing(source, "it is compressed"));
  }

  /**
   * Only comments can be other than ASCII, so a doubtful encoding is no reason to refuse a file.
   */
  private static TextEncoding encoding(Source source) throws IOException {
    try {
      return TextEncoding.detect(source);
    } catch (LaraException doubtful) {
      if (doubtful.kind() == ErrorKind.LIMIT_EXCEEDED) {
        throw doubtful;
      }
      return new TextEncoding(StandardCharsets.ISO_8859_1, false);
    }
  }

  @Override
  public void write(Source target, Header header, BatchStream rows, Execution execution)
      throws IOException {
    new MatrixWriter(target, header).write(rows, null);
  }

  private static final class Matrix {
    private final Source source;
    private final TextEncoding encoding;
    private final Banner banner;
    private final Header header;
    private volatile boolean provedUnique;

    Matrix(Source source, TextEncoding encoding, Banner banner, Header header) {
      this.source = source;
      this.encoding = encoding;
      this.banner = banner;
      this.header = header;
    }

    /** Plans rely on the keys, so a scan that checks them fails at its end if one was repeated. */
    BatchStream scan(List<Integer> wanted, boolean checksKeys) throws IOException {
      BatchBuilder batch = new BatchBuilder(wanted.stream().map(header.types()::get).toList());
      Lines lines = new Lines(source, encoding);
      Entries entries;
      try {
        entries = new Entries(lines, Banner.read(lines), header.types().get(2), wanted, batch);
      } catch (IOException | RuntimeException e) {
        lines.close();
        throw e;
      }
      return Batches.filling(
          batch,
          lines,
          () -> {
            boolean more = entries.advance();
            if (!more && checksKeys && !provedUnique && !entries.wereOrdered()) {
              UniqueKeys.check(source, KEYS, banner.tableRows(), () -> scan(List.of(0, 1), false));
              provedUnique = true;
            }
            return more;
          });
    }

    void append(Path copy, BatchStream added) throws IOException {
      try (BatchStream rows = Batches.concat(scan(List.of(0, 1, 2), false), added)) {
        new MatrixWriter(source.at(copy), header).write(rows, banner);
      }
    }
  }
}
