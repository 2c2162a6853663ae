package dev.lara.server.postgres;

import dev.lara.error.ErrorKind;
import java.util.Optional;

/** Recognises the {@link Utility} statements by their first keyword. */
final class Utilities {
  private Utilities() {}

  /** The utility that a statement is, or nothing if it is the engine's to run. */
  static Optional<Utility> read(ClientStatement statement, Backend backend) {
    Words words = new Words(statement);
    if (!words.sees(Token.Kind.WORD)) {
      return Optional.empty();
    }
    String keyword = words.name();
    return switch (keyword) {
      case "begin", "start", "commit", "end", "rollback", "abort", "savepoint", "release" ->
          Optional.of(TransactionStatements.read(keyword, words, backend));
      case "set" -> Optional.of(SettingStatements.set(words, backend));
      case "reset" -> Optional.of(SettingStatements.reset(words, backend));
      case "show" -> SettingStatements.show(words, backend);
      case "copy" -> Optional.of(Copy.read(statement, words, backend));
      case "declare" -> Optional.of(Cursors.declare(words, backend));
      case "fetch", "move" -> Optional.of(Cursors.fetch(keyword, words, backend));
      case "close" -> Optional.of(close("CLOSE CURSOR", words, backend.portals()));
      case "deallocate" -> {
        words.take("prepare");
        yield Optional.of(close("DEALLOCATE", words, backend.statements()));
      }
      case "discard" -> Optional.of(discard(words, backend));
      case "create" ->
          words.take("index") ? Optional.of(skippedIndex(words, backend)) : Optional.empty();
      case "unlisten" -> {
        // Pools send it to clean a connection, and it is true that nothing is listened to.
        if (!words.take("*")) {
          words.name();
        }
        words.end();
        yield Optional.of(Utility.of("UNLISTEN", () -> {}));
      }
      default -> Optional.empty();
    };
  }

  /**
   * Lara makes no indexes, but pandas asks for one with each table that it writes. One that is not
   * UNIQUE changes no answer, so the client gets a warning in place of an error.
   */
  private static Utility skippedIndex(Words words, Backend backend) {
    words.take("if", "not", "exists");
    if (!words.sees("on")) {
      words.name();
    }
    words.expect("on");
    String table = words.path();
    words.expect("(");
    String columns = words.inBrackets().text();
    words.end();
    return Utility.of(
        "CREATE INDEX",
        () -> {
          backend.session().prepare("SELECT 1 FROM " + table + " ORDER BY " + columns).close();
          if (!backend.settings().get("client_min_messages").equalsIgnoreCase("error")) {
            backend
                .out()
                .warning("no index was made on " + table + "; make it with the store's own client");
          }
        });
  }

  private static Utility close(String tag, Words words, Named<?> all) {
    if (words.take("all")) {
      words.end();
      return Utility.of(tag + " ALL", () -> all.closeIf(each -> true));
    }
    String name = words.name();
    words.end();
    return Utility.of(
        tag,
        () -> {
          var unused = all.get(name);
          all.close(name);
        });
  }

  private static Utility discard(Words words, Backend backend) {
    boolean all = words.take("all");
    boolean temp = !all && words.takeAny("temp", "temporary");
    if (!all && !temp) {
      words.expect("plans");
    }
    words.end();
    return Utility.of(
        all ? "DISCARD ALL" : temp ? "DISCARD TEMP" : "DISCARD PLANS",
        () -> {
          if (all && backend.transaction().status() != 'I') {
            throw Errors.of(
                ErrorKind.TRANSACTION_STATE,
                "25001",
                "DISCARD ALL cannot run inside a transaction");
          } else if (all) {
            backend.portals().closeIf(portal -> true);
            backend.statements().closeIf(statement -> true);
            backend.settings().resetAll();
          }
          if (all || temp) {
            backend.session().emptyTemp();
          }
        });
  }
}
