package dev.lara.adapter.files.cells;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.scan.Restriction;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Interval;
import dev.lara.data.LongVector;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueOrder;
import dev.lara.data.ValueText;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.time.LocalTime;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Reads the cells of one column as values of its type. A cell that does not fit is an error.
 *
 * @param place the column's position among a row's cells
 * @param marks the decimal marks that it may have. A cell on which they disagree is an error
 * @param dates likewise, the orders that its dates may have
 * @param guessed whether the type comes from a sample of the rows, so that later ones may differ
 * @param readsMarkers whether cells such as NA are missing values, unless the column is text
 * @param unit the currency or percent sign that its numbers may have, or empty text
 */
record ColumnReader(
    Column column,
    int place,
    List<DecimalMark> marks,
    List<DateReader> dates,
    boolean guessed,
    boolean readsMarkers,
    String unit) {

  /** A column whose cells are spelt as Lara writes them. */
  static ColumnReader plain(Column column, int place, DecimalMark mark) {
    return new ColumnReader(column, place, List.of(mark), List.of(), false, false, "");
  }

  /** The same cells as a wider type, or as text. */
  ColumnReader as(DataType type) {
    return new ColumnReader(
        new Column(column.name(), type), place, marks, dates, guessed, readsMarkers, unit);
  }

  static boolean fitsPlainly(Cell cell, DataType type) {
    return plain(new Column("", type), 0, DecimalMark.POINT).convert(cell, DecimalMark.POINT, null)
        != null;
  }

  @Nullable Object read(Source source, CellRow row) {
    Cell cell = row.cell(place);
    TypeKind kind = column.type().kind();
    if (cell.isNull() || (kind != TypeKind.VARCHAR && cell.isBlank())) {
      return null;
    } else if (kind == TypeKind.VARCHAR) {
      return readsMarkers
              && cell.mark() == Cell.Mark.BARE
              && cell.text().equals(MissingValues.DUMPED_NULL)
          ? null
          : cell.text();
    }
    Object value = convert(cell, marks.get(0), dates.isEmpty() ? null : dates.get(0));
    if (kind.isNumeric() && marks.size() > 1) {
      value = agree(source, row, value, convert(cell, marks.get(1), null), Setting.DECIMAL);
    } else if (isDated(kind) && !DateReader.startsWithYear(cell.text())) {
      for (int i = 1; i < dates.size(); i++) {
        value = agree(source, row, value, convert(cell, marks.get(0), dates.get(i)), Setting.DATES);
      }
    }
    if (value == null && !(readsMarkers && MissingValues.isMarker(cell.trimmed()))) {
      throw misfit(source, row);
    }
    return value;
  }

  private static boolean isDated(TypeKind kind) {
    return kind == TypeKind.DATE || kind == TypeKind.TIMESTAMP || kind == TypeKind.TIMESTAMPTZ;
  }

  private @Nullable Object agree(
      Source source, CellRow row, @Nullable Object one, @Nullable Object other, Setting setting) {
    if (one == null || other == null || ValueOrder.compare(one, other) == 0) {
      return one == null ? other : one;
    }
    String choices = setting == Setting.DATES ? orders() : "\".\" or \",\"";
    throw source.fault(
        row.line(),
        "%s is ambiguous: it could be %s or %s; %s to %s"
            .formatted(
                describe(row),
                ValueText.format(one),
                ValueText.format(other),
                source.set(setting),
                choices));
  }

  private String orders() {
    return dates.stream()
        .map(reader -> reader.order().name().toLowerCase(Locale.ROOT))
        .collect(joining(" or "));
  }

  private LaraException misfit(Source source, CellRow row) {
    String origin = guessed ? ", the type of the rows that were sampled" : "";
    return source
        .fault(row.line(), describe(row) + " is not a valid " + column.type() + origin)
        .withHint(
            source.setType(column.name())
                + " to a type that holds it"
                + (guessed ? ", or set sample to all" : "")
                + "; if it stands for NULL, name it under nulls");
  }

  private String describe(CellRow row) {
    return Source.quote(row.cell(place).text()) + " in column \"" + column.name() + "\"";
  }

  /** The value, or null if the cell is none of the type. */
  private @Nullable Object convert(Cell cell, DecimalMark mark, @Nullable DateReader reader) {
    DataType type = column.type();
    try {
      return switch (type.kind()) {
        case VARCHAR -> cell.text();
        case SMALLINT, INTEGER, BIGINT, DECIMAL, REAL, DOUBLE ->
            number(cell.trimmed(), cell.mark() == Cell.Mark.VALUE ? DecimalMark.POINT : mark);
        case DATE, TIMESTAMP, TIMESTAMPTZ -> moment(cell.trimmed(), reader);
        case TIME -> {
          LocalTime time = DateReader.timeOfDay(cell.trimmed());
          yield time != null ? time : ValueText.parse(cell.text(), type);
        }
        case INTERVAL -> {
          Interval span = Durations.read(cell.trimmed());
          yield span != null || guessed ? span : ValueText.parse(cell.text(), type);
        }
        case ARRAY -> JsonValues.parse(cell.text(), type);
        default -> ValueText.parse(cell.text(), type);
      };
    } catch (LaraException | NumberFormatException | ArithmeticException e) {
      return null;
    }
  }

  private @Nullable Object number(String text, DecimalMark mark) {
    DataType type = column.type();
    String plain = mark.plain(text);
    if (plain == null && !unit.isEmpty()) {
      Amount amount = Amount.parse(text);
      plain = amount != null && amount.unit().equals(unit) ? amount.plain(mark) : null;
    } else if (guessed && unit.equals(Amount.PERCENT) && !text.equals("0")) {
      return null;
    }
    if (plain == null) {
      return NumberProfile.isSpecial(text) ? ValueText.parse(text, type) : null;
    } else if (guessed && NumberProfile.isCode(plain)) {
      return null;
    } else if (type.kind() == TypeKind.BIGINT && isShortAndWhole(plain)) {
      return Long.parseLong(plain);
    } else if (type.kind().isExact()) {
      return Restriction.asType(new BigDecimal(plain), type).orElse(null);
    }
    double value =
        type.kind() == TypeKind.REAL ? Float.parseFloat(plain) : Double.parseDouble(plain);
    // Only the slower reader tells overflow and underflow from a true zero.
    return value == 0 || Double.isInfinite(value) ? ValueText.parse(plain, type) : value;
  }

  private static boolean isShortAndWhole(String plain) {
    return plain.length() <= LongVector.MAX_DECIMAL_PRECISION
        && plain.indexOf('.') < 0
        && plain.indexOf('e') < 0
        && plain.indexOf('E') < 0;
  }

  private @Nullable Object moment(String text, @Nullable DateReader reader) {
    DateReader.Moment moment =
        (reader == null ? new DateReader(DateOrder.YMD, false) : reader).read(text);
    if (moment == null) {
      // Years beyond 9999 and before the year 1 have only the standard spelling.
      return guessed ? null : ValueText.parse(text, column.type());
    }
    return switch (column.type().kind()) {
      case TIMESTAMPTZ -> guessed && moment.offset() == null ? null : moment.instant();
      case TIMESTAMP -> moment.offset() == null ? moment.wall() : null;
      default ->
          moment.offset() == null && moment.wall().toLocalTime().equals(LocalTime.MIDNIGHT)
              ? moment.wall().toLocalDate()
              : null;
    };
  }
}
