package dev.lara.adapter.files.cells;

import dev.lara.data.Interval;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Finds the rows that sum or average others, which would silently be counted twice. */
final class Totals {
  private static final Set<String> WORDS =
      Set.of(
          """
          total,totals,subtotal,sub-total,sum,overall,all,summe,gesamt,gesamtsumme,gesamtergebnis,\
          ergebnis,insgesamt,zusammen,zwischensumme,totale,totali,totales,totaux,sous-total,somme,\
          ensemble,totaal,eindtotaal,totalt,summa,suma,soma,i alt,yhteensä,razem,ogółem,celkem,\
          spolu,összesen,toplam,jumlah,σύνολο,итого,итог,всего,разом,всього,合计,总计,小计,合計,\
          総計,總計,小計,計,합계,총계,المجموع,الإجمالي,कुल,รวม,tổng"""
              .split(",", -1));

  private static final Pattern AVERAGE =
      Pattern.compile(
          "(?iu)(average|avg|mean|mittelwert|durchschnitt|moyenne|promedio|m[eé]dia|gemiddelde|среднее|平均|평균)[.:]?");

  /** A label is one of the first cells that a row fills. */
  private static final int LABEL_CELLS = 3;

  private static final int LONGEST_LABEL = 60;

  /** Printed totals are often those of unrounded numbers. */
  private static final double TOLERANCE = 5e-3;

  /** Parts that were rounded to two digits can add up to this much more than their total. */
  private static final double NEARLY = 0.95;

  private final DecimalMark mark;
  private final BitSet numeric;
  private final Sums all = new Sums();
  private final Sums group = new Sums();
  private final Set<Long> totals = new HashSet<>();
  private long position;
  private long labelled;
  private long lastUnlabelled;

  /** Those that count only if no data follows: among the data, "Average" is as likely a rating. */
  private final Set<Long> closing = new HashSet<>();

  /** The first labelled row and the latest, if they do not sum the rows above them. */
  private final List<Heading> headings = new ArrayList<>();

  /** Offices of statistics put a total above its parts. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Heading(long position, double[] numbers, Sums below) {}

  private Totals(DecimalMark mark, BitSet numeric) {
    this.numeric = numeric;
    this.mark = mark;
  }

  /**
   * The positions of all totals among the rows, from 1. A line would not do, since all the rows of
   * a JSON file may be on one.
   *
   * @param numeric the places among a row's cells to sum
   */
  static Set<Long> find(Body body, BitSet numeric, Runnable checkpoint) throws IOException {
    List<Totals> readings = body.marks().stream().map(mark -> new Totals(mark, numeric)).toList();
    try (CellRows rows = body.rows().open()) {
      rows.skip(keepingLabels(place -> !numeric.get(place)));
      for (CellRow row = rows.next(); row != null; row = rows.next()) {
        checkpoint.run();
        for (Totals reading : readings) {
          reading.add(row);
        }
      }
    }
    Set<Long> found = new HashSet<>();
    for (Totals reading : readings) {
      reading.headings.forEach(reading::judge);
      found.addAll(reading.closing);
      // Among many rows of a firm called Total, a few equal the sum before them by chance.
      if (reading.totals.size() * 2L >= reading.labelled) {
        found.addAll(reading.totals);
      }
      if (reading.lastUnlabelled > 0) {
        found.add(reading.lastUnlabelled);
      }
    }
    return found;
  }

  /** Skips the cells of needless columns, but not those that could be a row's label. */
  static CellRows.Filter keepingLabels(IntPredicate needless) {
    return new CellRows.Filter() {
      private int previous;
      private int filled;

      @Override
      public boolean test(int place, char[] text, int start, int end) {
        filled = place > previous ? filled + 1 : 1;
        previous = place;
        return filled > LABEL_CELLS && needless.test(place);
      }
    };
  }

  /** Whether one of the first cells starts or ends with a word for a total. */
  static boolean isLabelled(CellRow row) {
    for (int place = 0, filled = 0; place < row.cells().size() && filled < LABEL_CELLS; place++) {
      String text = row.cell(place).trimmed();
      if (isLabel(text)) {
        return true;
      }
      filled += text.isEmpty() ? 0 : 1;
    }
    return false;
  }

  static boolean isCalledAverage(CellRow row) {
    return AVERAGE.matcher(row.cell(0).trimmed()).matches();
  }

  static boolean isLabel(String text) {
    String label = bare(text);
    int blank = label.indexOf(' ');
    return WORDS.contains(label)
        || (blank > 0
            && (isStrong(label.substring(0, blank))
                || isStrong(label.substring(label.lastIndexOf(' ') + 1))));
  }

