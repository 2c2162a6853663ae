package dev.lara.adapter.files.cells;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A first row in which no word stands over numbers or dates, so that only its spelling tells
 * whether it has the names of the columns.
 *
 * @param below the first rows under it
 */
record WordRow(CellRow row, List<CellRow> below) {
  private static final Pattern ADDRESS = Pattern.compile("[^@\\s]+@[^@\\s]+\\.\\w+|https?://\\S+");
  private static final Pattern BETWEEN_WORDS = Pattern.compile("\\P{L}+|(?<=\\p{Ll})(?=\\p{Lu})");

  /** Words with which the names of columns often end. */
  private static final Set<String> HEADINGS =
      Set.of(
          """
          account address answer area author body brand category child city class code col color \
          colour column comment company content continent country currency customer department \
          dept description dst email employee field file firstname from gender genre group id item \
          key kind label language lastname link location manager message name node note notes \
          number object owner parent path person phone place predicate product question region \
          role sex sku source src state status subject surname tag target team term text title to \
          town type unit url user username val value word \
          adresse bezeichnung kategorie kunde land nachname nr ort stadt titel vorname wert \
          nom pays prénom titre valeur ville apellido ciudad nombre pais país tipo valor \
          cidade città cognome nome naam plaats stad namn navn nazwa miasto имя город название \
          名前 名称 姓名 氏名 이름"""
              .split(" ", -1));

  /** Whether something in it is plainly a value like those below. */
  boolean isData() {
    return !row.filled().stream().allMatch(WordRow::isHeading)
        && columns().anyMatch(column -> recurs(column) || isOfAKind(column));
  }

  /** Whether nothing sets it apart from the rows below: no usual name, and no other spelling. */
  boolean mayBeData() {
    return !below.isEmpty()
        && !hasUsualName()
        && row.filled().stream().noneMatch(Values::isNumber)
        && columns().noneMatch(this::isSpeltApart);
  }

  private boolean hasUsualName() {
    return row.filled().stream().anyMatch(cell -> isHeading(cell) || cell.trimmed().length() == 1);
  }

  private IntStream columns() {
    return IntStream.range(0, row.extent()).filter(column -> !row.cell(column).isBlank());
  }

  private static boolean isHeading(Cell cell) {
    return BETWEEN_WORDS
        .splitAsStream(cell.trimmed())
        .reduce((earlier, last) -> last)
        .filter(word -> HEADINGS.contains(word.toLowerCase(Locale.ROOT)))
        .isPresent();
  }

  /** Whether a word comes again in its column or, as in a list of edges, in another. */
  private boolean recurs(int column) {
    Cell cell = row.cell(column);
    boolean anywhere = !hasUsualName();
    return row.extent() > 1
        && below.stream()
            .filter(other -> !other.cells().equals(row.cells()))
            .anyMatch(
                other -> anywhere ? other.cells().contains(cell) : other.cell(column).equals(cell));
  }

  /** A truth value, an address or a code among others of its kind, or NA above numbers. */
  private boolean isOfAKind(int column) {
    String text = row.cell(column).trimmed();
    Predicate<String> special =
        other -> Values.isBoolean(other) || ADDRESS.matcher(other).matches();
    if (special.test(text)) {
      return allBelow(column, cell -> special.test(cell.trimmed()));
    } else if (MissingValues.isMarker(text)) {
      return row.extent() > 1 && allBelow(column, Values::isNumberOrDate);
    }
    return digits(text) > 1
        && (allBelow(column, cell -> shape(cell.trimmed()).equals(shape(text)))
            || allBelow(
                column,
                cell -> cell.trimmed().length() == text.length() && digits(cell.trimmed()) > 1));
  }

  private boolean isSpeltApart(int column) {
    List<Boolean> own = style(row.cell(column).trimmed());
    return allBelow(column, cell -> !style(cell.trimmed()).equals(own));
  }

  private boolean allBelow(int column, Predicate<Cell> test) {
    List<Cell> cells =
        below.stream()
            .filter(other -> !other.cells().equals(row.cells()))
            .map(other -> other.cell(column))
            .filter(cell -> !Values.isMissing(cell))
            .toList();
    return !cells.isEmpty() && cells.stream().allMatch(test);
  }

  private static List<Boolean> style(String text) {
    return List.of(
        Character.isUpperCase(text.charAt(0)),
        text.chars().anyMatch(Character::isLowerCase),
        digits(text) > 0,
        text.contains("_"));
  }

  private static String shape(String text) {
    return text.replaceAll("\\p{L}+", "a").replaceAll("\\d+", "0");
  }

  private static long digits(String text) {
    return text.chars().filter(Character::isDigit).count();
  }
}
