package dev.lara.builtin.template;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A part of a template: a field, or text that stands for itself.
 *
 * @param field in upper case, or empty for such text
 * @param text as it is written, without quotes
 * @param compact whether FM stands before it
 * @param translated whether TM does, which in the C locale only drops the blanks after a name
 * @param ordinal the TH or th after it, if there is one
 */
record Part(
    String field,
    String text,
    boolean quoted,
    boolean compact,
    boolean translated,
    String ordinal) {
  private static final String TEXT = "|\"(?<quoted>(?:\\\\.|[^\"])*+)\"?|\\\\(?=\")(?<escaped>.)|.";

  /**
   * A field is written all in upper or all in lower case, or as one of the few names like Month.
   */
  private static final Pattern OF_TIMES =
      Pattern.compile(
          "(?:(?<compact>FM|fm)|TM|tm)?(?<field>Day|Dy|Month|Mon|"
              + inBothCases(
                  "[AP]\\.M\\.|A\\.D\\.|B\\.C\\.|AD|BC|[AP]M|CC|DAY|DY|DDD|DD|D|FF[1-6]|FX|HH24|HH12|HH|IDDD|ID|IW|IYYY|IYY|IY|I|J|MI|MM|MONTH|MON|MS|OF|Q|RM|SSSSS|SSSS|SS|TZH|TZM|TZ|US|WW|W|Y,YYY|YYYY|YYY|YY|Y")
              + ")(?:(?<ordinal>TH|th)|SP)?"
              + TEXT,
          Pattern.DOTALL);

  private static final Pattern OF_NUMBERS =
      Pattern.compile(
          "(?<compact>)(?<ordinal>)(?<field>[,.09]|"
              + inBothCases("[BCDGLV]|EEEE|FM|MI|PL|PR|RN|SG|SP|S|TH")
              + ")"
              + TEXT,
          Pattern.DOTALL);

  private static final int MOST_CACHED = 256;
  private static final Map<List<Object>, List<Part>> CACHE = new ConcurrentHashMap<>();

  private static String inBothCases(String fields) {
    return fields + "|" + fields.toLowerCase(Locale.ROOT);
  }

  static List<Part> ofTimes(String template) {
    return split(OF_TIMES, template);
  }

  static List<Part> ofNumbers(String template) {
    return split(OF_NUMBERS, template);
  }

  private static List<Part> split(Pattern syntax, String template) {
    if (CACHE.size() > MOST_CACHED) {
      CACHE.clear();
    }
    return CACHE.computeIfAbsent(
        List.of(syntax, template),
        unused -> {
          List<Part> parts = new ArrayList<>();
          for (Matcher found = syntax.matcher(template); found.find(); ) {
            parts.add(of(found));
          }
          return List.copyOf(parts);
        });
  }

  private static Part of(Matcher found) {
    String field = found.group("field");
    if (field != null) {
      return new Part(
          field.toUpperCase(Locale.ROOT),
          field,
          false,
          found.group("compact") != null,
          found.group().regionMatches(true, 0, "TM", 0, 2),
          Objects.requireNonNullElse(found.group("ordinal"), ""));
    }
    String quoted = found.group("quoted");
    String text =
        quoted != null
            ? quoted.replaceAll("(?s)\\\\(.)", "$1")
            : Objects.requireNonNullElse(found.group("escaped"), found.group());
    return new Part("", text, quoted != null, false, false, "");
  }
}
