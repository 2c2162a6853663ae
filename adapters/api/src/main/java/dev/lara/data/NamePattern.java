package dev.lara.data;

import java.util.function.Predicate;

/** A pattern of LIKE over names. A backslash makes the next character stand for itself. */
public record NamePattern(String text) implements Predicate<String> {
  public static final NamePattern ANY = new NamePattern("%");

  /** A backslash at the end escapes nothing, and so is taken for itself. */
  public NamePattern {
    int slashes = 0;
    while (slashes < text.length() && text.charAt(text.length() - 1 - slashes) == '\\') {
      slashes++;
    }
    text = slashes % 2 == 0 ? text : text + '\\';
  }

  /** The pattern that only this name matches. */
  public static NamePattern exactly(String name) {
    return new NamePattern(name.replaceAll("[\\\\%_]", "\\\\$0"));
  }

  /** Goes back only to the latest {@code %}, so that no pattern takes exponential time. */
  @Override
  public boolean test(String name) {
    if (text.equals("%")) {
      return true;
    }
    int at = 0;
    int next = 0;
    int afterWildcard = -1;
    int swallowed = 0;
    while (at < name.length()) {
      char sign = next < text.length() ? text.charAt(next) : 0;
      int literal = sign == '\\' ? next + 1 : next;
      if (sign == '%') {
        afterWildcard = ++next;
        swallowed = at;
      } else if (sign == '_') {
        next++;
        at = name.offsetByCodePoints(at, 1);
      } else if (literal < text.length() && text.charAt(literal) == name.charAt(at)) {
        next = literal + 1;
        at++;
      } else if (afterWildcard >= 0) {
        next = afterWildcard;
        swallowed = name.offsetByCodePoints(swallowed, 1);
        at = swallowed;
      } else {
        return false;
      }
    }
    return text.substring(next).chars().allMatch(sign -> sign == '%');
  }
}
