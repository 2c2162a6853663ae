package dev.lara.adapter.keyvalue.encoding;

import dev.lara.adapter.Table;
import dev.lara.data.BatchBuilder;
import dev.lara.data.DataType;
import java.util.List;
import java.util.function.Supplier;

/** Turns stored entries into rows with some of a table's columns. */
public final class EntryDecoder {
  private final RowEncoding encoding;
  private final int keyStart;
  private final int valueStart;

  /** The position of the {@link RowAddress} among the wanted columns, or -1. */
  private final int address;

  /** Prepares to read these ascending columns, past so many bytes of each key and value. */
  public EntryDecoder(Table table, List<Integer> columns, int keyStart, int valueStart) {
    List<DataType> types = table.header().types();
    int stored = types.size() - (table.handle() instanceof RowAddress ? 1 : 0);
    this.address = columns.indexOf(stored);
    this.encoding =
        new RowEncoding(
            types.subList(0, stored), address < 0 ? columns : columns.subList(0, address));
    this.keyStart = keyStart;
    this.valueStart = valueStart;
  }

  /** Adds a row. The key is asked for only if the address is wanted. */
  public void read(Supplier<byte[]> key, byte[] value, int length, BatchBuilder rows) {
    if (address >= 0) {
      byte[] bytes = key.get();
      rows.column(address).appendBytes(bytes, keyStart, bytes.length - keyStart);
    }
    encoding.read(value, valueStart, length, rows);
  }
}
