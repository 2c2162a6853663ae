package dev.lara.adapter.array.tiledb;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import org.jspecify.annotations.Nullable;

/** An error in the work on one array, to which the store adds its own name and the table's. */
final class Fault extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final ErrorKind kind;
  private final @Nullable String hint;

  Fault(ErrorKind kind, String reason) {
    this(kind, reason, null);
  }

  private Fault(ErrorKind kind, String reason, @Nullable String hint) {
    super(reason);
    this.kind = kind;
    this.hint = hint;
  }

  Fault withHint(String advice) {
    return new Fault(kind, String.valueOf(getMessage()), advice);
  }

  /** The error for a table that is no longer as a statement found it. */
  static Fault conflict(String reason) {
    return new Fault(ErrorKind.CONFLICT, reason + " while the statement ran")
        .withHint("run the statement again");
  }

  LaraException about(String subject) {
    LaraException error = new LaraException(kind, subject + ": " + getMessage());
    return hint == null ? error : error.withHint(hint);
  }
}
