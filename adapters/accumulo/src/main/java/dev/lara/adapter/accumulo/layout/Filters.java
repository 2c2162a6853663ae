package dev.lara.adapter.accumulo.layout;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.HexFormat;
import org.apache.accumulo.core.client.IteratorSetting;
import org.apache.accumulo.core.iterators.Filter;
import org.apache.accumulo.core.iterators.user.RegExFilter;
import org.apache.accumulo.core.iterators.user.TimestampFilter;

/** Settings for the filters that Accumulo ships. Their names and priorities are given later. */
public final class Filters {
  private Filters() {}

  /** Keeps the cells whose qualifier or value matches a pattern, in which a character is a byte. */
  public static IteratorSetting matching(Part part, String pattern) {
    IteratorSetting filter = new IteratorSetting(1, RegExFilter.class);
    filter.addOption(
        part == Part.VALUE ? RegExFilter.VALUE_REGEX : RegExFilter.COLQ_REGEX, "(?s)" + pattern);
    RegExFilter.setEncoding(filter, ISO_8859_1.name());
    return filter;
  }

  /** The pattern that matches only these bytes. */
  public static String literal(byte[] bytes) {
    return HexFormat.of().withPrefix("\\x").formatHex(bytes);
  }

  /** Keeps the cells whose timestamps lie between two others, which are included. */
  public static IteratorSetting stamped(long first, long last) {
    IteratorSetting filter = new IteratorSetting(1, TimestampFilter.class);
    TimestampFilter.setRange(filter, first, last);
    return filter;
  }

  /** Makes a filter keep what it would drop. */
  public static IteratorSetting not(IteratorSetting filter) {
    Filter.setNegate(filter, true);
    return filter;
  }
}
