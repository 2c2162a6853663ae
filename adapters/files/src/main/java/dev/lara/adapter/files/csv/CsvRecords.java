package dev.lara.adapter.files.csv;

import dev.lara.adapter.files.cells.Body;
import dev.lara.adapter.files.cells.CellRows;
import dev.lara.adapter.files.cells.CellTable;
import dev.lara.adapter.files.cells.Layout;
import dev.lara.adapter.files.cells.Sheets;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.files.format.TextEncoding;
import dev.lara.adapter.files.format.TextRecords;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The records of a delimited file, split into fields that keep their quotes and blanks. */
final class CsvRecords implements TextRecords {
  private final CsvDialect dialect;
  private final Body body;
  private final CellTable cells;

  CsvRecords(Source source, char usualDelimiter, Layout.Kind kind) throws IOException {
    CsvDialect found = Sniffer.detect(source, usualDelimiter, kind == Layout.Kind.LISTING);
    this.dialect = found;
    this.body =
        Sheets.body(source, () -> new CsvRows(source, found), new Layout(kind, found.separator()));
    this.cells = CellTable.of(source, body);
  }

  @Override
  public TextEncoding encoding() {
    return dialect.encoding();
  }

  @Override
  public CellRows rows() throws IOException {
    return body.rows().open();
  }

  @Override
  public boolean isComplete(String lines) {
    return lines.indexOf(dialect.quote()) < 0 || !fields(lines).isEmpty();
  }

  @Override
  public String patch(String record, String fresh, List<Integer> columns) {
    List<String> fields = fields(record);
    List<String> values = fields(fresh);
    for (int column : columns) {
      int place = cells.place(column);
      while (fields.size() <= place) {
        fields.add("");
      }
      fields.set(place, values.get(place));
    }
    return String.join(String.valueOf(dialect.separator()), fields);
  }

  /** Gives none if the text ends inside quotes. A quote counts only if it opens its field. */
  private List<String> fields(String text) {
    List<String> fields = new ArrayList<>();
    int start = 0;
    boolean quotedField = false;
    boolean inQuotes = false;
    for (int at = 0; at < text.length(); at++) {
      if (text.charAt(at) == dialect.quote()) {
        quotedField = quotedField || text.substring(start, at).isBlank();
        inQuotes = quotedField && !inQuotes;
      } else if (text.charAt(at) == dialect.separator() && !inQuotes) {
        fields.add(text.substring(start, at));
        start = at + 1;
        quotedField = false;
      }
    }
    fields.add(text.substring(start));
    return inQuotes ? List.of() : fields;
  }
}
