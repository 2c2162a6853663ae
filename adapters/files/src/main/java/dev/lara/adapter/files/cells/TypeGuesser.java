package dev.lara.adapter.files.cells;

import dev.lara.adapter.files.format.Inference;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Decides the columns of a file that does not state them, from a sample of its rows. */
final class TypeGuesser {
  /** After this many rows, only cells that could change a type are looked at closely. */
  private static final int ROWS_STUDIED = 2000;

  private static final int ROWS_KEPT = 200;

  private final Source source;
  private final Body body;
  private final List<DecimalMark> marks;
  private final List<DateReader> dates;
  private final List<ColumnProfile> profiles = new ArrayList<>();
  private long rows;
  private boolean whole;
  private final List<CellRow> first = new ArrayList<>();
  private final Map<Integer, Inference> inferences = new HashMap<>();

  private TypeGuesser(Source source, Body body) {
    this.source = source;
    this.body = body;
    this.marks = DecimalMark.of(source.options()).map(List::of).orElse(body.marks());
    this.dates = DateReader.candidates(source.options());
  }

  static TypeGuesser sample(Source source, Body body) throws IOException {
    TypeGuesser guesser = new TypeGuesser(source, body);
    guesser.widen(body.names().size());
    long wanted = source.options().sampleRows();
    try (CellRows reader = body.rows().open()) {
      CellRow row = reader.next();
      for (; row != null && guesser.rows < wanted; row = reader.next()) {
        guesser.add(row);
        if (guesser.rows == ROWS_STUDIED) {
          reader.skip(guesser::covers);
        }
      }
      guesser.whole = row == null;
    }
    return guesser;
  }

  private boolean covers(int place, char[] text, int start, int end) {
    return place < profiles.size() && profiles.get(place).covers(text, start, end);
  }

  private void add(CellRow row) {
    if (rows++ < ROWS_KEPT) {
      first.add(row);
    }
    widen(row.cells().size());
    for (int place = 0; place < row.cells().size(); place++) {
      Cell cell = row.cell(place);
      if (cell.mark() != Cell.Mark.SKIPPED) {
        profiles.get(place).add(cell);
      }
    }
  }

  private void widen(int columns) {
    while (profiles.size() < columns) {
      profiles.add(
          new ColumnProfile(marks, dates, readsMarkers(), earlierType(name(profiles.size()))));
    }
  }

  /** The catalog's own list of markers replaces the usual ones. */
  private boolean readsMarkers() {
    return source.options().text(Setting.NULLS).isEmpty();
  }

  private @Nullable DataType earlierType(String name) {
    Source.Written written = source.written();
    int position = written == null ? -1 : written.header().indexOf(name);
    return written == null || position < 0 ? null : written.header().types().get(position);
  }

  private String name(int place) {
    return place < body.names().size() ? body.names().get(place) : "";
  }

  /** The number of rows, or twice the sample's if there are more. */
  long rows() {
    return whole ? rows : rows * 2;
  }

  boolean sawAll() {
    return whole;
  }

  /** The first few rows, with all their cells. */
  List<CellRow> firstRows() {
    return first;
  }

  /** By position, for the {@link #columns} that have been made. */
  Map<Integer, Inference> inferences() {
    return inferences;
  }

  List<ColumnReader> columns() {
    // One program wrote all columns, so one that can be read only one way speaks for the others.
    List<DecimalMark> provenMarks = proven(ColumnProfile::marks);
    List<DateReader> provenDates = proven(ColumnProfile::dates);
    Set<String> taken = new HashSet<>();
    List<ColumnReader> columns = new ArrayList<>();
    for (int place = 0; place < profiles.size(); place++) {
      ColumnProfile profile = profiles.get(place);
      if (name(place).isEmpty() && profile.isBlank()) {
        continue;
      }
      String name = unique(name(place).isEmpty() ? "column" + (place + 1) : name(place), taken);
      List<DecimalMark> ownMarks = marksOf(profile, provenMarks);
      Optional<DataType> declared = source.declaredType(name);
      DataType type = declared.orElse(profile.type(name, ownMarks));
      if (declared.isEmpty()) {
        boolean unusualMark = body.commasSeparate() && ownMarks.get(0) == DecimalMark.COMMA;
        inferences.put(columns.size(), profile.inference(source, name, type, unusualMark));
      }
      columns.add(
          new ColumnReader(
              new Column(name, type, !body.keys().contains(name)),
              place,
              ownMarks,
              narrow(profile.dates(), provenDates, dates),
              declared.isEmpty() && !whole,
              readsMarkers(),
              profile.numbers(ownMarks.get(0)).unit()));
    }
    return List.copyOf(columns);
  }

  /** The marks that a column is read with. If there are two, a cell on which they differ asks. */
  private List<DecimalMark> marksOf(ColumnProfile profile, List<DecimalMark> proven) {
    List<DecimalMark> fitting = narrow(profile.marks(), proven, marks);
    NumberProfile likely = profile.numbers(marks.get(0));
    if (!body.commasSeparate() || marks.size() == 1) {
      boolean open = likely.hasThousands() || likely.isUneven();
      return fitting.size() > 1 && !open ? List.of(marks.get(0)) : fitting;
    } else if (profile.marks().size() == 1) {
      return fitting;
    }
    // Between commas, "1,2" may be a list, so it casts doubt on other columns but does not decide.
    return fitting.equals(List.of(DecimalMark.COMMA)) || (fitting.size() > 1 && likely.isUneven())
        ? marks
        : List.of(DecimalMark.POINT);
  }

  private <T> List<T> proven(Function<ColumnProfile, List<T>> fitting) {
    return profiles.stream()
        .map(fitting)
        .filter(spellings -> spellings.size() == 1)
        .map(spellings -> spellings.get(0))
        .distinct()
        .toList();
  }

  private static <T> List<T> narrow(List<T> fitting, List<T> proven, List<T> all) {
    if (fitting.size() == 1) {
      return fitting;
    }
    List<T> open = fitting.isEmpty() ? all : fitting;
    return proven.size() == 1 && open.containsAll(proven) ? proven : open;
  }

  private String unique(String name, Set<String> taken) {
    String unique = name;
    for (int copy = 2;
        taken.contains(unique) || (copy > 2 && body.names().contains(unique));
        copy++) {
      unique = name + "_" + copy;
    }
    taken.add(unique);
    return unique;
  }
}
