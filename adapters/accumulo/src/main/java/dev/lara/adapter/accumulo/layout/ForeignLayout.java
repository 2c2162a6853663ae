package dev.lara.adapter.accumulo.layout;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.adapter.keyvalue.foreign.ForeignValues;
import dev.lara.adapter.keyvalue.foreign.PlainValues;
import dev.lara.adapter.keyvalue.scan.Selection;
import dev.lara.adapter.scan.Domain;
import dev.lara.data.BytesVector;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.ValueText;
import dev.lara.data.VectorBuilder;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.accumulo.core.client.IteratorSetting;
import org.apache.accumulo.core.data.ByteSequence;
import org.apache.accumulo.core.data.Key;
import org.apache.accumulo.core.data.PartialKey;
import org.apache.accumulo.core.data.Range;
import org.apache.accumulo.core.security.ColumnVisibility;
import org.apache.hadoop.io.Text;
import org.jspecify.annotations.Nullable;

/**
 * A table that another program wrote. Its columns are the row, the family, the qualifier, perhaps
 * the visibility, and the value. All but the last are its key, and are spelt as text.
 */
public record ForeignLayout(Header header, ValueEncoding valueEncoding) implements Layout {
  private static final int FAMILY = 1;
  private static final int QUALIFIER = 2;
  private static final List<Part> KEY_PARTS =
      List.of(Part.ROW, Part.FAMILY, Part.QUALIFIER, Part.VISIBILITY);
  private static final List<PartialKey> PREFIXES =
      List.of(PartialKey.ROW, PartialKey.ROW_COLFAM, PartialKey.ROW_COLFAM_COLQUAL);

  /** A pattern tries its alternatives one after another. */
  private static final int MOST_ALTERNATIVES = 64;

  public boolean showsVisibility() {
    return header.keys().size() == KEY_PARTS.size();
  }

  private int valueColumn() {
    return header.columns().size() - 1;
  }

  private DataType type(int column) {
    return header.columns().get(column).type();
  }

  @Override
  public Part partOf(int column) {
    return column == valueColumn() ? Part.VALUE : KEY_PARTS.get(column);
  }

  /** Numbers that are spelt as text lie in another order than their own. */
  @Override
  public List<Integer> order() {
    return header.keyPositions().stream().takeWhile(key -> BytesVector.holds(type(key))).toList();
  }

  @Override
  public boolean hasWideRows() {
    return true;
  }

  @Override
  public Optional<ValueEncoding> encoding() {
    return Optional.of(valueEncoding);
  }

  @Override
  public Encoder encoder(String table) {
    return (batch, row) -> {
      byte[][] parts = {{}, {}, {}, {}};
      for (int column = 0; column < valueColumn(); column++) {
        parts[column] = ForeignValues.toBytes(requireNonNull(batch.vector(column).get(row)));
      }
      try {
        var unused = new ColumnVisibility(parts[3]);
      } catch (IllegalArgumentException e) {
        throw new LaraException(
            ErrorKind.BAD_VALUE,
            "\""
                + new String(parts[3], UTF_8)
                + "\" is no visibility for a cell of table "
                + table);
      }
      return new Cell(
          new Key(parts[0], parts[1], parts[2], parts[3], Long.MAX_VALUE, false, false),
          valueEncoding.encode(Layout.valueOf(table, header, batch, valueColumn(), row)));
    };
  }

  @Override
  public Decoder decoder(String table, List<Integer> columns) {
    Part[] parts = columns.stream().map(this::partOf).toArray(Part[]::new);
    return (key, value, rows) -> {
      for (int i = 0; i < parts.length; i++) {
        VectorBuilder out = rows.column(i);
        try {
          switch (parts[i]) {
            case ROW -> appendKey(key.getRowData(), out);
            case FAMILY -> appendKey(key.getColumnFamilyData(), out);
            case QUALIFIER -> appendKey(key.getColumnQualifierData(), out);
            case VISIBILITY -> appendKey(key.getColumnVisibilityData(), out);
            case VALUE -> valueEncoding.append(value, out);
          }
        } catch (LaraException e) {
          throw new LaraException(
                  ErrorKind.BAD_VALUE,
                  "the column \""
                      + header.names().get(columns.get(i))
                      + "\" of table "
                      + table
                      + " cannot be read as "
                      + out.type()
                      + ": "
                      + e.reason())
              .withDetail("It lies in the cell " + key.toStringNoTime() + ".");
        }
      }
      rows.endRow();
    };
  }

