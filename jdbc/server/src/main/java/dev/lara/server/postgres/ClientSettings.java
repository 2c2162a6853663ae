package dev.lara.server.postgres;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.engine.session.EngineSession;
import dev.lara.engine.session.Role;
import dev.lara.engine.session.User;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A connection's settings under PostgreSQL's names. Those that the engine has are the engine's. Of
 * the others, each takes only the values that the server honours.
 */
final class ClientSettings {
  /**
   * One of PostgreSQL's settings.
   *
   * @param check gives the value to keep for one that a client asks for, or refuses that
   */
  private record Setting(String name, String initial, UnaryOperator<String> check) {}

  private static final String TIME_ZONE = "TimeZone";
  private static final String TIMEOUT = "statement_timeout";
  private static final String READ_ONLY = "default_transaction_read_only";
  private static final String IN_READ_ONLY = "transaction_read_only";
  private static final String SUPERUSER = "is_superuser";
  private static final String USER = "session_authorization";
  private static final int MAX_NAME_LENGTH = 63;

  private static final Pattern SPAN = Pattern.compile("(\\d{1,9}) *(ms|s|min|h|)");

  /** As POSIX does, PostgreSQL counts such an offset westwards. A plain number counts eastwards. */
  private static final Pattern WESTWARDS =
      Pattern.compile("(?i)(?:gmt|utc|(?=[+-]?\\d+:))([+-]?)(\\d\\d?(?::\\d\\d)?)");

  private static final List<Setting> SETTINGS =
      List.of(
          new Setting(
              "application_name",
              "",
              name -> name.substring(0, Math.min(name.length(), MAX_NAME_LENGTH))),
          new Setting("client_encoding", "UTF8", ClientSettings::encoding),
          new Setting(TIMEOUT, "0", ClientSettings::timeout),
          fixed("DateStyle", "ISO, MDY", "((iso|mdy|us)[, ]*)+"),
          fixed("IntervalStyle", "postgres", "postgres"),
          fixed("bytea_output", "hex", "hex"),
          fixed("standard_conforming_strings", "on", "on|true"),
          fixed("default_transaction_isolation", "read committed", "read (un)?committed"),
          fixed("transaction_isolation", "read committed", "read (un)?committed"),
          fixed("default_transaction_deferrable", "off", "off|false"),
          fixed("lock_timeout", "0", "0"),
          fixed("idle_in_transaction_session_timeout", "0", "0"),
          fixed("server_version", "15.0", "(?!)"),
          fixed("server_version_num", "150000", "(?!)"),
          fixed("server_encoding", "UTF8", "(?!)"),
          fixed("integer_datetimes", "on", "(?!)"),
          fixed("in_hot_standby", "off", "(?!)"),
          fixed("max_identifier_length", Integer.toString(MAX_NAME_LENGTH), "(?!)"),
          fixed(SUPERUSER, "", "(?!)"),
          fixed(USER, "", "(?!)"),
          // Any of these values means the fewest digits that read back as the number.
          kept("extra_float_digits", "1", "[123]"),
          kept("client_min_messages", "notice", "debug[1-5]?|log|info|notice|warning|error"),
          // Even PostgreSQL takes this only as leave to compile.
          kept("jit", "off", "on|off"));

  /** The settings whose every change a client is told. */
  private static final List<String> REPORTED =
      List.of(
          "application_name",
          "client_encoding",
          "DateStyle",
          READ_ONLY,
          "in_hot_standby",
          "integer_datetimes",
          "IntervalStyle",
          SUPERUSER,
          "server_encoding",
          "server_version",
          USER,
          "standard_conforming_strings",
          TIME_ZONE);

  private final EngineSession session;
  private final Map<String, String> values = new ConcurrentHashMap<>();
  private final Map<String, String> reported = new HashMap<>();

  /** What RESET goes back to, which is what the connection had once it was started. */
  private final Map<String, String> initial = new LinkedHashMap<>();

  private final Map<String, String> beforeSetLocal = new LinkedHashMap<>();

