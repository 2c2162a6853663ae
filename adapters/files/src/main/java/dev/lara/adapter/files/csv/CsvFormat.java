package dev.lara.adapter.files.csv;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import dev.lara.adapter.Execution;
import dev.lara.adapter.files.cells.Body;
import dev.lara.adapter.files.cells.CellTable;
import dev.lara.adapter.files.cells.DecimalMark;
import dev.lara.adapter.files.cells.JsonValues;
import dev.lara.adapter.files.cells.Layout;
import dev.lara.adapter.files.cells.MissingValues;
import dev.lara.adapter.files.cells.Sheets;
import dev.lara.adapter.files.format.Batches;
import dev.lara.adapter.files.format.FileFormat;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.files.format.TextRecords;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Delimited text. NULL is an empty field, and empty text is a pair of quotes. */
public final class CsvFormat implements FileFormat {
  /** Also quotes what another program, with another idea of the dialect, would split or trim. */
  private static final QuoteStrategy QUOTING =
      new QuoteStrategy() {
        @Override
        public boolean quoteEmpty(int line, int field) {
          return true;
        }

        @Override
        public boolean quoteValue(int line, int field, String value) {
          return value.charAt(0) <= ' '
              || value.charAt(value.length() - 1) <= ' '
              || value.charAt(0) == '\uFEFF'
              || (field == 0 && (value.charAt(0) == '#' || value.charAt(0) == '%'))
              || value.equals(MissingValues.DUMPED_NULL)
              || value.indexOf(';') >= 0
              || value.indexOf('\t') >= 0;
        }
      };

  private static final int BRIEF_SAMPLE = 1000;

  private final char usualDelimiter;
  private final Layout.Kind kind;

  public CsvFormat(char usualDelimiter, Layout.Kind kind) {
    this.usualDelimiter = usualDelimiter;
    this.kind = kind;
  }

  @Override
  public FileTable open(Source source) throws IOException {
    CsvDialect dialect = Sniffer.detect(source, usualDelimiter, kind == Layout.Kind.LISTING);
    Body body =
        Sheets.body(
            source, () -> new CsvRows(source, dialect), new Layout(kind, dialect.separator()));
    long sample = source.options().sampleRows();
    if (source.intact().isEmpty() && sample > BRIEF_SAMPLE && PlainCsv.isLarge(source)) {
      // The rest of a plain file's sample is checked far more quickly than it is read.
      CellTable brief =
          CellTable.of(
              source.with(source.options().with(Setting.SAMPLE, Integer.toString(BRIEF_SAMPLE))),
              body);
      Optional<PlainCsv> plain = PlainCsv.of(source, dialect, body, brief);
      OptionalLong rows =
          plain.isPresent() ? plain.get().confirmTypes(sample) : OptionalLong.empty();
      if (rows.isPresent()) {
        return table(source, dialect, brief).with(rows.getAsLong(), plain.get().queryable());
      }
    }
    CellTable cells = CellTable.of(source, body);
    FileTable table = table(source, dialect, cells);
    return PlainCsv.of(source, dialect, body, cells)
        .map(plain -> table.with(table.rows(), plain.queryable()))
        .orElse(table);
  }

  private static FileTable table(Source source, CsvDialect dialect, CellTable cells) {
    List<Field> fields =
        IntStream.range(0, cells.header().columns().size())
            .mapToObj(
                i ->
                    new Field(
                        cells.place(i), cells.decimalMarks(i).get(0), cells.hasPercentages(i)))
            .toList();
    return cells.toFileTable(
        (copy, added, execution) -> {
          if (!dialect.quotes()) {
            throw source.unchangeable("without quotes it cannot hold every text");
          } else if (Respelling.isNeeded(dialect)) {
            throw source.unchangeable("Lara writes neither backslash escapes nor runs of blanks");
          }
          boolean windows = dialect.encoding().endsWith(source.path(), "\r\n");
          try (CsvWriter out = writer(dialect, windows, dialect.encoding().extend(source, copy))) {
            writeRows(
                source,
                dialect,
                fields,
                source.intact().isPresent() ? added : withoutEmptyRows(source, added),
                out);
          }
        });
  }

  @Override
  public Optional<TextRecords> records(Source source) throws IOException {
    return Optional.of(new CsvRecords(source, usualDelimiter, kind));
  }

  @Override
  public void write(Source target, Header header, BatchStream rows, Execution execution)
      throws IOException {
    CsvDialect dialect = CsvDialect.forWriting(target.options(), usualDelimiter);
    DecimalMark mark = DecimalMark.of(target.options()).orElse(DecimalMark.POINT);
    List<Field> fields =
        IntStream.range(0, header.columns().size())
            .mapToObj(i -> new Field(i, mark, false))
            .toList();
    try (CsvWriter out = writer(dialect, false, dialect.encoding().create(target.path()))) {
      out.writeRecord(header.names().stream().map(name -> safe(target, dialect, name)).toList());
      writeRows(target, dialect, fields, rows, out);
    }
  }

  /** In another program's file, an empty row is only a gap, and would not be read back. */
  private static BatchStream withoutEmptyRows(Source source, BatchStream rows) {
    return Batches.map(
        rows,
        batch -> {
          for (int row = 0; row < batch.rows(); row++) {
            if (batch.row(row).stream()
                .allMatch(value -> value == null || value.toString().isBlank())) {
              throw source.fault("it cannot hold a row in which every value is NULL or blank");
            }
          }
          return batch;
        });
  }

  /** Where a column stands in a record, and how it spells fractions. */
  private record Field(int place, DecimalMark mark, boolean percent) {
    String spell(Number number, String text) {
      return percent && Double.isFinite(number.doubleValue())
          ? mark.spell(new BigDecimal(text).movePointRight(2).toPlainString()) + "%"
          : mark.spell(text);
    }
  }

  private static CsvWriter writer(CsvDialect dialect, boolean windows, Writer text) {
    return CsvWriter.builder()
        .fieldSeparator(dialect.separator())
        .quoteCharacter(dialect.quote())
        .commentCharacter('\uFFFF')
        .quoteStrategy(QUOTING)
        .lineDelimiter(windows ? LineDelimiter.CRLF : LineDelimiter.LF)
        .build(text);
  }

  private static void writeRows(
      Source target, CsvDialect dialect, List<Field> fields, BatchStream rows, CsvWriter out)
      throws IOException {
    @Nullable String[] record = new String[fields.get(fields.size() - 1).place() + 1];
    Batches.forEachRow(
        rows,
        (batch, row) -> {
          for (int i = 0; i < fields.size(); i++) {
            Object value = batch.vector(i).get(row);
            String text = value == null ? null : JsonValues.text(value, batch.vector(i).type());
            if (value instanceof String own) {
              text = safe(target, dialect, own);
            } else if (text != null && value instanceof Number number) {
              text = fields.get(i).spell(number, text);
            }
            record[fields.get(i).place()] = text;
          }
          out.writeRecord(record);
        });
  }

  /** In another program's file an apostrophe would be read back as part of the text. */
  private static String safe(Source target, CsvDialect dialect, String text) {
    String escaped = Formulas.escape(text);
    if (dialect.escaped()) {
      return escaped;
    } else if (escaped.equals(text) || target.options().is(Setting.FORMULAS, "keep")) {
      return text;
    }
    throw target
        .fault("a spreadsheet would run " + Source.quote(text) + " as a formula")
        .withHint(
            target.set(Setting.FORMULAS)
                + " to escape, which puts an apostrophe before such text, or to keep");
  }
}
