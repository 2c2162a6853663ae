package dev.lara.cli;

import dev.lara.data.Batch;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.data.Vector;
import dev.lara.jdbc.JdbcValues;
import java.io.IOException;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** Prints one result as its batches come, and ends each call at the end of a line. */
interface Printer {
  void print(Batch batch) throws IOException;

  void finish() throws IOException;

  /** A value as text, or null. */
  static @Nullable String text(Vector vector, int row, ZoneId zone) {
    Object value = vector.get(row);
    return value == null ? null : text(value, vector.type(), zone);
  }

  static String text(Object value, DataType type, ZoneId zone) {
    return hasZone(type) ? ValueText.format(value, zone) : JdbcValues.text(value, type);
  }

  private static boolean hasZone(DataType type) {
    DataType element = type.element();
    return element == null ? type.kind() == TypeKind.TIMESTAMPTZ : hasZone(element);
  }
}
