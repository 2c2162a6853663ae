package dev.lara.server.postgres;

import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** DECLARE, FETCH and MOVE. A cursor is a portal, and only goes forward. */
final class Cursors {
  private static final Set<String> BACKWARDS =
      Set.of("prior", "first", "last", "absolute", "relative", "backward", "-");

  private Cursors() {}

  static Utility declare(Words words, Backend backend) {
    String name = words.name();
    words.takeAny("insensitive", "asensitive");
    words.take("no", "scroll");
    if (words.takeAny("scroll", "binary")) {
      throw Errors.unsupported("a cursor can be neither SCROLL nor BINARY");
    }
    words.expect("cursor");
    boolean held = !words.take("without", "hold") && words.take("with", "hold");
    words.expect("for");
    ClientStatement inner = words.rest();
    if (!inner.verb().equals("select")) {
      throw new LaraException(ErrorKind.SYNTAX, "a cursor is declared for a query");
    }
    return new Utility() {
      @Override
      public Optional<ClientStatement> query() {
        return Optional.of(inner);
      }

      @Override
      public Outcome run(Supplier<Portal> query) {
        if (!held && backend.transaction().status() == 'I') {
          throw Errors.needsTransaction("DECLARE CURSOR");
        }
        backend.portals().add(name, query).declare(held);
        return Outcome.of("DECLARE CURSOR");
      }
    };
  }

  static Utility fetch(String keyword, Words words, Backend backend) {
    if (BACKWARDS.stream().anyMatch(words::sees)) {
      throw Errors.of(ErrorKind.UNSUPPORTED, "55000", "a cursor can only go forward");
    }
    words.takeAny("next", "forward");
    long count =
        words.take("all") ? Long.MAX_VALUE : words.sees(Token.Kind.NUMBER) ? count(words) : 1;
    words.takeAny("from", "in");
    String name = words.name();
    words.end();
    if (keyword.equals("move")) {
      return query -> {
        long skipped = 0;
        try (BatchStream rows = backend.portals().get(name).fetch(count).open()) {
          for (Batch batch = rows.next(); batch != null; batch = rows.next()) {
            skipped += batch.rows();
          }
        }
        return Utility.Outcome.of("MOVE " + skipped);
      };
    }
    return new Utility() {
      @Override
      public Outcome run(Supplier<Portal> query) {
        Shipment rows = backend.portals().get(name).fetch(count);
        // No rows stands for the current row again, which is not kept.
        if (count == 0 && backend.portals().get(name).hasSentRows()) {
          throw Errors.of(ErrorKind.UNSUPPORTED, "55000", "a cursor can only go forward");
        }
        return new Outcome(Optional.of(rows), sent -> "FETCH " + sent);
      }

      @Override
      public Optional<Header> header() {
        return Optional.of(backend.portals().get(name).fetch(0).header());
      }
    };
  }

  private static long count(Words words) {
    String number = words.next(Token.Kind.NUMBER);
    if (!number.matches("\\d{1,18}")) {
      throw new LaraException(ErrorKind.SYNTAX, number + " is not a number of rows");
    }
    return Long.parseLong(number);
  }
}
