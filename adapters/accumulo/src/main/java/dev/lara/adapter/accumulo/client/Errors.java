package dev.lara.adapter.accumulo.client;

import com.google.common.base.Throwables;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.accumulo.core.client.AccumuloSecurityException;
import org.apache.accumulo.core.client.MutationsRejectedException;
import org.apache.accumulo.core.client.TableDeletedException;
import org.apache.accumulo.core.client.TableNotFoundException;
import org.apache.accumulo.core.client.TableOfflineException;
import org.apache.accumulo.core.client.TimedOutException;
import org.apache.accumulo.core.client.security.SecurityErrorCode;
import org.apache.accumulo.core.data.ConstraintViolationSummary;

/** Turns the client's exceptions into Lara's, without a cause and without the password. */
public final class Errors {
  private final Settings settings;

  Errors(Settings settings) {
    this.settings = settings;
  }

  public LaraException unavailable(String reason) {
    return new LaraException(
        ErrorKind.STORE_UNAVAILABLE, "store " + settings.store() + " cannot be reached: " + reason);
  }

  public LaraException silent() {
    return unavailable(
        "it did not answer within "
            + BigDecimal.valueOf(settings.timeout().toMillis(), 3)
                .stripTrailingZeros()
                .toPlainString()
            + " s");
  }

  /**
   * The error for what a call has thrown.
   *
   * @param subject what the call was about, such as {@code table a.edges}
   */
  public LaraException of(Throwable thrown, String subject) {
    for (Throwable cause : Throwables.getCausalChain(thrown)) {
      if (cause instanceof LaraException own) {
        return own;
      } else if (cause instanceof AccumuloSecurityException refusal) {
        return refused(refusal.getSecurityErrorCode(), subject);
      } else if (cause instanceof TableNotFoundException
          || cause instanceof TableDeletedException) {
        return gone(subject);
      } else if (cause instanceof TableOfflineException) {
        return new LaraException(ErrorKind.STORE_UNAVAILABLE, subject + " is offline");
      } else if (cause instanceof TimedOutException) {
        return silent();
      } else if (cause instanceof MutationsRejectedException rejection) {
        Optional<LaraException> reason = rejected(rejection, subject);
        if (reason.isPresent()) {
          return reason.get();
        }
      }
    }
    Throwable root = Throwables.getRootCause(thrown);
    String message = Objects.toString(root.getMessage(), root.getClass().getSimpleName());
    return new LaraException(
            ErrorKind.STORE_ERROR,
            "Accumulo failed on "
                + subject
                + ": "
                + (settings.password().isEmpty()
                    ? message
                    : message.replace(settings.password(), "***")))
        .withHint("the logs of the tablet servers may say more");
  }

  private Optional<LaraException> rejected(MutationsRejectedException rejection, String subject) {
    List<ConstraintViolationSummary> violations = rejection.getConstraintViolationSummaries();
    if (!violations.isEmpty()) {
      return Optional.of(
          new LaraException(
              ErrorKind.BAD_VALUE,
              "a constraint of "
                  + subject
                  + " refuses a row: "
                  + violations.get(0).getViolationDescription()));
    }
    return rejection.getSecurityErrorCodes().values().stream()
        .flatMap(Set::stream)
        .findFirst()
        .map(code -> refused(code, subject));
  }

  private LaraException refused(SecurityErrorCode code, String subject) {
    String user = "user " + settings.user();
    return switch (code) {
      case TABLE_DOESNT_EXIST -> gone(subject);
      case BAD_CREDENTIALS, USER_DOESNT_EXIST, INVALID_TOKEN ->
          new LaraException(
              ErrorKind.STORE_UNAVAILABLE,
              "store " + settings.store() + " refuses the name or the password of " + user);
      case BAD_AUTHORIZATIONS ->
          new LaraException(
              ErrorKind.DENIED,
              user
                  + " does not hold all the authorizations that store "
                  + settings.store()
                  + " asks for");
      default ->
          new LaraException(
              ErrorKind.DENIED, "Accumulo does not permit " + user + " this use of " + subject);
    };
  }

  private static LaraException gone(String subject) {
    return new LaraException(
            ErrorKind.CONFLICT,
            subject + " was dropped, renamed or replaced while the statement ran")
        .withHint("run the statement again");
  }
}