  /** Each value has one spelling, or two cells could have one key, and a look-up could miss one. */
  private static void appendKey(ByteSequence part, VectorBuilder out) {
    byte[] bytes = Cell.bytes(part);
    if (!PlainValues.append(bytes, out)) {
      Object value = ForeignValues.parse(bytes, out.type());
      if (value == null || !Arrays.equals(bytes, ForeignValues.toBytes(value))) {
        throw new LaraException(
            ErrorKind.BAD_VALUE,
            value == null ? "it is empty" : "as a key it must be spelt " + ValueText.format(value));
      }
      out.append(value);
    }
  }

  @Override
  public Access access(Selection selection, double tableRows) {
    List<Integer> key = List.of(0, FAMILY, QUALIFIER);
    Selection.Prefixes prefixes = selection.prefixes(key, tableRows);
    int width = prefixes.width();
    List<List<Object>> tuples = prefixes.tuples().toList();
    boolean seeks =
        width < key.size()
            && BytesVector.holds(type(width))
            && !allowed(selection, width).isPoints();
    var next =
        seeks
            ? selection.ranges(width, Access.MOST_SEEKS / Math.max(1, tuples.size()))
            : Domain.ALL.ranges();
    List<Range> ranges = new ArrayList<>();
    for (List<Object> tuple : tuples) {
      for (var values : next) {
        Key start = bound(tuple, values.low(), values.low() != null && !values.lowIncluded());
        Key end = bound(tuple, values.high(), values.high() == null || values.highIncluded());
        if (start == null || end == null || start.compareTo(end) < 0) {
          ranges.add(new Range(start, true, end, false));
        }
      }
    }
    Set<Integer> exact = new HashSet<>(key.subList(0, width));
    List<Text> families = List.of();
    List<IteratorSetting> filters = new ArrayList<>();
    for (int column : List.of(FAMILY, QUALIFIER, valueColumn())) {
      Domain domain = allowed(selection, column);
      // A value of another type has many spellings.
      boolean isSpelt = column != valueColumn() || BytesVector.holds(type(column));
      if (column >= width
          && isSpelt
          && domain.isPoints()
          && domain.ranges().size() <= MOST_ALTERNATIVES) {
        Stream<byte[]> listed =
            domain.ranges().stream()
                .map(point -> ForeignValues.toBytes(requireNonNull(point.low())));
        if (column == FAMILY) {
          families = listed.map(Text::new).toList();
        } else {
          filters.add(
              Filters.matching(partOf(column), listed.map(Filters::literal).collect(joining("|"))));
        }
        exact.add(column);
      }
    }
    return new Access(ranges, families, filters, exact);
  }

  private static Domain allowed(Selection selection, int column) {
    return selection.filter().domains().getOrDefault(column, Domain.ALL);
  }

  /**
   * The first key that starts with a prefix and perhaps one more value, or else the first after all
   * of those. It is null if there is nothing to start with.
   */
  private static @Nullable Key bound(List<Object> prefix, @Nullable Object more, boolean after) {
    List<Text> parts =
        Stream.concat(prefix.stream(), Stream.ofNullable(more))
            .map(value -> new Text(ForeignValues.toBytes(value)))
            .toList();
    if (parts.isEmpty()) {
      return null;
    }
    Key first =
        new Key(
            parts.get(0),
            parts.size() > FAMILY ? parts.get(FAMILY) : new Text(),
            parts.size() > QUALIFIER ? parts.get(QUALIFIER) : new Text());
    return after ? first.followingKey(PREFIXES.get(parts.size() - 1)) : first;
  }
}
