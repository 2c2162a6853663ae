package dev.lara.builtin.common;

import static dev.lara.builtin.common.Faults.badValue;

import dev.lara.error.Suggestions;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The names of time zones. */
public final class Zones {
  /** An abbreviation is a fixed offset, even where a region has its name, as CET has. */
  private static final Map<String, ZoneOffset> ABBREVIATIONS = new HashMap<>();

  private static final Map<String, String> REGIONS =
      ZoneId.getAvailableZoneIds().stream()
          .collect(Collectors.toMap(id -> id.toUpperCase(Locale.ROOT), id -> id));

  private static final Pattern POSIX =
      Pattern.compile("(?:UTC|GMT)?([+-]?)(\\d\\d?)(?::(\\d\\d))?");

  static {
    String table =
        """
        -10 HST, -09 AKST, -08 PST AKDT, -07 MST PDT, -06 CST MDT, -05 EST CDT, -04 AST EDT, -03:30 NST, \
        -03 ADT, -02:30 NDT, Z Z UT UTC UCT GMT WET ZULU, +01 BST CET MET MEZ WAT, \
        +02 CEST EET IST MEST MESZ SAST, +03 EAT EEST, +08 AWST HKT, +09 JST KST, +09:30 ACST, +10 AEST, \
        +10:30 ACDT, +11 AEDT, +12 NZST, +13 NZDT""";
    for (String entry : table.split(", ", -1)) {
      String[] words = entry.split(" ", -1);
      Stream.of(words).skip(1).forEach(name -> ABBREVIATIONS.put(name, ZoneOffset.of(words[0])));
    }
  }

  private Zones() {}

  /** A region or an abbreviation, in any case. */
  public static Optional<ZoneId> named(String name) {
    String upper = name.toUpperCase(Locale.ROOT);
    return Optional.<ZoneId>ofNullable(ABBREVIATIONS.get(upper))
        .or(() -> Optional.ofNullable(REGIONS.get(upper)).map(ZoneId::of));
  }

  /** The zone of AT TIME ZONE. As in POSIX, an offset there counts hours to the west. */
  public static ZoneId parse(String name) {
    Matcher offset = POSIX.matcher(name.toUpperCase(Locale.ROOT));
    if (offset.matches()) {
      int minutes = Integer.parseInt(Objects.requireNonNullElse(offset.group(3), "0"));
      int seconds = (Integer.parseInt(offset.group(2)) * 60 + minutes) * 60;
      if (minutes < 60 && seconds <= ZoneOffset.MAX.getTotalSeconds()) {
        return ZoneOffset.ofTotalSeconds(offset.group(1).equals("-") ? seconds : -seconds);
      }
    }
    return named(name)
        .orElseThrow(
            () ->
                badValue(
                    "no time zone \""
                        + name
                        + "\""
                        + Suggestions.didYouMean(name, ZoneId.getAvailableZoneIds())));
  }

  /** Of a wall time that occurs twice, PostgreSQL takes the later one. */
  public static Instant instant(LocalDateTime wall, ZoneId zone) {
    return wall.atZone(zone).withLaterOffsetAtOverlap().toInstant();
  }
}
