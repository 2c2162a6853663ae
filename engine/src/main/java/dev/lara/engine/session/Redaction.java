package dev.lara.engine.session;

import dev.lara.catalog.Relation;
import dev.lara.catalog.Scope;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.optimizer.explain.Explanation;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Keeps what a view reads out of the plans and errors of a user who may read only the view. Either
 * may hold the names, the sizes and the values of hidden tables in any words, so it is left out
 * whole, and not searched for those.
 */
final class Redaction {
  /** These are about the statement, where the others may be about rows or about a store. */
  private static final Set<ErrorKind> ABOUT_THE_STATEMENT =
      EnumSet.of(
          ErrorKind.SYNTAX,
          ErrorKind.UNKNOWN_NAME,
          ErrorKind.AMBIGUOUS_NAME,
          ErrorKind.ALREADY_EXISTS,
          ErrorKind.TYPE_MISMATCH,
          ErrorKind.CANCELLED,
          ErrorKind.DENIED,
          ErrorKind.TRANSACTION_STATE,
          ErrorKind.OPERATOR_MISSING,
          ErrorKind.OPERATOR_UNUSED,
          ErrorKind.NAME_CLASH,
          ErrorKind.ARITY);

  private static final Pattern IN_A_VIEW = Pattern.compile("in view \"|\\n  In the view ");

  /** A store's refusal that names the other table concerned, in the words of all SQL stores. */
  private static final Pattern OF_ANOTHER_TABLE = Pattern.compile("(?i)foreign key|depends? on it");

  private Redaction() {}

  static Explanation of(Explanation plan, Scope scope) {
    if (scope.relationsHidden().isEmpty()) {
      return plan;
    }
    String note = "The plan is not shown, since a view in it reads what you are not allowed to.";
    Explanation.Step step =
        new Explanation.Step(
            "", List.of(), List.of(), List.of(), List.of(note), plan.planningTime(), List.of());
    return new Explanation(List.of(step), false, plan.destination());
  }

  static LaraException of(LaraException error, Context context) {
    if (!context.user().rights().isLimited()) {
      return error;
    }
    Scope scope = context.scope();
    // A view that fails to bind may have read nothing yet, but its error quotes its text.
    boolean quotesView =
        IN_A_VIEW.matcher(error.getMessage()).find()
            && scope.viewsRead().stream().anyMatch(view -> !scope.views().shows(view));
    if (error.kind() != ErrorKind.CANCELLED && (quotesView || mayTellOf(hidden(scope), error))) {
      return new LaraException(
              error.kind(),
              error.reason().endsWith("division by zero")
                  ? "division by zero"
                  : "the statement failed, and the reason may tell of what a view reads but you are not allowed to")
          .withHint("a user with all rights who runs the same statement sees the whole message");
    } else if ((isFromStore(error) || error.kind() == ErrorKind.BAD_VALUE)
        && OF_ANOTHER_TABLE.matcher(error.getMessage()).find()
        && scope.usesStoreWithHiddenTables()) {
      return new LaraException(
          error.kind(),
          "the store refused the change, because of a foreign key or of something that depends on the table");
    }
    return error;
  }

  /** Telling what is hidden may ask a store, whose failure must not take the error's place. */
  private static Optional<List<Relation>> hidden(Scope scope) {
    try {
      return Optional.of(scope.relationsHidden());
    } catch (LaraException e) {
      return Optional.empty();
    }
  }

  private static boolean mayTellOf(Optional<List<Relation>> hidden, LaraException error) {
    if (hidden.isEmpty() || hidden.get().isEmpty()) {
      return hidden.isEmpty();
    }
    boolean ownFault =
        ABOUT_THE_STATEMENT.contains(error.kind())
            || (error.kind() == ErrorKind.UNSUPPORTED && error.position().isPresent());
    return !ownFault
        || isFromStore(error)
        || hidden.get().stream()
            .anyMatch(
                relation ->
                    relation instanceof Relation.Stored stored
                        && error.getMessage().contains(stored.table().toString()));
  }

  private static boolean isFromStore(LaraException error) {
    return error.reason().startsWith("store ");
  }
}
