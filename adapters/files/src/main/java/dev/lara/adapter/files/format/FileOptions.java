package dev.lara.adapter.files.format;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Settings whose values have been checked. */
public record FileOptions(Map<Setting, String> values) {
  public static final FileOptions NONE = new FileOptions(Map.of());

  public FileOptions {
    values = Collections.unmodifiableMap(new TreeMap<>(values));
  }

  /**
   * Checks settings as a user gave them.
   *
   * @param kind the kind of error that a wrong one is
   * @param owner whose settings they are, for the message
   */
  public static FileOptions parse(
      Map<String, String> given, Set<Setting> allowed, ErrorKind kind, String owner) {
    Map<Setting, String> values = new EnumMap<>(Setting.class);
    given.forEach(
        (key, value) -> {
          Setting setting =
              allowed.stream()
                  .filter(candidate -> candidate.key().equalsIgnoreCase(key))
                  .findFirst()
                  .orElseThrow(() -> unknown(key, Setting.keys(allowed), kind, owner));
          if (!setting.accepts(value)) {
            throw new LaraException(
                kind,
                "the option \"%s\" of %s is %s, not %s"
                    .formatted(key, owner, setting.expected(), Source.quote(value)));
          }
          values.put(setting, value);
        });
    return new FileOptions(values);
  }

  private static LaraException unknown(
      String key, List<String> known, ErrorKind kind, String owner) {
    return new LaraException(
            kind, owner + " has no option \"" + key + "\"" + Suggestions.didYouMean(key, known))
        .withDetail("The options are " + String.join(", ", known) + ".");
  }

  /** These settings, and those of {@code defaults} that they leave out. */
  public FileOptions over(FileOptions defaults) {
    Map<Setting, String> merged = new TreeMap<>(defaults.values);
    merged.putAll(values);
    return new FileOptions(merged);
  }

  public FileOptions with(Setting setting, String value) {
    return new FileOptions(Map.of(setting, value)).over(this);
  }

  public FileOptions only(Set<Setting> settings) {
    Map<Setting, String> kept = new TreeMap<>(values);
    kept.keySet().retainAll(settings);
    return new FileOptions(kept);
  }

  public Optional<String> text(Setting setting) {
    return Optional.ofNullable(values.get(setting));
  }

  public boolean is(Setting setting, String word) {
    return word.equalsIgnoreCase(values.get(setting));
  }

  public Optional<Integer> number(Setting setting) {
    return text(setting).map(Integer::valueOf);
  }

  /** How many rows decide the types of a file that does not state them. */
  public long sampleRows() {
    return is(Setting.SAMPLE, "all")
        ? Long.MAX_VALUE
        : text(Setting.SAMPLE).map(Long::valueOf).orElse(1_000_000L);
  }
}
