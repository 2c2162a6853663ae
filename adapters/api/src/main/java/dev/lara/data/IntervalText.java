package dev.lara.data;

import java.math.BigDecimal;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads intervals as PostgreSQL does. Bad text is an IllegalArgumentException or an overflow. */
final class IntervalText {
  private static final double MICROS_PER_DAY = 86_400e6;
  private static final String COUNT = "[+-]?(?:\\d{1,30}(?:\\.\\d{0,30})?|\\.\\d{1,30})";
  private static final Pattern PART =
      Pattern.compile(
          "\\G[\\s,@]*(?:([+-]?\\d+:[\\d:.]+)|([+-]?)(\\d+)-(\\d+)\\b|("
              + COUNT
              + ")\\s*([a-z]*))");
  private static final Pattern LONE_SIGN = Pattern.compile("([+-]) +(?=\\d)");
  private static final Pattern STANDARD =
      Pattern.compile("p(?=.)((?:" + COUNT + "[ymwd])*)(?:t((?:" + COUNT + "[hms])+))?");

  private long months;
  private long days;
  private long micros;

  private IntervalText() {}

  /** Reads {@code 1 day 02:00}, {@code 1.5h ago} or {@code p1dt2h}, given in lower case. */
  static Interval parse(String text) {
    Matcher standard = STANDARD.matcher(text);
    if (standard.matches()) {
      return parse(
          standard.group(1).replace("m", "mon")
              + Objects.requireNonNullElse(standard.group(2), ""));
    }
    boolean ago = text.endsWith(" ago");
    String signed = LONE_SIGN.matcher(text).replaceAll("$1");
    String parts = ago ? signed.substring(0, signed.length() - " ago".length()).strip() : signed;
    IntervalText sum = new IntervalText();
    int end = -1;
    for (Matcher part = PART.matcher(parts); part.find(); end = part.end()) {
      if (part.group(1) != null) {
        sum.micros = Math.addExact(sum.micros, ValueText.parseClock(part.group(1)));
      } else if (part.group(3) != null) {
        sum.add(new BigDecimal(part.group(2) + part.group(3)), "year");
        sum.add(new BigDecimal(part.group(2) + part.group(4)), "month");
      } else {
        // A bare number counts seconds at the end, and days before a time.
        String bare = part.end() == parts.length() ? "second" : "day";
        sum.add(new BigDecimal(part.group(5)), part.group(6).isEmpty() ? bare : part.group(6));
      }
    }
    if (end != parts.length()) {
      throw new IllegalArgumentException(text);
    }
    int sign = ago ? -1 : 1;
    return new Interval(
        Math.toIntExact(sign * sum.months), Math.toIntExact(sign * sum.days), sign * sum.micros);
  }

  private void add(BigDecimal count, String unit) {
    switch (unit.length() > 2 ? unit.replaceFirst("s$", "") : unit) {
      case "millennium", "millennia" -> months += rounded(count, 12_000);
      case "century", "centurie" -> months += rounded(count, 1200);
      case "decade" -> months += rounded(count, 120);
      case "year", "yr", "y" -> months += rounded(count, 12);
      case "quarter" -> add(count.multiply(BigDecimal.valueOf(3)), "month");
      case "month", "mon" -> {
        months += count.toBigInteger().intValueExact();
        add(count.remainder(BigDecimal.ONE).multiply(BigDecimal.valueOf(30)), "day");
      }
      case "week", "w" -> add(count.multiply(BigDecimal.valueOf(7)), "day");
      case "day", "d" -> {
        days += count.toBigInteger().intValueExact();
        addMicros(count.remainder(BigDecimal.ONE), MICROS_PER_DAY);
      }
      case "hour", "hr", "h" -> addMicros(count, 3600e6);
      case "minute", "min", "m" -> addMicros(count, 60e6);
      case "second", "sec", "s" -> addMicros(count, 1e6);
      case "millisecond", "msec", "ms" -> addMicros(count, 1e3);
      case "microsecond", "usec", "us" -> addMicros(count, 1);
      default -> throw new IllegalArgumentException(unit);
    }
  }

  private void addMicros(BigDecimal count, double unit) {
    micros = Math.addExact(micros, rounded(count, unit));
  }

  private static long rounded(BigDecimal count, double unit) {
    return ValueText.scaled(count.toString(), (long) unit);
  }
}
