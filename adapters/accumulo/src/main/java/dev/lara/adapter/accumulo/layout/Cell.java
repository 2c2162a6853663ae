package dev.lara.adapter.accumulo.layout;

import java.util.Map;
import org.apache.accumulo.core.data.ByteSequence;
import org.apache.accumulo.core.data.Key;
import org.apache.accumulo.core.data.Value;

/** An entry of an Accumulo table. */
@SuppressWarnings("ArrayRecordComponent") // Cells are never compared as a whole.
public record Cell(Key key, byte[] value) {
  public static Cell of(Map.Entry<Key, Value> entry) {
    return new Cell(entry.getKey(), entry.getValue().get());
  }

  /** The bytes of a part of a key, which the caller must not change. */
  public static byte[] bytes(ByteSequence part) {
    byte[] backing = part.isBackedByArray() ? part.getBackingArray() : part.toArray();
    return backing.length == part.length() ? backing : part.toArray();
  }
}
