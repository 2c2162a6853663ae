package dev.lara.adapter.files.cells;

import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;

/** Tells versions and section numbers, among which 1.10 is not 1.1, from decimal fractions. */
final class VersionProfile {
  private static final Pattern VERSION = Pattern.compile("\\d{1,4}(\\.(0|[1-9]\\d?))?");
  private static final Pattern NAME =
      Pattern.compile("(?i)(.*[^a-z])?(ver|release|section|chapter|clause)|.*version");

  /** Prices typed as 1.5 and 1.50 have larger numbers after the point than versions mostly do. */
  private static final int LARGEST_MINOR = 39;

  private static final int MOST_VERSIONS = 1000;

  private final Set<String> seen = new HashSet<>();
  private boolean possible = true;

  void add(String text) {
    if (possible && seen.add(text)) {
      possible = seen.size() < MOST_VERSIONS && VERSION.matcher(text).matches();
    }
  }

  /** Whether as numbers two of them would be equal, or out of order in a column named for them. */
  boolean holdsVersions(String column) {
    if (!possible) {
      return false;
    } else if (NAME.matcher(column).matches()) {
      return seen.stream().anyMatch(text -> minor(text) >= 10 && minor(text) % 10 == 0)
          || (seen.stream().anyMatch(text -> minor(text) >= 10)
              && seen.stream().anyMatch(text -> minor(text) > 1 && minor(text) < 10));
    }
    return seen.stream().allMatch(text -> minor(text) <= LARGEST_MINOR)
        && seen.stream().anyMatch(text -> minor(text) > 0 && seen.contains(text + "0"));
  }

  private static int minor(String version) {
    int point = version.indexOf('.');
    return point < 0 ? 0 : Integer.parseInt(version.substring(point + 1));
  }
}
