package dev.lara.server.postgres;

import dev.lara.data.Header;
import dev.lara.data.Shipment;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A statement that is about the connection, such as SET, COPY or FETCH. The protocol runs it, and
 * not the engine.
 */
interface Utility {
  /**
   * What it gives back.
   *
   * @param tag the command tag, given the number of rows that were sent
   */
  record Outcome(Optional<Shipment> rows, Function<Long, String> tag) {
    static Outcome of(String tag) {
      return new Outcome(Optional.empty(), sent -> tag);
    }
  }

  /** Runs it, given a way to open a portal for its {@link #query}. */
  Outcome run(Supplier<Portal> query);

  /** The query inside a DECLARE or a COPY, which has the statement's parameters. */
  default Optional<ClientStatement> query() {
    return Optional.empty();
  }

  default Optional<Header> header() {
    return Optional.empty();
  }

  /** One that does some work and gives no rows. */
  static Utility of(String tag, Runnable work) {
    return query -> {
      work.run();
      return Outcome.of(tag);
    };
  }
}
