package dev.lara.cli;

import static java.util.stream.Collectors.joining;

import dev.lara.data.Batch;
import dev.lara.data.Header;
import dev.lara.data.Vector;
import java.io.IOException;
import java.io.Writer;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import org.jline.utils.WCWidth;

/**
 * Aligned columns, measured in the cells that a terminal gives each character. It aligns a page at
 * a time, so a long result streams, and repeats the header if a later page needs wider columns.
 */
final class TablePrinter implements Printer {
  private static final int PAGE_ROWS = 2000;
  private static final Set<List<String>> DOCUMENTS =
      Set.of(List.of("plan"), List.of("create_statement"));

  private final Header header;
  private final ZoneId zone;
  private final Writer out;
  private final int[] widths;
  private final List<List<String>> page = new ArrayList<>();
  private boolean headerDue = true;

  TablePrinter(Header header, ZoneId zone, Writer out) {
    this.header = header;
    this.zone = zone;
    this.out = out;
    this.widths = header.names().stream().mapToInt(name -> width(visible(name))).toArray();
  }

  @Override
  public void print(Batch batch) throws IOException {
    for (int row = 0; row < batch.rows(); row++) {
      List<String> cells = new ArrayList<>();
      for (Vector vector : batch.vectors()) {
        cells.add(Objects.requireNonNullElse(Printer.text(vector, row, zone), "NULL"));
      }
      page.add(cells);
      if (page.size() == PAGE_ROWS) {
        printPage();
      }
    }
  }

  @Override
  public void finish() throws IOException {
    // A plan or a definition is a document, which may go on to a file as it is.
    if (headerDue && page.size() == 1 && DOCUMENTS.contains(header.names())) {
      out.write(page.get(0).get(0).stripTrailing() + "\n");
    } else {
      printPage();
    }
  }

  private void printPage() throws IOException {
    for (List<String> cells : page) {
      cells.replaceAll(TablePrinter::visible);
      for (int i = 0; i < widths.length; i++) {
        int width = width(cells.get(i));
        headerDue |= width > widths[i];
        widths[i] = Math.max(widths[i], width);
      }
    }
    if (headerDue) {
      printLine(header.names().stream().map(TablePrinter::visible).toList());
      out.write(
          Arrays.stream(widths)
              .mapToObj(width -> "-".repeat(width + 2))
              .collect(joining("+", "", "\n")));
      headerDue = false;
    }
    for (List<String> cells : page) {
      printLine(cells);
    }
    page.clear();
  }

  private void printLine(List<String> cells) throws IOException {
    StringJoiner line = new StringJoiner(" | ", " ", "\n");
    for (int i = 0; i < widths.length; i++) {
      String cell = cells.get(i);
      String padding = " ".repeat(widths[i] - width(cell));
      if (header.columns().get(i).type().kind().isNumeric()) {
        line.add(padding + cell);
      } else {
        line.add(i == widths.length - 1 ? cell : cell + padding);
      }
    }
    out.write(line.toString());
  }

  /** Control characters would break the row, or give the terminal orders. */
  private static String visible(String text) {
    StringBuilder shown = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      switch (c) {
        case '\n' -> shown.append("\\n");
        case '\r' -> shown.append("\\r");
        case '\t' -> shown.append("\\t");
        default ->
            shown.append(
                Character.isISOControl(c) ? "\\x" + HexFormat.of().toHexDigits((byte) c) : c);
      }
    }
    return shown.toString();
  }

  private static int width(String text) {
    return text.codePoints().map(point -> Math.max(0, WCWidth.wcwidth(point))).sum();
  }
}
