package dev.lara.adapter.files.cells;

import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;

/** Finds the rows that sum others, which would silently be counted twice. */
final class Totals {
  private static final Set<String> WORDS =
      Set.of(
          "total",
          "totals",
          "subtotal",
          "sub-total",
          "sum",
          "overall",
          "all",
          "summe",
          "gesamt",
          "gesamtsumme",
          "gesamtergebnis",
          "ergebnis",
          "insgesamt",
          "zusammen",
          "zwischensumme",
          "totale",
          "totali",
          "totales",
          "totaux",
          "sous-total",
          "somme",
          "ensemble",
          "totaal",
          "eindtotaal",
          "totalt",
          "summa",
          "suma",
          "soma",
          "i alt",
          "yhteensä",
          "razem",
          "ogółem",
          "celkem",
          "spolu",
          "összesen",
          "toplam",
          "jumlah",
          "σύνολο",
          "итого",
          "итог",
          "всего",
          "разом",
          "всього",
          "合计",
          "总计",
          "小计",
          "合計",
          "総計",
          "總計",
          "小計",
          "計",
          "합계",
          "총계",
          "المجموع",
          "الإجمالي",
          "कुल",
          "รวม",
          "tổng");

  /** A label stands in one of a row's first cells. */
  static final int LABEL_PLACES = 3;

  private static final int LONGEST_LABEL = 60;

  /** Printed totals are often those of unrounded numbers. */
  private static final double TOLERANCE = 5e-3;

  private final DecimalMark mark;
  private final BitSet numeric;
  private final Sums all = new Sums();
  private final Sums group = new Sums();
  private final Set<Long> lines = new HashSet<>();
  private long labelled;
  private long lastUnlabelled;

  private Totals(DecimalMark mark, BitSet numeric) {
    this.numeric = numeric;
    this.mark = mark;
  }

  /**
   * The lines of all totals, from one pass over the whole body.
   *
   * @param numeric the places among a row's cells to sum
   */
  static Set<Long> find(Body body, BitSet numeric, Runnable checkpoint) throws IOException {
    List<Totals> readings = body.marks().stream().map(mark -> new Totals(mark, numeric)).toList();
    try (CellRows rows = body.rows().open()) {
      rows.skip((place, text, start, end) -> place >= LABEL_PLACES && !numeric.get(place));
      for (CellRow row = rows.next(); row != null; row = rows.next()) {
        checkpoint.run();
        for (Totals reading : readings) {
          reading.add(row);
        }
      }
    }
    Set<Long> found = new HashSet<>();
    for (Totals reading : readings) {
      // Among many rows of a firm called Total, a few equal the sum before them by chance.
      if (reading.lines.size() * 2L >= reading.labelled) {
        found.addAll(reading.lines);
      }
      if (reading.lastUnlabelled > 0) {
        found.add(reading.lastUnlabelled);
      }
    }
    return found;
  }

  /** Whether one of the first cells starts or ends with a word for a total. */
  static boolean isLabelled(CellRow row) {
    for (int place = 0; place < Math.min(LABEL_PLACES, row.cells().size()); place++) {
      String text = row.cell(place).trimmed();
      if (!text.isEmpty()
          && text.length() <= LONGEST_LABEL
          && Character.isLetter(text.charAt(0))
          && isLabel(text)) {
        return true;
      }
    }
    return false;
  }

  private static boolean isLabel(String text) {
    String label =
        (text.endsWith(":") ? text.substring(0, text.length() - 1) : text).toLowerCase(Locale.ROOT);
    int blank = label.indexOf(' ');
    return WORDS.contains(label)
        || (blank > 0
            && (isStrong(label.substring(0, blank))
                || isStrong(label.substring(label.lastIndexOf(' ') + 1))));
  }

  /** Short words such as "all" and "sum" are in too many phrases to mean a total there. */
  private static boolean isStrong(String word) {
    return WORDS.contains(word) && (word.length() > 3 || word.charAt(0) > 'z');
  }

  private void add(CellRow row) {
    double[] numbers = new double[row.cells().size()];
    int count = 0;
    for (int place = 0; place < numbers.length; place++) {
      String plain =
          !numeric.get(place) || row.cell(place).isBlank()
              ? null
              : Values.plain(row.cell(place), mark);
      numbers[place] = plain == null ? 0 : Double.parseDouble(plain);
      count += numbers[place] == 0 ? 0 : 1;
    }
    if (count == 0) {
      return;
    } else if (isLabelled(row)) {
      labelled++;
      if (all.matches(numbers, TOLERANCE) > 0 || group.matches(numbers, TOLERANCE) > 0) {
        lines.add(row.line());
        group.clear();
        return;
      }
    }
    lastUnlabelled =
        isBeyondChance(row, numbers, count) && all.matches(numbers, 1e-9) == count ? row.line() : 0;
    all.add(numbers, row);
    group.add(numbers, row);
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

    void clear() {
      sums = new double[0];
      rows = 0;
    }
  }
}
