package dev.lara.adapter.relational.mysql;

import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The two families of server. */
enum Flavor {
  MYSQL("utf8mb4_0900_bin", "", 8, 0, 17),
  /**
   * It joins by hashing only when it is told that it may, and keeps few warnings. Its limits on
   * idle transactions would end one while Lara waits for another store.
   */
  MARIADB(
      "utf8mb4_nopad_bin",
      ", join_cache_level = 4, max_error_count = 65535, idle_transaction_timeout = 0, idle_readonly_transaction_timeout = 0, idle_write_transaction_timeout = 0",
      10,
      6,
      0);

  static final String OLDEST = "Lara needs MySQL 8.0.17 or MariaDB 10.6";

  private static final Pattern VERSION = Pattern.compile("(\\d{1,9})\\.(\\d{1,9})\\.(\\d{1,9})");

  private static final String NEEDED_MODES =
      "STRICT_ALL_TABLES,NO_BACKSLASH_ESCAPES,NO_ENGINE_SUBSTITUTION";

  /** The modes that Lara's queries and its own tables are written for. */
  static final String OWN_MODES = "sql_mode = '" + NEEDED_MODES + "'";

  /** For an INSERT, which must be judged as that of any other client is, or more strictly. */
  static final String SERVERS_MODES =
      "sql_mode = concat_ws(',', nullif(@lara_sql_mode, ''), '" + NEEDED_MODES + "')";

  /**
   * For a write that has expressions in it, which most of the server's modes would read otherwise.
   */
  static final String COMPUTING_MODES =
      "sql_mode = concat_ws(',', if(find_in_set('NO_AUTO_VALUE_ON_ZERO', @lara_sql_mode), 'NO_AUTO_VALUE_ON_ZERO', NULL), '"
          + NEEDED_MODES
          + "')";

  private static final String SETTINGS =
      ", @lara_sql_mode = @@sql_mode, "
          + OWN_MODES
          // Notes must not crowd out a warning that a result is incomplete.
          + ", sql_notes = 0"
          + ", sql_auto_is_null = 0, sql_select_limit = 18446744073709551615"
          + ", completion_type = 'NO_CHAIN'"
          + (", max_sort_length = " + MysqlSorts.PREFIX_BYTES + ", sort_buffer_size = 8388608")
          // A reader may take its time, but nothing could cancel a DROP that waits for one.
          + ", net_write_timeout = 86400, wait_timeout = greatest(@@wait_timeout, 28800), lock_wait_timeout = 10";

  private final String collation;
  private final String ownSettings;

  @SuppressWarnings("ImmutableEnumChecker") // Nothing writes to it.
  private final int[] oldest;

  Flavor(String collation, String ownSettings, int... oldest) {
    this.collation = collation;
    this.ownSettings = ownSettings;
    this.oldest = oldest;
  }

  /** The family of a server with this {@code @@version}, unless it is too old. */
  static Optional<Flavor> of(String version) {
    Flavor flavor = version.contains("MariaDB") ? MARIADB : MYSQL;
    Matcher numbers = VERSION.matcher(version);
    if (!numbers.lookingAt()) {
      return Optional.of(flavor);
    }
    int[] own = IntStream.rangeClosed(1, 3).map(i -> Integer.parseInt(numbers.group(i))).toArray();
    return Arrays.compare(own, flavor.oldest) < 0 ? Optional.empty() : Optional.of(flavor);
  }

  /** The collation that compares code points, and heeds trailing blanks. */
  String collation() {
    return collation;
  }

  /**
   * The statement that prepares a new connection, which keeps the server's zone unless one is
   * given.
   */
  String settings(Optional<ZoneId> zone) {
    return "SET NAMES utf8mb4 COLLATE "
        + collation
        + SETTINGS
        + ownSettings
        + zone.map(
                id -> ", time_zone = '" + (id.equals(ZoneOffset.UTC) ? "+00:00" : id.getId()) + "'")
            .orElse("");
  }
}
