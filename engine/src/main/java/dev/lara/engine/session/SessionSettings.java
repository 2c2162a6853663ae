package dev.lara.engine.session;

import static java.util.stream.Collectors.joining;

import dev.lara.catalog.Location;
import dev.lara.catalog.Scope;
import dev.lara.catalog.yaml.YamlNode;
import dev.lara.data.DataType;
import dev.lara.data.Name;
import dev.lara.data.ValueText;
import dev.lara.engine.prepare.QueryRunner;
import dev.lara.engine.query.Settings;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.language.statement.StatementReader;
import dev.lara.language.statement.Text;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** What SET has made of a connection. */
record SessionSettings(
    List<Location> searchPath,
    boolean readOnly,
    Conventions conventions,
    Duration transactionIdle,
    boolean cache,
    Settings query) {
  static final SessionSettings DEFAULT =
      new SessionSettings(
          List.of(Location.TEMP),
          false,
          Conventions.LARA,
          Duration.ofMinutes(10),
          true,
          Settings.DEFAULT);

  private static final String AUTO = "auto";
  private static final Pattern OFFSET = Pattern.compile("([+-]?)(\\d\\d?)(?::(\\d\\d))?");

  /** The settings, in the order of SHOW ALL. */
  enum Key {
    SEARCH_PATH,
    OPTIMIZER,
    DISABLED_RULES,
    PLACE,
    TIME_ZONE,
    MAX_ITERATIONS,
    READ_ONLY,
    CONVENTIONS,
    TRANSACTION_IDLE_SECONDS,
    CACHE;

    static Key named(Text setting) {
      String name = setting.content();
      for (Key key : values()) {
        if (YamlNode.sameKey(key.name(), name)) {
          return key;
        }
      }
      List<String> names = Arrays.stream(values()).map(Key::toString).toList();
      throw new LaraException(
              ErrorKind.UNKNOWN_NAME,
              "no setting \"" + name + "\"" + Suggestions.didYouMean(name, names))
          .at(setting.start())
          .withDetail("The settings are " + String.join(", ", names));
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** A setting's value, as SET reads it back. */
  String show(Key key) {
    return switch (key) {
      case SEARCH_PATH -> searchPath.stream().map(SessionSettings::spell).collect(joining(", "));
      case OPTIMIZER -> query.optimize() ? "on" : "off";
      case DISABLED_RULES -> String.join(", ", new TreeSet<>(query.disabledRules()));
      case PLACE -> query.place().orElse(AUTO);
      case TIME_ZONE -> query.timeZone().getId();
      case MAX_ITERATIONS -> Long.toString(query.maxIterations());
      case CACHE -> cache ? "on" : "off";
      case READ_ONLY -> readOnly ? "on" : "off";
      case CONVENTIONS -> conventions.name().toLowerCase(Locale.ROOT);
      case TRANSACTION_IDLE_SECONDS -> Long.toString(transactionIdle.toSeconds());
    };
  }

  private static String spell(Location location) {
    return Name.spell(location.store())
        + (location.schema().isEmpty() ? "" : "." + Name.spell(location.schema()));
  }

  /**
   * These settings with one changed.
   *
   * @param values none for the default
   * @param sites the names that {@code place} may take
   */
  SessionSettings with(Key key, List<Text> values, Scope scope, Supplier<List<String>> sites) {
    if (values.isEmpty()) {
      return with(key, DEFAULT.show(key), scope, sites);
    }
    try {
      return with(key, values.stream().map(Text::content).collect(joining(", ")), scope, sites);
    } catch (LaraException e) {
      throw e.at(values.get(0).start());
    }
  }

  private SessionSettings with(Key key, String text, Scope scope, Supplier<List<String>> sites) {
    return new SessionSettings(
        key == Key.SEARCH_PATH ? path(text, scope) : searchPath,
        key == Key.READ_ONLY ? flag(key.toString(), text) : readOnly,
        key == Key.CONVENTIONS
            ? Conventions.valueOf(
                oneOf("convention", text, List.of("lara", "postgresql")).toUpperCase(Locale.ROOT))
            : conventions,
        key == Key.TRANSACTION_IDLE_SECONDS
            ? Duration.ofSeconds(Math.min(count(key, text), Integer.MAX_VALUE))
            : transactionIdle,
        key == Key.CACHE ? flag(key.toString(), text) : cache,
        new Settings(
            key == Key.OPTIMIZER ? flag(key.toString(), text) : query.optimize(),
            key == Key.DISABLED_RULES ? rules(text) : query.disabledRules(),
            key == Key.PLACE ? place(text, sites) : query.place(),
            key == Key.TIME_ZONE ? zone(text) : query.timeZone(),
            key == Key.MAX_ITERATIONS ? count(key, text) : query.maxIterations()));
  }

  private static List<Location> path(String text, Scope scope) {
    return StatementReader.readNames(text).stream()
        .map(name -> scope.locate(name.parts()))
        .distinct()
        .toList();
  }

  static boolean flag(String key, String text) {
    try {
      return (Boolean) ValueText.parse(text, DataType.BOOLEAN);
    } catch (LaraException e) {
      throw new LaraException(ErrorKind.BAD_VALUE, key + " is on or off, not \"" + text + "\"");
    }
  }

  private static long count(Key key, String text) {
    if (!text.matches("0*[1-9]\\d{0,17}")) {
      throw new LaraException(
          ErrorKind.BAD_VALUE, key + " is a whole number from 1 up, not \"" + text + "\"");
    }
    return Long.parseLong(text);
  }

  private static Set<String> rules(String text) {
    return Pattern.compile("[,\\s]+")
        .splitAsStream(text)
        .filter(rule -> !rule.isEmpty())
        .map(rule -> oneOf("rule", rule, new TreeSet<>(QueryRunner.ruleNames())))
        .collect(Collectors.toUnmodifiableSet());
  }

  private static Optional<String> place(String text, Supplier<List<String>> sites) {
    return text.equalsIgnoreCase(AUTO)
        ? Optional.empty()
        : Optional.of(oneOf("site", text, sites.get()));
  }

  private static String oneOf(String what, String text, Collection<String> known) {
    return new Name(text.replace("\"", ""), Name.Spelling.LARA)
        .match(known)
        .orElseThrow(
            () ->
                new LaraException(
                        ErrorKind.UNKNOWN_NAME,
                        "no " + what + " \"" + text + "\"" + Suggestions.didYouMean(text, known))
                    .withDetail("The " + what + "s are " + String.join(", ", known)));
  }

  /** Refuses forms such as UTC+2, whose sign PostgreSQL and Java read in opposite ways. */
  private static ZoneId zone(String text) {
    Matcher offset = OFFSET.matcher(text);
    Set<String> regions = new TreeSet<>(ZoneId.getAvailableZoneIds());
    try {
      if (offset.matches()) {
        int sign = offset.group(1).equals("-") ? -1 : 1;
        int minutes = offset.group(3) == null ? 0 : Integer.parseInt(offset.group(3));
        return ZoneOffset.ofHoursMinutes(sign * Integer.parseInt(offset.group(2)), sign * minutes);
      }
      return ZoneId.of(new Name(text, Name.Spelling.LARA).match(regions).orElse(""));
    } catch (DateTimeException e) {
      throw new LaraException(
              ErrorKind.BAD_VALUE,
              "no time zone \"" + text + "\"" + Suggestions.didYouMean(text, regions))
          .withHint("give a region such as 'Europe/Paris', or hours east of UTC such as '+02:00'");
    }
  }
}