  ClientSettings(EngineSession session, User user) {
    this.session = session;
    SETTINGS.forEach(setting -> values.put(setting.name, setting.initial));
    values.put(SUPERUSER, user.role() == Role.ADMIN ? "on" : "off");
    values.put(USER, user.name());
  }

  private static Setting fixed(String name, String value, String spellings) {
    Setting kept = kept(name, value, spellings);
    return new Setting(name, value, kept.check.andThen(spelling -> value)::apply);
  }

  private static Setting kept(String name, String initial, String accepted) {
    Pattern syntax = Pattern.compile(accepted, Pattern.CASE_INSENSITIVE);
    return new Setting(
        name,
        initial,
        value -> {
          if (value.length() > MAX_NAME_LENGTH || !syntax.matcher(value).matches()) {
            throw Errors.unsupported(name + " cannot be set to \"" + value + "\"");
          }
          return value;
        });
  }

  /** SQL_ASCII asks for the server's bytes as they are. */
  static String encoding(String name) {
    return switch (name.replaceAll("[^A-Za-z0-9]", "").toUpperCase(Locale.ROOT)) {
      case "UTF8", "UNICODE" -> "UTF8";
      case "SQLASCII" -> "SQL_ASCII";
      default -> throw Errors.unsupported("the encoding is always UTF8, and cannot be " + name);
    };
  }

  private static String timeout(String text) {
    var unused = span(text);
    return text.matches("0*[1-9]\\d*") ? text + "ms" : text;
  }

  private static Duration span(String text) {
    Matcher span = SPAN.matcher(text);
    if (!span.matches()) {
      throw Errors.badValue(
          "22023", TIMEOUT + " is a time such as 500ms or 30s, not \"" + text + "\"");
    }
    long count = Long.parseLong(span.group(1));
    return switch (span.group(2)) {
      case "s" -> Duration.ofSeconds(count);
      case "min" -> Duration.ofMinutes(Math.min(count, 1_000_000));
      case "h" -> Duration.ofHours(Math.min(count, 1_000_000));
      default -> Duration.ofMillis(count);
    };
  }

  /** How PostgreSQL spells the name of one of its settings. */
  static Optional<String> spelling(String name) {
    return Stream.concat(
            SETTINGS.stream().map(Setting::name), Stream.of(TIME_ZONE, READ_ONLY, IN_READ_ONLY))
        .filter(name::equalsIgnoreCase)
        .findFirst();
  }

  /** Takes the settings of a start-up message, with those among its command-line options. */
  void start(Map<String, String> parameters) {
    session.set("conventions", "postgresql");
    String options = parameters.getOrDefault("options", "");
    Matcher option =
        Pattern.compile("\\s*+(?:-c\\s*+|--)([^=\\s]++)=((?:[^\\s\\\\]++|\\\\.)*+)\\s*+")
            .matcher(options);
    for (int at = 0; !options.substring(at).isBlank(); at = option.end()) {
      if (!option.region(at, options.length()).lookingAt()) {
        throw new LaraException(
            ErrorKind.SYNTAX, "the options of a connection are written -c name=value");
      }
      set(option.group(1).replace('-', '_'), option.group(2).replaceAll("\\\\(.)", "$1"));
    }
    parameters.forEach(
        (name, value) -> {
          if (name.equals("replication") && !value.matches("false|off|no|0")) {
            throw Errors.unsupported("replication is not supported");
          } else if (!List.of("user", "database", "options", "replication").contains(name)) {
            set(name, value);
          }
        });
    initial.putAll(values);
    initial.putAll(session.settingValues());
  }

  /** The settings that the engine does not have. */
  Map<String, String> own() {
    Map<String, String> own = new HashMap<>(values);
    Stream.of(READ_ONLY, IN_READ_ONLY).forEach(name -> own.put(name, get(name)));
    return own;
  }

  Duration statementTimeout() {
    return span(get(TIMEOUT));
  }

