package dev.lara.server.postgres;

import dev.lara.jdbc.Run;
import java.util.Optional;

/** Reads BEGIN, COMMIT, ROLLBACK and the statements about savepoints. */
final class TransactionStatements {
  private TransactionStatements() {}

  static Utility read(String keyword, Words words, Backend backend) {
    TransactionControl transaction = backend.transaction();
    words.takeAny("work", "transaction");
    if (keyword.equals("begin") || keyword.equals("start")) {
      boolean readOnly = modes(words).orElse(false);
      return Utility.of(
          keyword.equals("begin") ? "BEGIN" : "START TRANSACTION",
          () -> transaction.begin(readOnly));
    } else if (keyword.equals("savepoint")) {
      String name = savepoint(words);
      return Utility.of("SAVEPOINT", () -> transaction.savepoint(name));
    } else if (keyword.equals("release")) {
      String name = savepoint(words);
      return Utility.of("RELEASE", () -> transaction.release(name));
    } else if (keyword.equals("rollback") && words.take("to")) {
      String name = savepoint(words);
      return Utility.of("ROLLBACK", () -> transaction.rollbackTo(name));
    }
    boolean chains = !words.take("and", "no", "chain") && words.take("and", "chain");
    words.end();
    boolean commit = keyword.equals("commit") || keyword.equals("end");
    return query -> {
      boolean readOnly = backend.session().transactions().isReadOnly();
      String tag = "ROLLBACK";
      try (Run run = backend.newRun()) {
        tag = run.call(execution -> transaction.end(commit, execution));
      } finally {
        if (tag.equals("ROLLBACK")) {
          backend.transactionFailed();
        }
        backend.transactionEnded();
      }
      if (chains) {
        transaction.begin(readOnly);
      }
      return Utility.Outcome.of(tag);
    };
  }

  private static String savepoint(Words words) {
    words.take("savepoint");
    String name = words.name();
    words.end();
    return name;
  }

  /** Reads the modes of a transaction, and gives whether it is read-only if they say. */
  static Optional<Boolean> modes(Words words) {
    Optional<Boolean> readOnly = Optional.empty();
    while (!words.atEnd()) {
      if (words.take("read", "only")) {
        readOnly = Optional.of(true);
      } else if (words.take("read", "write")) {
        readOnly = Optional.of(false);
      } else if (words.take("isolation", "level")) {
        if (!words.take("read", "committed") && !words.take("read", "uncommitted")) {
          throw Errors.unsupported("the only isolation level is READ COMMITTED");
        }
      } else if (!words.takeAny(",", "deferrable") && !words.take("not", "deferrable")) {
        throw words.unexpected();
      }
    }
    return readOnly;
  }
}
