package dev.lara.adapter.files.cells;

import dev.lara.data.DataType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Keeps the orders of day, month and year that fit all cells of a column. */
final class DateProfile {
  private final List<DateReader> readers;

  /** The different first and last numbers of dates such as 14/03/26. */
  private final Set<String> firsts = new HashSet<>();

  private final Set<String> lasts = new HashSet<>();
  private boolean timed;
  private boolean withOffset;
  private boolean withoutOffset;

  DateProfile(List<DateReader> readers) {
    this.readers = new ArrayList<>(readers);
  }

  void add(String text) {
    for (int i = readers.size() - 1; i >= 0; i--) {
      DateReader.Moment moment = readers.get(i).read(text);
      if (moment == null) {
        readers.remove(i);
        continue;
      }
      timed |= moment.timed();
      withOffset |= moment.offset() != null;
      withoutOffset |= moment.offset() == null;
      if (DateReader.startsWithYear(text)) {
        return;
      }
    }
    List<String> fields = readers.isEmpty() ? List.of() : DateReader.shortFields(text);
    if (!fields.isEmpty()) {
      firsts.add(fields.get(0));
      lasts.add(fields.get(2));
    }
  }

  /** Days vary more than years do, which rules out that the year comes first. */
  List<DateReader> readers() {
    return readers.size() > 1 && firsts.size() > 2 * lasts.size()
        ? readers.stream().filter(reader -> reader.order() != DateOrder.YMD).toList()
        : List.copyOf(readers);
  }

  /** Whether some cell has a year of two digits, and no month's name to show that it is a date. */
  boolean hasShortYears() {
    return !firsts.isEmpty() && !readers.isEmpty() && !readers.get(0).stated();
  }

  /** Whether adding this cell would change nothing. */
  boolean covers(char[] text, int start, int end) {
    int zone = PlainSpelling.utcStart(text, start, end);
    return (zone == end ? withoutOffset : withOffset)
        && (PlainSpelling.isDate(text, start, end)
            || (timed && PlainSpelling.isTimestamp(text, start, zone)));
  }

  DataType type() {
    if (readers.isEmpty() || (withOffset && withoutOffset)) {
      return DataType.VARCHAR;
    }
    return withOffset ? DataType.TIMESTAMPTZ : timed ? DataType.TIMESTAMP : DataType.DATE;
  }
}