  /** In lower case, and without the colon, the stars or the number of a footnote around it. */
  private static String bare(String text) {
    int start = 0;
    int end = text.length() <= LONGEST_LABEL ? text.length() : 0;
    while (start < end && !Character.isLetter(text.charAt(start))) {
      start++;
    }
    while (start < end && !Character.isLetter(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end).toLowerCase(Locale.ROOT);
  }

  /** Short words such as "all" and "sum" are in too many phrases to mean a total there. */
  private static boolean isStrong(String word) {
    return WORDS.contains(word) && (word.length() > 3 || word.charAt(0) > 'z');
  }

  private void add(CellRow row) {
    position++;
    double[] numbers = new double[row.cells().size()];
    int count = 0;
    for (int place = 0; place < numbers.length; place++) {
      numbers[place] = numeric.get(place) ? number(row.cell(place)) : 0;
      count += numbers[place] == 0 ? 0 : 1;
    }
    if (count == 0) {
      return;
    }
    boolean isLabelled = isLabelled(row);
    if (isLabelled && addLabelled(numbers)) {
      return;
    } else if (couldClose(row, numbers)) {
      closing.add(position);
      return;
    } else if (!isLabelled) {
      headings.forEach(heading -> heading.below.add(numbers, row));
    }
    closing.clear();
    lastUnlabelled =
        isBeyondChance(row, numbers, count) && all.matches(numbers, 1e-9) == count ? position : 0;
    all.add(numbers, row);
    group.add(numbers, row);
  }

  /** Returns whether the row sums those above it. */
  private boolean addLabelled(double[] numbers) {
    labelled++;
    if (all.matches(numbers, TOLERANCE) > 0 || group.matches(numbers, TOLERANCE) > 0) {
      totals.add(position);
      group.clear();
      return true;
    }
    // A heading's parts end at the next heading, but the first one may also be a grand total.
    if (!headings.isEmpty()) {
      judge(headings.size() == 1 ? headings.get(0) : headings.remove(1));
    }
    headings.add(new Heading(position, numbers, new Sums()));
    return false;
  }

  /** An average of the rows above, or a total that they fall short of, as a top ten does. */
  private boolean couldClose(CellRow row, double[] numbers) {
    boolean total = WORDS.contains(bare(row.cell(0).trimmed()));
    return all.rows > 1
        && (total || isCalledAverage(row))
        && (all.matches(times(numbers, all.rows), TOLERANCE) > 0
            || (total && all.areReachedBy(numbers)));
  }

  private void judge(Heading heading) {
    if (heading.below.matches(heading.numbers, TOLERANCE) > 0) {
      totals.add(heading.position);
    }
  }

  /** A duration counts as its seconds, and what is no number as 0. */
  private double number(Cell cell) {
    if (cell.isBlank()) {
      return 0;
    }
    String plain = Values.plain(cell, mark);
    if (plain != null) {
      return Double.parseDouble(plain);
    }
    Interval span = Durations.read(cell.trimmed());
    return span == null ? 0 : span.days() * 86_400.0 + span.micros() / 1e6;
  }

  private static double[] times(double[] numbers, long factor) {
    return Arrays.stream(numbers).map(number -> number * (double) factor).toArray();
  }

  /** Small numbers add up by chance, as 1, 2 and 3 do, so a row without a label needs more. */
  private boolean isBeyondChance(CellRow row, double[] numbers, int count) {
    if (row.cell(0).isBlank()) {
      return all.rows >= 2 && !all.blankLabels;
    }
    return all.rows >= 3
        && numbers[0] == 0
        && (count > 1 || Arrays.stream(numbers).anyMatch(number -> Math.abs(number) >= 100));
  }

  /** The sum of each column over some rows. */
  private static final class Sums {
    private double[] sums = {};
    private long rows;
    private boolean blankLabels;

    void add(double[] numbers, CellRow row) {
      sums = sums.length < numbers.length ? Arrays.copyOf(sums, numbers.length) : sums;
      for (int place = 0; place < numbers.length; place++) {
        sums[place] += numbers[place];
      }
      rows++;
      blankLabels |= row.cell(0).isBlank();
    }

    /** In how many columns a row has the sum. One row alone shares its year with the next, too. */
    long matches(double[] numbers, double tolerance) {
      long matches =
          IntStream.range(0, Math.min(numbers.length, sums.length))
              .filter(
                  place ->
                      Math.abs(numbers[place] - sums[place]) < tolerance * Math.abs(sums[place]))
              .count();
      return rows > 1 || matches == Arrays.stream(numbers).filter(number -> number != 0).count()
          ? matches
          : 0;
    }

    boolean areReachedBy(double[] numbers) {
      return IntStream.range(0, Math.min(numbers.length, sums.length))
          .anyMatch(place -> sums[place] > 0 && numbers[place] >= NEARLY * sums[place]);
    }

    void clear() {
      sums = new double[0];
      rows = 0;
    }
  }
}
