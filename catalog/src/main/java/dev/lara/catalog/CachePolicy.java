package dev.lara.catalog;

import dev.lara.catalog.yaml.YamlNode;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;

/**
 * The key {@code cache} of a store or a table.
 *
 * @param staleness empty for {@code exact}
 */
record CachePolicy(boolean isOn, Optional<Duration> staleness) {
  static final String KEY = "cache";
  static final CachePolicy OFF = new CachePolicy(false, Optional.empty());

  static CachePolicy of(YamlNode setting) {
    String text = setting.text().strip().toLowerCase(Locale.ROOT);
    // Some editors rewrite YAML's off as false.
    if (text.equals("off") || text.equals("false")) {
      return OFF;
    }
    Optional<Duration> staleness = Staleness.parse(text);
    if (staleness.isEmpty() && !text.equals("exact")) {
      throw setting.error("\"cache\" is off, exact, or how stale a table may be, such as '1 hour'");
    }
    return new CachePolicy(true, staleness);
  }

  boolean isExact() {
    return isOn && staleness.isEmpty();
  }
}
