package dev.lara.adapter.relational.server;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The parameters of a server's URL, on their way to its driver. A driver passes over one that it
 * does not know, even a demand for TLS in the spelling of the server's own client. So an adapter
 * respells those that it can honour, and any other that asks for protection is refused.
 */
public final class UrlParameters {
  private static final Pattern PROTECTIVE =
      Pattern.compile(
          "ssl|tls|cert|encrypt|secure|binding|gss|krb|peer|requireauth|readonly|targetse");
  private static final Pattern ON = Pattern.compile("(?i)|true|t|1|yes|on");
  private static final Pattern OFF = Pattern.compile("(?i)false|f|0|no|off|disabled?");

  private final String store;
  private final Map<String, String> values = new LinkedHashMap<>();
  private final List<String> warnings = new ArrayList<>();

  UrlParameters(String store) {
    this.store = store;
  }

  public Map<String, String> values() {
    return Collections.unmodifiableMap(values);
  }

  List<String> warnings() {
    return List.copyOf(warnings);
  }

  public void put(String name, String value) {
    values.put(name, value);
  }

  /** A name without the differences between clients' spellings. */
  private static String bare(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[-_\\s]", "");
  }

  public static boolean isProtective(String name) {
    return PROTECTIVE.matcher(bare(name)).find();
  }

  /** Removes a parameter in all of its spellings, and returns its value. */
  public Optional<String> take(String name) {
    List<String> found =
        List.copyOf(values.keySet()).stream()
            .filter(given -> bare(given).equals(bare(name)))
            .map(values::remove)
            .distinct()
            .toList();
    if (found.size() > 1) {
      throw refusal("gives \"" + name + "\" two values");
    }
    return found.stream().findFirst();
  }

  /** As {@link #take}, for a switch. It is off if it is absent. */
  public boolean takeSwitch(String name) {
    String value = take(name).orElse("false");
    if (!ON.matcher(value).matches() && !OFF.matcher(value).matches()) {
      throw refusal("must give \"" + name + "\" as true or false");
    }
    return ON.matcher(value).matches();
  }

  /** Gives a parameter, in any spelling, the driver's name for it. */
  public void respell(String name, String driversName) {
    take(name).ifPresent(value -> set(driversName, value));
  }

  /** Sets a parameter that another one implies, unless the URL contradicts that. */
  public void set(String name, String value) {
    if (!values.computeIfAbsent(name, unused -> value).equals(value)) {
      throw refusal("asks for two values of \"" + name + "\"");
    }
  }

  /**
   * Refuses a parameter that the driver would pass over if it asks for protection, and otherwise
   * warns of it.
   */
  public void reportUnknown(String name, Collection<String> known) {
    String value = values.getOrDefault(name, "");
    if (isProtective(name) && !OFF.matcher(value).matches()) {
      throw refusal(
          "has the parameter \""
              + name
              + "\", which the driver would ignore"
              + Suggestions.didYouMean(name, known));
    }
    // A word without a value may be the end of a password that holds an ampersand.
    warn(
        value.isEmpty()
            ? "the driver ignores a parameter of the url that has no value"
            : "the driver ignores the url's parameter \""
                + name
                + "\""
                + Suggestions.didYouMean(name, known));
  }

  public void warn(String warning) {
    warnings.add(warning);
  }

  public LaraException refusal(String fault) {
    return new LaraException(ErrorKind.BAD_CATALOG, "the url of store " + store + " " + fault);
  }
}
