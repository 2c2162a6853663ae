package dev.lara.adapter.files.cells;

import java.time.Month;

/**
 * Recognises the spellings that programs write most, from the characters alone. Nearly every cell
 * of a large file passes through here, so there is no regular expression.
 */
final class PlainSpelling {
  /** Up to this many digits, a number is exact in a bigint and in a double. */
  private static final int DIGITS = 15;

  private static final int DATE_LENGTH = "2026-03-14".length();
  private static final int TIMESTAMP_LENGTH = "2026-03-14 09:30:00".length();

  private PlainSpelling() {}

  /** The digits after the point of a number such as -12.5, or -1 if it is spelt otherwise. */
  static int scale(char[] text, int start, int end) {
    int first = text[start] == '-' ? start + 1 : start;
    int point = digitsEnd(text, first, end);
    if (point == first || (text[first] == '0' && point > first + 1) || point - first > DIGITS) {
      return -1;
    } else if (point == end) {
      return 0;
    }
    boolean plain = text[point] == '.' && point + 1 < end && digitsEnd(text, point + 1, end) == end;
    return plain ? end - point - 1 : -1;
  }

  /** How many digits a number has from its first that is not zero. */
  static int significantDigits(char[] text, int start, int end) {
    int digits = 0;
    for (int at = start; at < end; at++) {
      digits += text[at] > '0' || (digits > 0 && text[at] == '0') ? 1 : 0;
    }
    return digits;
  }

  /** Where a last Z, +00 or +00:00 starts, or else the end. */
  static int utcStart(char[] text, int start, int end) {
    if (end - start <= TIMESTAMP_LENGTH) {
      return end;
    } else if (text[end - 1] == 'Z') {
      return end - 1;
    }
    int hours = text[end - 3] == ':' && pair(text, end - 2) == 0 ? end - 5 : end - 2;
    return text[hours - 1] == '+' && pair(text, hours) == 0 ? hours - 1 : end;
  }

  static boolean isDate(char[] text, int start, int end) {
    return end - start == DATE_LENGTH && startsWithDate(text, start);
  }

  static boolean isTimestamp(char[] text, int start, int end) {
    int clock = start + DATE_LENGTH + 1;
    int fraction = start + TIMESTAMP_LENGTH;
    return fraction <= end
        && startsWithDate(text, start)
        && (text[clock - 1] == ' ' || text[clock - 1] == 'T')
        && isWithin(pair(text, clock), 0, 23)
        && text[clock + 2] == ':'
        && isWithin(pair(text, clock + 3), 0, 59)
        && text[clock + 5] == ':'
        && isWithin(pair(text, clock + 6), 0, 59)
        && (fraction == end
            || (text[fraction] == '.'
                && isWithin(end - fraction, 2, 10)
                && digitsEnd(text, fraction + 1, end) == end));
  }

  private static boolean startsWithDate(char[] text, int start) {
    int month = pair(text, start + 5);
    return pair(text, start) > 0
        && pair(text, start + 2) >= 0
        && text[start + 4] == '-'
        && text[start + 7] == '-'
        && isWithin(month, 1, 12)
        && isWithin(pair(text, start + 8), 1, Month.of(month).minLength());
  }

  private static boolean isWithin(int value, int low, int high) {
    return value >= low && value <= high;
  }

  /** The number that two digits make, or -1. */
  private static int pair(char[] text, int at) {
    return digitsEnd(text, at, at + 2) == at + 2 ? (text[at] - '0') * 10 + text[at + 1] - '0' : -1;
  }

  private static int digitsEnd(char[] text, int from, int end) {
    int at = from;
    while (at < end && text[at] >= '0' && text[at] <= '9') {
      at++;
    }
    return at;
  }
}
