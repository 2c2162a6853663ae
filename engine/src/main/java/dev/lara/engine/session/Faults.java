package dev.lara.engine.session;

import com.google.common.base.Ascii;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.statement.QualifiedName;
import dev.lara.language.statement.Script;
import dev.lara.language.statement.Text;
import java.util.Set;
import java.util.function.Supplier;

/** Makes whatever went wrong into an error for the user, with its place in their text. */
final class Faults {
  private static final Set<ErrorKind> ABOUT_A_NAME =
      Set.of(
          ErrorKind.UNKNOWN_NAME,
          ErrorKind.AMBIGUOUS_NAME,
          ErrorKind.ALREADY_EXISTS,
          ErrorKind.SYNTAX);

  private Faults() {}

  static LaraException translate(Throwable fault) {
    if (fault instanceof LaraException known) {
      return known;
    } else if (fault instanceof StackOverflowError) {
      return new LaraException(ErrorKind.LIMIT_EXCEEDED, "the statement is nested too deeply");
    }
    if (fault instanceof OutOfMemoryError) {
      return new LaraException(
              ErrorKind.LIMIT_EXCEEDED, "the statement needs more memory than the JVM has")
          .withHint("raise -Xmx, which the lara command takes in LARA_JAVA_OPTS");
    }
    return new LaraException(ErrorKind.INTERNAL, fault.toString(), fault);
  }

  /** Moves an error's place from a statement to its file, and quotes the line there. */
  static LaraException inStatement(LaraException error, Text statement) {
    Position start = statement.start();
    LaraException moved = error.within(start);
    if (moved.position().filter(place -> place.line() > 0).isEmpty()
        || Script.mayHoldSecret(statement.content())) {
      return moved;
    }
    return moved.withSource(start.align(statement.content()));
  }

  /** Points at a name if looking it up fails. */
  static <T> T at(QualifiedName name, Supplier<T> lookUp) {
    try {
      return lookUp.get();
    } catch (LaraException e) {
      throw at(name, e);
    }
  }

  static LaraException at(QualifiedName name, LaraException error) {
    return ABOUT_A_NAME.contains(error.kind()) ? error.at(name.position()) : error;
  }

  /** A text on one line, cut to the length of a few. */
  static String abridged(String text) {
    return Ascii.truncate(text.strip().replaceAll("\\s+", " "), 300, "...");
  }
}
