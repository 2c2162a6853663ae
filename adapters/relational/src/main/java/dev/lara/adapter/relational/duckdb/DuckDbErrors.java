package dev.lara.adapter.relational.duckdb;

import static java.util.stream.Collectors.joining;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads DuckDB's errors, which begin with their class. */
final class DuckDbErrors {
  /**
   * What RAISE and Java functions report. The driver adds the class and the stack of the latter.
   */
  private static final Pattern OWN =
      Pattern.compile(
          "Invalid Input Error: (?:[^\\n]*?LaraException: )?("
              + Arrays.stream(ErrorKind.values()).map(Enum::name).collect(joining("|"))
              + "): (.*?)(?:\\R\\tat .*|\\n\\nLINE .*)?",
          Pattern.DOTALL);

  private static final Pattern CLASSIFIED = Pattern.compile("([\\w ]+) Error: ([^\\n]*)");

  /** An appender reports this without its class. */
  private static final Pattern OUT_OF_ROOM = Pattern.compile("failed to (offload|allocate|pin) ");

  /** The table has changed since it was described, which is a reason to plan again. */
  private static final Pattern MISSING_COLUMN =
      Pattern.compile("^Referenced column .* not found|does not have a column (named|with name)");

  private DuckDbErrors() {}

  /** {@code site} names the database in errors that are its fault, as in "store sales". */
  static LaraException explain(SQLException failure, String site) {
    String message = String.valueOf(failure.getMessage());
    Matcher own = OWN.matcher(message);
    if (own.matches()) {
      return new LaraException(ErrorKind.valueOf(own.group(1)), own.group(2));
    }
    Matcher parts = CLASSIFIED.matcher(message);
    boolean classified = parts.find();
    String reason = classified ? parts.group(2) : message.lines().findFirst().orElse("");
    ErrorKind kind = kind(classified ? parts.group(1).strip() : "", reason, message);
    if (kind == ErrorKind.BAD_VALUE) {
      return new LaraException(
          kind, reason.startsWith("Division by zero") ? "division by zero" : reason);
    }
    return new LaraException(kind, site + ": " + reason);
  }

  static boolean isFatal(SQLException failure) {
    Matcher parts = CLASSIFIED.matcher(String.valueOf(failure.getMessage()));
    return parts.find() && parts.group(1).strip().equals("FATAL");
  }

  private static ErrorKind kind(String errorClass, String reason, String message) {
    if (reason.contains("uplicate key")) {
      return ErrorKind.DUPLICATE_KEY;
    } else if (message.contains("No space left on device")
        || OUT_OF_ROOM.matcher(message).find()
        || reason.contains("expression depth")) {
      return ErrorKind.LIMIT_EXCEEDED;
    } else if (errorClass.equals("TransactionContext")
        && reason.toLowerCase(Locale.ROOT).contains("conflict")) {
      return ErrorKind.CONFLICT;
    } else if (reason.contains("read-only mode")) {
      return ErrorKind.DENIED;
    } else if (errorClass.equals("Binder") && MISSING_COLUMN.matcher(reason).find()) {
      return ErrorKind.UNKNOWN_NAME;
    }
    return switch (errorClass) {
      case "Conversion",
          "Out of Range",
          "Invalid Input",
          "Syntax",
          "Divide by Zero",
          "Constraint" ->
          ErrorKind.BAD_VALUE;
      case "Out of Memory" -> ErrorKind.LIMIT_EXCEEDED;
      case "INTERRUPT" -> ErrorKind.CANCELLED;
      case "Permission" -> ErrorKind.DENIED;
      case "Not implemented", "Binder" -> ErrorKind.UNSUPPORTED;
      case "Catalog" ->
          reason.contains("already exists") ? ErrorKind.ALREADY_EXISTS : ErrorKind.UNKNOWN_NAME;
      default -> ErrorKind.STORE_ERROR;
    };
  }
}
