package dev.lara.error;

import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An error for the user: its kind, its cause in one line, and where known the place, some detail
 * and a way to mend it. Each {@code with} method returns a copy.
 */
public final class LaraException extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int EXCERPT_WIDTH = 90;

  private final ErrorKind kind;
  private final String reason;
  private transient @Nullable Position position;
  private String excerpt = "";
  private String notes = "";
  private String hints = "";
  private @Nullable String sqlState;
  private boolean isAfterPartialWrite;

  public LaraException(ErrorKind kind, String reason) {
    this(kind, reason, null);
  }

  /** Leave out a cause whose message might hold a password, as those of drivers do. */
  public LaraException(ErrorKind kind, String reason, @Nullable Throwable cause) {
    super(cause);
    this.kind = kind;
    this.reason = reason;
  }

  public ErrorKind kind() {
    return kind;
  }

  /** The SQLState, which is that of its kind unless it was given a more specific one. */
  public String sqlState() {
    return sqlState == null ? kind.sqlState() : sqlState;
  }

  public LaraException withSqlState(String state) {
    LaraException copy = copy();
    copy.sqlState = state;
    return copy;
  }

  /** Says that some of the statement's write may remain, so that it must not simply run again. */
  public LaraException afterPartialWrite() {
    LaraException copy = copy();
    copy.isAfterPartialWrite = true;
    return copy;
  }

  public boolean isAfterPartialWrite() {
    return isAfterPartialWrite;
  }

  /** The lines that {@link #withDetail} has added. */
  public String detail() {
    return notes.replace("\n  ", "\n").strip();
  }

  /** The lines that {@link #withHint} has added. */
  public String hint() {
    return hints.replace("\n  Hint: ", "\n").strip();
  }

  /** The message without its kind, place and notes. */
  public String reason() {
    return reason;
  }

  public Optional<Position> position() {
    return Optional.ofNullable(position);
  }

  /** Points at a place, unless a nearer caller already has. */
  public LaraException at(Position place) {
    LaraException copy = copy();
    copy.position = position == null ? place : position;
    return copy;
  }

  /** Moves the place from an inner text, which begins at {@code start}, to the text around it. */
  public LaraException within(Position start) {
    LaraException copy = copy();
    copy.position = position == null || !excerpt.isEmpty() ? position : position.within(start);
    return copy;
  }

  public boolean hasDetail() {
    return !notes.isEmpty();
  }

  /** Adds a line of facts, such as the headers involved. */
  public LaraException withDetail(String detail) {
    LaraException copy = copy();
    copy.notes += "\n  " + detail;
    return copy;
  }

  /** Adds a way to mend it, which is shown after all details. */
  public LaraException withHint(String hint) {
    LaraException copy = copy();
    copy.hints += "\n  Hint: " + hint;
    return copy;
  }

  /** Gives it another reason, changes the text of its details and hints, and drops its cause. */
  public LaraException reworded(String otherReason, UnaryOperator<String> change) {
    LaraException copy = new LaraException(kind, otherReason);
    copy.position = position;
    copy.excerpt = excerpt;
    copy.sqlState = sqlState;
    copy.isAfterPartialWrite = isAfterPartialWrite;
    copy.notes = change.apply(notes);
    copy.hints = change.apply(hints);
    copy.setStackTrace(getStackTrace());
    return copy;
  }

  /** Quotes the line of {@code text} that the place lies on, with a caret under it. */
  public LaraException withSource(String text) {
    if (position == null || !excerpt.isEmpty()) {
      return this;
    }
    String line = text.lines().skip(position.line() - 1L).findFirst().orElse("").replace('\t', ' ');
    int caret = Math.max(0, Math.min(position.column() - 1, line.length()));
    int from = line.length() <= EXCERPT_WIDTH ? 0 : Math.max(0, caret - EXCERPT_WIDTH / 2);
    String shown = line.substring(from, Math.min(line.length(), from + EXCERPT_WIDTH));
    LaraException copy = copy();
    copy.excerpt = "\n  " + shown + "\n  " + " ".repeat(caret - from) + "^";
    return copy;
  }

  @Override
  public String getMessage() {
    return kind
        + ": "
        + reason
        + (position == null ? "" : " (" + position + ")")
        + excerpt
        + notes
        + hints;
  }

  private LaraException copy() {
    LaraException copy = new LaraException(kind, reason, getCause());
    copy.position = position;
    copy.excerpt = excerpt;
    copy.sqlState = sqlState;
    copy.isAfterPartialWrite = isAfterPartialWrite;
    copy.notes = notes;
    copy.hints = hints;
    copy.setStackTrace(getStackTrace());
    return copy;
  }
}
