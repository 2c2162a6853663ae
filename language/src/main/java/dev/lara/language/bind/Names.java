package dev.lara.language.bind;

import static java.util.stream.Collectors.joining;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.language.program.Identifier;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Finds attributes by what a user typed, and compares lists of their names. */
final class Names {
  private Names() {}

  /** The one of these names that an identifier means. */
  static String find(Identifier typed, String what, Collection<String> names) {
    return typed
        .position()
        .around(
            () ->
                typed
                    .name()
                    .match(names)
                    .orElseThrow(
                        () ->
                            new LaraException(
                                ErrorKind.UNKNOWN_NAME,
                                "no "
                                    + what
                                    + " \""
                                    + typed.text()
                                    + "\""
                                    + Suggestions.didYouMean(typed.text(), names))));
  }

  /** The name, with as many underscores after it as make it free. */
  static String fresh(String name, Collection<String> taken) {
    String fresh = name;
    while (taken.contains(fresh)) {
      fresh += "_";
    }
    return fresh;
  }

  static void requireDistinct(List<String> names) {
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      if (!seen.add(name)) {
        throw new LaraException(
                ErrorKind.NAME_CLASH, "two attributes would be named \"" + name + "\"")
            .withHint("give one of them another name");
      }
    }
  }

  static List<String> texts(List<Identifier> identifiers) {
    return identifiers.stream().map(Identifier::text).toList();
  }

  static List<String> common(List<String> a, Collection<String> b) {
    return a.stream().filter(b::contains).toList();
  }

  static List<String> except(List<String> a, Collection<String> b) {
    return a.stream().filter(name -> !b.contains(name)).toList();
  }

  static List<String> either(List<String> a, List<String> b) {
    return Stream.concat(a.stream(), b.stream()).distinct().toList();
  }

  static String quoted(List<String> names) {
    return names.stream().collect(joining("\", \"", "\"", "\""));
  }
}
