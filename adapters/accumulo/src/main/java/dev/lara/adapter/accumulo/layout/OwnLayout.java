package dev.lara.adapter.accumulo.layout;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.keyvalue.encoding.ByteWriter;
import dev.lara.adapter.keyvalue.encoding.KeyEncoding;
import dev.lara.adapter.keyvalue.encoding.RowEncoding;
import dev.lara.adapter.keyvalue.scan.KeyRange;
import dev.lara.adapter.keyvalue.scan.Selection;
import dev.lara.adapter.scan.Domain;
import dev.lara.data.Batch;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.LongVector;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.nio.BufferUnderflowException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.accumulo.core.data.Key;
import org.apache.accumulo.core.data.Range;
import org.apache.hadoop.io.Text;

/**
 * A table that Lara made. The first key column is the row, and the others are the qualifier, so the
 * rows that share a first key never span two tablets. The value has the other columns, and any keys
 * that cannot be read back from their bytes. The row of a table without keys is a hidden number,
 * which can be read as one more column.
 *
 * @param combined whether the table has a combiner, for which its one value is spelt as text
 */
public record OwnLayout(Header header, boolean combined) implements Layout {
  public static final Text FAMILY = new Text("v");

  /** Starts each row and each qualifier. What describes the table lies before it. */
  private static final byte[] START = {1};

  private static final byte[] NOTHING = {};

  /** The row of a table without keys, which no other write uses. */
  public static byte[] address(long write, long number) {
    return new ByteWriter().put(START).putLong(write).putLong(number).toArray();
  }

  /** The key of the cell in such a row. */
  public static Key keyAt(byte[] address) {
    return key(address, START);
  }

  private static Key key(byte[] row, byte[] qualifier) {
    return new Key(row, FAMILY.copyBytes(), qualifier, NOTHING, Long.MAX_VALUE, false, false);
  }

  /** The key of the cell whose row has its key in these columns of a batch. */
  public static Key keyOf(Batch batch, List<Integer> columns, int row) {
    int first = Math.min(1, columns.size());
    ByteWriter out = new ByteWriter();
    KeyEncoding.write(batch, columns.subList(0, first), row, out.put(START));
    byte[] rowBytes = out.toArray();
    KeyEncoding.write(batch, columns.subList(first, columns.size()), row, out.clear().put(START));
    return key(rowBytes, out.toArray());
  }

  /** The first key columns, as far as they can be read back. */
  public List<Integer> readableKeys() {
    return order().stream()
        .takeWhile(key -> KeyReader.reads(header.columns().get(key).type()))
        .toList();
  }

  private List<Integer> valueColumns() {
    List<Integer> keys = readableKeys();
    return IntStream.range(0, header.columns().size())
        .boxed()
        .filter(column -> !keys.contains(column))
        .toList();
  }

  @Override
  public Part partOf(int column) {
    int position = readableKeys().indexOf(column);
    return position == 0 || column == header.columns().size()
        ? Part.ROW
        : position > 0 ? Part.QUALIFIER : Part.VALUE;
  }

  @Override
  public List<Integer> order() {
    return header.keyPositions();
  }

  @Override
  public boolean hasWideRows() {
    return header.keys().size() > 1;
  }

  @Override
  public Optional<ValueEncoding> encoding() {
    return combined ? Optional.of(ValueEncoding.STRING) : Optional.empty();
  }

  @Override
  public Encoder encoder(String table) {
    List<Integer> keys = order();
    List<Integer> values = valueColumns();
    ByteWriter out = new ByteWriter();
    return (batch, row) -> {
      Key key = keyOf(batch, keys, row);
      if (combined) {
        return new Cell(
            key,
            ValueEncoding.STRING.encode(Layout.valueOf(table, header, batch, values.get(0), row)));
      }
      RowEncoding.write(
          new Batch(batch.rows(), values.stream().map(batch::vector).toList()), row, out.clear());
      return new Cell(key, out.toArray());
    };
  }

  @Override
  public Decoder decoder(String table, List<Integer> columns) {
    List<DataType> types = header.types();
    List<Integer> keys = readableKeys();
    int[] keyTargets = keys.stream().mapToInt(columns::indexOf).toArray();
    int keysRead =
        IntStream.range(0, keyTargets.length).filter(i -> keyTargets[i] >= 0).max().orElse(-1) + 1;
    int firstRead = keysRead > 0 && keyTargets[0] < 0 ? 1 : 0;
    int address = columns.indexOf(types.size());
    KeyReader reader = new KeyReader();
    List<Integer> values = valueColumns();
    int[] valueTargets = values.stream().mapToInt(columns::indexOf).toArray();
    RowEncoding encoding = new RowEncoding(values.stream().map(types::get).toList(), valueTargets);
    boolean readsValue = Arrays.stream(valueTargets).anyMatch(target -> target >= 0);
    return (key, value, rows) -> {
      try {
        for (int i = firstRead; i < keysRead; i++) {
          if (i < 2) {
            reader.start(
                Cell.bytes(i == 0 ? key.getRowData() : key.getColumnQualifierData()), START.length);
          }
          reader.next(
              LongVector.holds(types.get(keys.get(i))),
              keyTargets[i] < 0 ? null : rows.column(keyTargets[i]));
        }
        if (address >= 0) {
          rows.column(address).append(key.getRowData().toArray());
        }
        if (readsValue && !combined) {
          encoding.read(value, 0, rows);
          return;
        } else if (readsValue) {
          ValueEncoding.STRING.append(value, rows.column(valueTargets[0]));
        }
        rows.endRow();
      } catch (BufferUnderflowException | IllegalArgumentException e) {
        throw new LaraException(
            ErrorKind.STORE_ERROR, "a key of table " + table + " is damaged", e);
      } catch (LaraException e) {
        throw e.withDetail("It lies in table " + table + ".");
      }
    };
  }

  @Override
  public Access access(Selection selection, double tableRows) {
    List<Integer> key = order();
    List<DataType> types = key.stream().map(header.types()::get).toList();
    Selection.Prefixes prefixes = selection.prefixes(key, tableRows);
    int width = prefixes.width();
    List<List<Object>> tuples = prefixes.tuples().toList();
    var next =
        width == key.size()
            ? Domain.ALL.ranges()
            : selection.ranges(key.get(width), Access.MOST_SEEKS / Math.max(1, tuples.size()));
    List<Range> ranges = new ArrayList<>();
    for (List<Object> tuple : tuples) {
      byte[] row = width == 0 ? START : KeyEncoding.tuple(START, tuple.subList(0, 1), types);
      byte[] prefix =
          width == 0
              ? START
              : KeyEncoding.tuple(START, tuple.subList(1, width), types.subList(1, key.size()));
      for (var values : next) {
        KeyRange bytes =
            width == key.size()
                ? KeyRange.startingWith(prefix)
                : KeyRange.of(prefix, values, types.get(width));
        byte[] end = requireNonNull(bytes.end());
        if (Arrays.compareUnsigned(bytes.start(), end) >= 0) {
          // No whole number lies between two neighbours.
          continue;
        }
        if (width == 0) {
          ranges.add(new Range(new Text(bytes.start()), true, new Text(end), false));
        } else if (Arrays.equals(bytes.start(), START) && end[0] != START[0]) {
          ranges.add(Range.exact(new Text(row)));
        } else {
          ranges.add(new Range(key(row, bytes.start()), true, key(row, end), false));
        }
      }
    }
    return new Access(ranges, List.of(), List.of(), Set.copyOf(key.subList(0, width)));
  }
}
