package dev.lara.adapter.files.xlsx;

import dev.lara.adapter.files.format.ExpansionLimit;
import dev.lara.adapter.files.format.Source;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/** A workbook's archive: its sheets, and the texts and styles that they share. */
final class WorkbookParts implements Closeable {
  private static final int BYTES_OF_A_STRING = 48;

  /** A link from one part to another, which has the name {@code target} in the archive. */
  private record Link(String id, String type, String target) {}

  /** A sheet of cells, and the link to its part. */
  record Sheet(String name, boolean visible, String linkId) {}

  private final Source source;
  private final List<Sheet> sheets = new ArrayList<>();
  private final Styles styles = new Styles();
  private boolean from1904;
  private long textBytes;
  private final ZipFile zip;
  private final List<Link> links;
  private final List<String> texts = new ArrayList<>();
  private @Nullable PartXml unreadTexts;

  WorkbookParts(Source source) throws IOException, XMLStreamException {
    this.source = source;
    zip = new ZipFile(source.path().toFile());
    try {
      String workbook = target(linksFrom(""), "officeDocument").orElse("xl/workbook.xml");
      links = linksFrom(workbook);
      readSheets(
          open(entry(workbook).orElseThrow(() -> new IOException("it has no list of sheets"))));
      Optional<ZipEntry> styled = target(links, "styles").flatMap(this::entry);
      if (styled.isPresent()) {
        styles.read(open(styled.get()));
      }
      Optional<ZipEntry> shared = target(links, "sharedStrings").flatMap(this::entry);
      unreadTexts = shared.isPresent() ? open(shared.get()) : null;
    } catch (IOException | XMLStreamException | RuntimeException e) {
      zip.close();
      throw e;
    }
  }

  private PartXml open(ZipEntry part) throws IOException, XMLStreamException {
    long packed = Math.min(part.getCompressedSize(), Files.size(source.path()));
    return new PartXml(new ExpansionLimit(source, zip.getInputStream(part), () -> packed));
  }

  private void readSheets(PartXml xml) throws XMLStreamException {
    while (xml.nextIn("workbook")) {
      if (xml.is("workbookPr")) {
        from1904 |= xml.attribute("date1904").matches("1|true");
      } else if (xml.is("sheet")) {
        String linkId = xml.attribute("id");
        if (links.stream()
            .noneMatch(link -> link.id().equals(linkId) && link.type().endsWith("/chartsheet"))) {
          sheets.add(
              new Sheet(xml.attribute("name"), xml.attribute("state").matches("|visible"), linkId));
        }
      }
    }
    if (sheets.isEmpty()) {
      throw new XMLStreamException("it has no sheet of cells");
    }
  }

  List<Sheet> sheets() {
    return sheets;
  }

  Styles styles() {
    return styles;
  }

  /** Whether its days count from 1904, as those of early Macintosh workbooks do. */
  boolean countsFrom1904() {
    return from1904;
  }

  private List<Link> linksFrom(String part) throws IOException, XMLStreamException {
    String folder = part.substring(0, part.lastIndexOf('/') + 1);
    Optional<ZipEntry> entry = entry(folder + "_rels/" + part.substring(folder.length()) + ".rels");
    List<Link> found = new ArrayList<>();
    if (entry.isPresent()) {
      PartXml xml = open(entry.get());
      while (xml.find("Relationship", "Relationships")) {
        String target = xml.attribute("Target");
        found.add(
            new Link(
                xml.attribute("Id"),
                xml.attribute("Type"),
                target.startsWith("/") ? target.substring(1) : folder + target));
      }
    }
    return found;
  }

  private static Optional<String> target(List<Link> links, String type) {
    return links.stream()
        .filter(link -> link.type().endsWith("/" + type))
        .map(Link::target)
        .findFirst();
  }

  /** The names of parts ignore case. */
  private Optional<ZipEntry> entry(String name) {
    return zip.stream()
        .filter(part -> part.getName().equalsIgnoreCase(name))
        .findFirst()
        .map(ZipEntry.class::cast);
  }

  PartXml cells(Sheet sheet) throws IOException, XMLStreamException {
    return open(
        links.stream()
            .filter(link -> link.id().equals(sheet.linkId()))
            .findFirst()
            .flatMap(link -> entry(link.target()))
            .orElseThrow(() -> new IOException("the sheet " + sheet.name() + " is missing")));
  }

  /** Reads only as far as it must, since a look at the first rows needs only the first texts. */
  String sharedText(int index) throws XMLStreamException {
    while (texts.size() <= index) {
      if (unreadTexts == null || !unreadTexts.find("si", "sst")) {
        throw new XMLStreamException("there is no shared text " + index);
      }
      String text = unreadTexts.richText();
      texts.add(text);
      textBytes += BYTES_OF_A_STRING + text.length();
      if (textBytes > Runtime.getRuntime().maxMemory() / 2) {
        throw new LaraException(
            ErrorKind.LIMIT_EXCEEDED, source + " holds more text than fits in the Java heap");
      }
    }
    return texts.get(index);
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }
}
