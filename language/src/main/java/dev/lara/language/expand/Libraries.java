package dev.lara.language.expand;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.language.program.Program;
import dev.lara.language.program.Step;
import dev.lara.session.Imports;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The texts that a program can import: the standard library, and the files that came with it. No
 * file is opened here, since the program may be a remote client's.
 */
final class Libraries {
  private static final List<String> STANDARD = List.of("graph", "matrix");
  private static final Map<String, Program> PARSED = new ConcurrentHashMap<>();

  private final Map<String, String> files = new HashMap<>();

  Libraries(Program program) {
    for (Step step : program.steps()) {
      if (step instanceof Step.Library library) {
        files.putIfAbsent(Imports.nameOf(library.name(), ""), library.text());
      }
    }
  }

  String file(String name) {
    if (!files.containsKey(name)) {
      throw new LaraException(
              ErrorKind.UNKNOWN_NAME, "the file '" + name + "' did not come with the program")
          .withHint(
              "the client reads imported files: use lara run or lara shell, or give the JDBC"
                  + " driver the property importPath");
    }
    return files.get(name);
  }

  static Program standard(String name) {
    if (!STANDARD.contains(name)) {
      throw new LaraException(
              ErrorKind.UNKNOWN_NAME,
              "no library \"" + name + "\"" + Suggestions.didYouMean(name, STANDARD))
          .withHint(
              "the standard library has "
                  + String.join(" and ", STANDARD)
                  + "; a file's name goes in single quotes");
    }
    return PARSED.computeIfAbsent(name, Libraries::load);
  }

  private static Program load(String name) {
    try (InputStream in = Libraries.class.getResourceAsStream(name + ".lara")) {
      return Program.parse(
          new String(Objects.requireNonNull(in).readAllBytes(), StandardCharsets.UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
