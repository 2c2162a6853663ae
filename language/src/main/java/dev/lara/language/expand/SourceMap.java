package dev.lara.language.expand;

import static java.util.Objects.requireNonNull;

import dev.lara.error.LaraException;
import dev.lara.error.Position;
import java.util.Map;
import java.util.TreeMap;

/**
 * Remembers where the code that was put in place came from. Each copy gets line numbers of its own,
 * all below zero, so that the position of an error tells which call it happened in.
 */
final class SourceMap {
  /** The text of the program, whose name is empty, or of a library. */
  record Source(String name, String text, int lines) {
    Source(String name, String text) {
      this(name, text, (int) text.chars().filter(c -> c == '\n').count() + 1);
    }
  }

  private record Copy(String what, Source source, Position call) {}

  private final TreeMap<Integer, Copy> copies = new TreeMap<>();
  private int lowest;

  /** Notes one more copy of a text, and gives the number to add to its lines. */
  int add(String what, Source source, Position call) {
    lowest -= source.lines + 2;
    copies.put(lowest, new Copy(what, source, call));
    return lowest;
  }

  /** The error, pointing at the call in the program's own text and quoting each copy on the way. */
  LaraException located(LaraException error) {
    Position position = error.position().orElse(Position.START);
    if (position.line() >= 0) {
      return error;
    }
    Map.Entry<Integer, Copy> entry = requireNonNull(copies.floorEntry(position.line()));
    Copy copy = entry.getValue();
    Position written = new Position(position.line() - entry.getKey(), position.column());
    String excerpt =
        new LaraException(error.kind(), "").at(written).withSource(copy.source.text).getMessage();
    String place =
        copy.source.name.isEmpty() ? "" : " (" + written + " of " + copy.source.name + ")";
    LaraException moved =
        new LaraException(error.kind(), error.reason(), error.getCause())
            .withSqlState(error.sqlState())
            .at(copy.call);
    for (String line : error.detail().lines().toList()) {
      moved = moved.withDetail(line);
    }
    for (String line : error.hint().lines().toList()) {
      moved = moved.withHint(line);
    }
    return located(
        moved.withDetail(
            "In " + copy.what + place + ":" + excerpt.substring(excerpt.indexOf('\n'))));
  }
}
