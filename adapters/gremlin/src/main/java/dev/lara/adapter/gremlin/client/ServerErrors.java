package dev.lara.adapter.gremlin.client;

import static java.util.Objects.requireNonNullElse;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.net.ConnectException;
import java.net.http.WebSocketHandshakeException;
import java.nio.channels.UnresolvedAddressException;
import java.util.concurrent.CompletionException;
import org.apache.tinkerpop.gremlin.util.Tokens;
import org.apache.tinkerpop.gremlin.util.message.ResponseStatus;
import org.apache.tinkerpop.gremlin.util.message.ResponseStatusCode;

/** A server's faults as Lara's errors. None has a cause, whose text might hold the password. */
final class ServerErrors {
  private static final int LONGEST_MESSAGE = 400;

  private ServerErrors() {}

  static LaraException unavailable(GremlinSettings settings, String why) {
    return new LaraException(
        ErrorKind.STORE_UNAVAILABLE,
        "store "
            + settings.store()
            + " cannot be reached at "
            + settings.address().getAuthority()
            + ": "
            + settings.withoutPassword(why));
  }

  static String describe(Throwable fault) {
    if (fault instanceof CompletionException && fault.getCause() != null) {
      return describe(fault.getCause());
    } else if (fault instanceof WebSocketHandshakeException refusal) {
      return "it answers HTTP status "
          + refusal.getResponse().statusCode()
          + ", and not as a Gremlin Server";
    } else if (fault instanceof ConnectException) {
      return fault.getCause() instanceof UnresolvedAddressException
          ? "unknown host"
          : "connection refused";
    }
    return requireNonNullElse(fault.getMessage(), fault.getClass().getSimpleName());
  }

  static LaraException of(GremlinSettings settings, ResponseStatus status) {
    String store = "store " + settings.store();
    String classes = String.valueOf(status.getAttributes().get(Tokens.STATUS_ATTRIBUTE_EXCEPTIONS));
    String whole =
        status.getMessage() == null || status.getMessage().isEmpty()
            ? classes
            : status.getMessage();
    String message = abridged(settings.withoutPassword(whole));
    return switch (status.getCode()) {
      case AUTHENTICATE ->
          new LaraException(ErrorKind.DENIED, store + " asks for a user and a password")
              .withHint("give the store the options user and password");
      case UNAUTHORIZED, FORBIDDEN ->
          new LaraException(ErrorKind.DENIED, store + " refused: " + message);
      case TOO_MANY_REQUESTS -> unavailable(settings, "it has too many requests waiting");
      // Only the guards of a column's type have the step fail.
      case SERVER_ERROR_FAIL_STEP -> new LaraException(ErrorKind.TYPE_MISMATCH, message);
      case SERVER_ERROR_TIMEOUT ->
          new LaraException(
                  ErrorKind.LIMIT_EXCEEDED,
                  store + " stopped a traversal that took longer than it allows")
              .withHint(
                  "set the store's option evaluationTimeout to more seconds, or to 0 for no limit");
      default -> {
        if (message.startsWith("The traversal source")) {
          yield new LaraException(
                  ErrorKind.BAD_CATALOG,
                  "the server of "
                      + store
                      + " has no traversal source \""
                      + settings.traversalSource()
                      + "\"")
              .withHint("name the graph in the store's option traversalSource");
        }
        yield new LaraException(kind(status.getCode(), classes, message), store + ": " + message);
      }
    };
  }

  private static ErrorKind kind(ResponseStatusCode code, String classes, String message) {
    if (code == ResponseStatusCode.SERVER_ERROR_TEMPORARY
        || classes.contains("TransactionException")
        || classes.contains("ConcurrentModificationException")) {
      return ErrorKind.CONFLICT;
    } else if (message.startsWith("Multiple properties exist")) {
      return ErrorKind.TYPE_MISMATCH;
    }
    return classes.contains("VerificationException") ? ErrorKind.DENIED : ErrorKind.STORE_ERROR;
  }

  private static String abridged(String message) {
    return message.length() <= LONGEST_MESSAGE
        ? message
        : message.substring(0, LONGEST_MESSAGE) + "...";
  }
}
