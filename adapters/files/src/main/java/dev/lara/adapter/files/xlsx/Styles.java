package dev.lara.adapter.files.xlsx;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/** The number format of each style that a cell can have. */
final class Styles {
  /** A number format, with its pattern if the workbook gives one. */
  record Format(NumberStyle style, @Nullable String pattern) {}

  private static final Format GENERAL = new Format(NumberStyle.NUMBER, null);

  private final List<Format> formats = new ArrayList<>();

  /** Conditional formats have number formats too, under ids that may repeat those of the cells. */
  void read(PartXml xml) throws XMLStreamException {
    Map<Integer, String> patterns = new HashMap<>();
    Map<Integer, Format> byId = new HashMap<>();
    while (xml.nextIn("styleSheet")) {
      if (xml.is("numFmts")) {
        while (xml.find("numFmt", "numFmts")) {
          patterns.put(id(xml), xml.attribute("formatCode"));
        }
      } else if (xml.is("cellXfs")) {
        while (xml.find("xf", "cellXfs")) {
          formats.add(
              byId.computeIfAbsent(
                  id(xml),
                  id -> new Format(NumberStyle.of(id, patterns.get(id)), patterns.get(id))));
        }
      }
    }
  }

  private static int id(PartXml xml) {
    return xml.attribute("numFmtId").isEmpty() ? 0 : Integer.parseInt(xml.attribute("numFmtId"));
  }

  /** For a cell's attribute {@code s}. */
  Format format(String style) {
    int index = style.isEmpty() ? 0 : Integer.parseInt(style);
    return index < formats.size() ? formats.get(index) : GENERAL;
  }
}