  /** The value of a setting that has a {@link #spelling}. */
  String get(String name) {
    return switch (name) {
      case TIME_ZONE ->
          session.timeZone() instanceof ZoneOffset offset
              ? "GMT"
                  + (offset.getTotalSeconds() == 0
                      ? ""
                      : ZoneOffset.ofTotalSeconds(-offset.getTotalSeconds()).getId())
              : session.timeZone().getId();
      case READ_ONLY -> kept(key(name));
      case IN_READ_ONLY -> session.transactions().isReadOnly() ? "on" : get(READ_ONLY);
      default -> requireNonNull(values.get(name));
    };
  }

  /** The name under which a setting is kept, here or in the engine. */
  private String key(String name) {
    String spelt = spelling(name).orElse(name);
    if (spelt.equals(IN_READ_ONLY)) {
      throw Errors.unsupported(spelt + " cannot be set").withHint("use SET TRANSACTION READ ONLY");
    }
    return values.containsKey(spelt)
        ? spelt
        : session.settingName(spelt.equals(READ_ONLY) ? "read_only" : spelt);
  }

  private String kept(String key) {
    return requireNonNull((values.containsKey(key) ? values : session.settingValues()).get(key));
  }

  private void keep(String key, String value) {
    if (values.containsKey(key)) {
      values.put(key, value);
    } else if (!value.equals(kept(key))) {
      session.set(key, value);
    }
  }

  void set(String name, String value) {
    String key = key(name);
    Matcher westwards = WESTWARDS.matcher(value);
    if (name.equalsIgnoreCase(TIME_ZONE) && westwards.matches()) {
      keep(key, (westwards.group(1).equals("-") ? "+" : "-") + westwards.group(2));
    } else if (key.equals("search_path")) {
      setPath(key, value);
    } else {
      keep(
          key,
          SETTINGS.stream()
              .filter(setting -> setting.name.equals(key))
              .findFirst()
              .map(setting -> setting.check.apply(value))
              .orElse(value));
    }
    beforeSetLocal.remove(key);
  }

  /**
   * Tools name PostgreSQL's usual schemas, which are searched anyway unless a store has the name.
   */
  private void setPath(String key, String path) {
    try {
      keep(key, path);
    } catch (LaraException e) {
      String stores =
          Pattern.compile(",")
              .splitAsStream(path)
              .filter(entry -> !entry.matches("(?i)\\s*\"?(\\$user|public|pg_catalog)\"?\\s*"))
              .collect(joining(","));
      keep(key, stores.isEmpty() && !path.isEmpty() ? "temp" : stores);
    }
  }

  /** Does a SET or a RESET that lasts only until the transaction ends. */
  void locally(String name, Runnable change) {
    String key = key(name);
    String before = beforeSetLocal.getOrDefault(key, kept(key));
    change.run();
    beforeSetLocal.put(key, before);
  }

  /** Gives what undoes all later changes. */
  Runnable mark() {
    Map<String, String> now = new LinkedHashMap<>(values);
    now.putAll(session.settingValues());
    Map<String, String> local = Map.copyOf(beforeSetLocal);
    return () -> {
      now.forEach(this::keep);
      beforeSetLocal.clear();
      beforeSetLocal.putAll(local);
    };
  }

  void endTransaction() {
    Map<String, String> restored = Map.copyOf(beforeSetLocal);
    beforeSetLocal.clear();
    restored.forEach(this::keep);
  }

  void reset(String name) {
    String key = key(name);
    keep(key, requireNonNull(initial.get(key)));
    beforeSetLocal.remove(key);
  }

  void resetAll() {
    beforeSetLocal.clear();
    initial.forEach(this::keep);
  }

  /** Tells the client what has changed since it was last told. */
  void report(Outbox out) {
    for (String name : REPORTED) {
      String value = get(name);
      if (!value.equals(reported.put(name, value))) {
        out.send(
            'S',
            body -> {
              body.string(name);
              body.string(value);
            });
      }
    }
  }
}
