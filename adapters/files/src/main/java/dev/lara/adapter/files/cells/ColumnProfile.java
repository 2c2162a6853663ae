package dev.lara.adapter.files.cells;

import dev.lara.adapter.files.format.Inference;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.data.DataType;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Watches a column's cells go by, and keeps the types and spellings that fit all of them. */
final class ColumnProfile {
  private static final int RECENT_CELLS = 1 << 13;
  private static final int LONGEST_RECENT = 32;

  private final List<DecimalMark> marks;
  private final NumberProfile[] numbers;
  private final DateProfile dates;
  private final VersionProfile versions = new VersionProfile();
  private final OrderProfile order = new OrderProfile();
  private final boolean readsMarkers;
  private @Nullable DataType earlierType;

  /** The first cell that left text as the only type. */
  private @Nullable String spoiler;

  private char[][] recent = {};
  private boolean empty = true;
  private boolean marked;
  private boolean booleans = true;
  private boolean times = true;
  private boolean durations = true;
  private boolean calledText;
  private boolean calledValue;
  private boolean quotedEmpty;
  private boolean unquoted;

  /**
   * @param readsMarkers whether cells such as NA are missing values, unless the column is text
   * @param earlierType what the column was before another program changed the file, or null
   */
  ColumnProfile(
      List<DecimalMark> marks,
      List<DateReader> dates,
      boolean readsMarkers,
      @Nullable DataType earlierType) {
    this.marks = marks;
    this.numbers = marks.stream().map(NumberProfile::new).toArray(NumberProfile[]::new);
    this.dates = new DateProfile(dates);
    this.readsMarkers = readsMarkers;
    this.earlierType = earlierType;
  }

  void add(Cell cell) {
    String text = cell.trimmed();
    if (text.isEmpty()) {
      quotedEmpty |= cell.mark() == Cell.Mark.QUOTED;
      return;
    } else if (readsMarkers && MissingValues.isMarker(text)) {
      marked = true;
      return;
    }
    empty = false;
    order.add(text);
    if (earlierType != null && !ColumnReader.fitsPlainly(cell, earlierType)) {
      earlierType = null;
    }
    if (spoiler != null) {
      return;
    }
    unquoted |= cell.mark() == Cell.Mark.BARE;
    calledText |= cell.mark() == Cell.Mark.TEXT;
    calledValue |= cell.mark() == Cell.Mark.VALUE;
    booleans = booleans && Values.isBoolean(text);
    // 3:15 is as likely a score or a verse.
    times =
        times
            && cell.mark() != Cell.Mark.DURATION
            && text.length() > "3:15".length()
            && DateReader.timeOfDay(text) != null;
    durations = durations && Durations.read(text) != null;
    boolean numeric = false;
    for (NumberProfile profile : numbers) {
      profile.add(cell, text);
      numeric |= profile.fits();
    }
    versions.add(text);
    dates.add(text);
    if (!(numeric || booleans || times || durations) && dates.type().equals(DataType.VARCHAR)) {
      spoiler = text;
    }
  }

  /** Whether adding a cell with these characters could not change the column's type. */
  boolean covers(char[] text, int start, int end) {
    if (earlierType == null && !empty && (spoiler != null || coversPlainly(text, start, end))) {
      return true;
    }
    // Dates, markers and amounts repeat, and the second sight of one tells nothing new.
    int hash = 0;
    for (int at = start; at < end; at++) {
      hash = 31 * hash + text[at];
    }
    recent = recent.length == 0 ? new char[RECENT_CELLS][] : recent;
    int slot = hash & (RECENT_CELLS - 1);
    char[] earlier = recent[slot];
    if (earlier != null && Arrays.equals(earlier, 0, earlier.length, text, start, end)) {
      return true;
    }
    if (end - start <= LONGEST_RECENT) {
      recent[slot] = Arrays.copyOfRange(text, start, end);
    }
    return false;
  }

  private boolean coversPlainly(char[] text, int start, int end) {
    int scale = PlainSpelling.scale(text, start, end);
    if (scale < 0) {
      return dates.covers(text, start, end);
    }
    int digits = PlainSpelling.significantDigits(text, start, end);
    boolean covered = false;
    for (NumberProfile profile : numbers) {
      if (profile.covers(digits, scale)) {
        covered = true;
      } else if (profile.fits()) {
        return false;
      }
    }
    return covered;
  }

  /** Whether nothing at all stands in the column. */
  boolean isBlank() {
    return empty && !marked;
  }

  List<DecimalMark> marks() {
    return marks.stream().filter(mark -> numbers(mark).fits()).toList();
  }

  List<DateReader> dates() {
    return dates.readers();
  }

  NumberProfile numbers(DecimalMark mark) {
    return numbers[marks.indexOf(mark)];
  }

  private boolean hasUnit() {
    return !unit().isEmpty();
  }

  private String unit() {
    return marks().stream().map(mark -> numbers(mark).unit()).findFirst().orElse("");
  }

  /** The narrowest type that holds every cell, when numbers have one of these marks. */
  DataType type(String name, List<DecimalMark> chosen) {
    if (earlierType != null) {
      return earlierType;
    } else if (empty || spoiler != null) {
      return DataType.VARCHAR;
    }
    // A few numbers stored as text do not spoil a column of numbers, but text stays text.
    if (calledValue || !calledText || hasUnit()) {
      if (booleans) {
        return DataType.BOOLEAN;
      } else if (!calledValue && versions.holdsVersions(name)) {
        return DataType.VARCHAR;
      } else if (!marks().isEmpty()) {
        List<DataType> types =
            chosen.stream().map(mark -> numbers(mark).type()).distinct().toList();
        return types.size() == 1 ? types.get(0) : DataType.DOUBLE;
      }
    }
    if (dates.hasShortYears() && name.toLowerCase(Locale.ROOT).contains("version")) {
      return DataType.VARCHAR;
    }
    return times ? DataType.TIME : durations ? DataType.INTERVAL : dates.type();
  }

  /**
   * @param unusualMark whether the column's decimal mark is one that its delimiter speaks against
   */
  Inference inference(Source source, String name, DataType type, boolean unusualMark) {
    if (!type.equals(DataType.VARCHAR)) {
      boolean interpreted =
          marked
              || (quotedEmpty && unquoted)
              || type.equals(DataType.INTERVAL)
              || dates.hasShortYears()
              || (type.kind().isNumeric() && (unusualMark || hasUnit()));
      return new Inference(false, interpreted, unit(), Optional.empty());
    }
    boolean doubtful = earlierType == null && order.sortsOtherwise();
    return new Inference(
        empty, false, "", doubtful ? Optional.of(orderDoubt(source, name)) : Optional.empty());
  }

  private Inference.OrderDoubt orderDoubt(Source source, String name) {
    if (spoiler == null) {
      return Inference.OrderDoubt.of(
          source,
          name,
          calledText ? "the file stores its values as text" : "its values may be versions or codes",
          "if they are numbers, cast them, or "
              + source.setType(name)
              + " to a type such as double");
    }
    return Inference.OrderDoubt.of(
        source,
        name,
        "it holds " + Source.quote(spoiler),
        "if that stands for a missing value, "
            + source.set(Setting.NULLS)
            + " to it"
            + (order.hasDates() ? "; if it is a date, set dates to dmy, mdy or ymd" : ""));
  }
}
