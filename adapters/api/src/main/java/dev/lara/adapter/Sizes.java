package dev.lara.adapter;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Limits on memory and disk, as users write them. */
public final class Sizes {
  /** The smallest that can be set. */
  public static final long LEAST = 64 << 20;

  private static final Pattern SIZE =
      Pattern.compile("(?i)(\\d{1,6}(?:\\.\\d+)?) ?([MGT])(?:i?B)?");

  private Sizes() {}

  /** A text that {@link #parse} reads, to the megabyte, or to the gigabyte if it is very large. */
  public static String format(long bytes) {
    return bytes >> 20 < 1_000_000 ? (bytes >> 20) + "MB" : (bytes >> 30) + "GB";
  }

  /** The bytes of a text such as {@code 512MB}. {@code setting} names it in the error. */
  public static long parse(String setting, String text) {
    Matcher size = SIZE.matcher(text.strip());
    long bytes =
        size.matches()
            ? (long)
                Math.scalb(
                    Double.parseDouble(size.group(1)),
                    20 + 10 * "MGT".indexOf(size.group(2).toUpperCase(Locale.ROOT)))
            : 0;
    if (bytes < LEAST) {
      throw new LaraException(
          ErrorKind.BAD_VALUE,
          setting + " is a size from 64MB up, such as 512MB or 4GB, not \"" + text + "\"");
    }
    return bytes;
  }
}
