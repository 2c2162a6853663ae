package dev.lara.server.postgres;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Serves a client's messages in turn, by the simple and the extended query protocol. */
final class Conversation {
  private final Backend backend;
  private final Outbox out;
  private final InsertBatch inserts;

  /** After an error in the extended protocol, every message up to the next Sync is dropped. */
  private boolean skipping;

  /** The statement that an error's place lies in. */
  private Optional<ParsedStatement> current = Optional.empty();

  Conversation(Backend backend) {
    this.backend = backend;
    this.out = backend.out();
    this.inserts = new InsertBatch(backend);
  }

  void run() {
    ready();
    for (Message message = backend.in().take();
        message.type() != 'X';
        message = backend.in().take()) {
      skipping &= message.type() != 'S';
      if (skipping) {
        continue;
      }
      boolean last = "QSF".indexOf(message.type()) >= 0;
      try {
        serve(message);
      } catch (RuntimeException | VirtualMachineError e) {
        fail(Errors.from(e));
        skipping = !last;
      } finally {
        backend.cancellation().clear();
        current = Optional.empty();
      }
      if (last) {
        ready();
      }
    }
  }

  private void serve(Message message) {
    if ("BDE".indexOf(message.type()) < 0) {
      inserts.run(message.type() != 'S');
    }
    switch (message.type()) {
      case 'Q' -> query(message);
      case 'P' -> parse(message);
      case 'B' -> bind(message);
      case 'D' -> describe(message);
      case 'E' -> execute(message);
      case 'C' -> close(message);
      case 'H' -> {
        message.end();
        out.flush();
      }
      case 'S' -> {
        message.end();
        backend.transaction().endImplicit();
      }
      case 'F' -> throw Errors.unsupported("the protocol's function calls are not supported");
      // A client sends the rest of a COPY before it learns that the COPY has failed.
      case 'd', 'c', 'f' -> {}
      default -> throw Errors.violation(message + " comes after the login");
    }
  }

  private void fail(LaraException error) {
    if (Errors.isFatal(error)) {
      throw error;
    }
    inserts.discard();
    backend.transactionFailed();
    backend.transaction().abort();
    out.error(error, current.map(statement -> statement.positionOf(error)).orElse(0));
    out.flush();
  }

  private void ready() {
    char status = backend.transaction().status();
    if (status == 'I') {
      backend.transactionEnded();
    }
    backend.settings().report(out);
    out.send('Z', body -> body.int8(status));
    out.flush();
  }

  private void query(Message message) {
    String text = message.string();
    message.end();
    backend.statements().close("");
    backend.portals().close("");
    List<ClientStatement> statements = ClientStatement.split(text);
    if (statements.isEmpty()) {
      out.send('I');
    }
    for (ClientStatement written : statements) {
      if (statements.size() > 1) {
        backend.transaction().beginImplicit();
      }
      ParsedStatement statement = new ParsedStatement(backend, written, List.of());
      current = Optional.of(statement);
      statement.read();
      try (Portal portal = new Portal(backend, statement, List.of(), List.of())) {
        portal.executeAll();
      }
    }
    backend.transaction().endImplicit();
  }

  private void parse(Message message) {
    String name = message.string();
    String text = message.string();
    List<Integer> declared = repeated(message, message::int32);
    message.end();
    List<ClientStatement> statements = ClientStatement.split(text);
    if (statements.size() > 1) {
      throw new LaraException(
          ErrorKind.SYNTAX,
          "a prepared statement is one statement, but the text has " + statements.size());
    }
    backend
        .statements()
        .add(
            name,
            () -> {
              ParsedStatement statement =
                  new ParsedStatement(
                      backend,
                      statements.isEmpty() ? ClientStatement.EMPTY : statements.get(0),
                      declared);
              current = Optional.of(statement);
              statement.read();
              statement.prepare();
              return statement;
            });
    out.send('1');
  }

  private void bind(Message message) {
    String name = message.string();
    String statementName = message.string();
    List<Format> formats = repeated(message, () -> Format.of(message.int16()));
    List<Optional<byte[]>> values = repeated(message, () -> Optional.ofNullable(message.value()));
    List<Format> resultFormats = repeated(message, () -> Format.of(message.int16()));
    message.end();
    ParsedStatement statement = backend.statements().get(statementName);
    inserts.runUnlessOf(statement);
    backend
        .portals()
        .add(
            name,
            () -> new Portal(backend, statement, statement.bind(values, formats), resultFormats));
    inserts.reply(() -> out.send('2'));
  }

  private void describe(Message message) {
    boolean ofPortal = namesPortal(message);
    String name = message.string();
    message.end();
    if (ofPortal) {
      Portal portal = backend.portals().get(name);
      inserts.runUnlessOf(portal.statement());
      current = Optional.of(portal.statement());
      inserts.reply(portal::describe);
    } else {
      inserts.run(true);
      current = Optional.of(backend.statements().get(name));
      current.get().describe();
    }
  }

  private void execute(Message message) {
    String name = message.string();
    int rowLimit = message.int32();
    message.end();
    Portal portal = backend.portals().get(name);
    inserts.runUnlessOf(portal.statement());
    if (portal.statement().isBatchable()) {
      inserts.add(portal);
      return;
    }
    // A statement by itself is whole or absent anyway, in stores without transactions too.
    if (!portal.statement().onlyReads() && backend.in().nextType() != 'S') {
      backend.transaction().beginImplicit();
    }
    current = Optional.of(portal.statement());
    portal.execute(rowLimit > 0 ? rowLimit : Long.MAX_VALUE);
  }

  private void close(Message message) {
    Named<?> all = namesPortal(message) ? backend.portals() : backend.statements();
    String name = message.string();
    message.end();
    all.close(name);
    out.send('3');
  }

  private static boolean namesPortal(Message message) {
    int kind = message.int8();
    if (kind != 'P' && kind != 'S') {
      throw Errors.violation(message + " is about neither a statement nor a portal");
    }
    return kind == 'P';
  }

  private static <T> List<T> repeated(Message message, Supplier<T> field) {
    return IntStream.range(0, message.int16()).mapToObj(unused -> field.get()).toList();
  }
}
