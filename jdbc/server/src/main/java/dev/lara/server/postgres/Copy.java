package dev.lara.server.postgres;

import static java.util.stream.Collectors.joining;

import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Name;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.jdbc.Run;
import dev.lara.session.Prepared;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** COPY, from or to the client. It never reaches the server's files. */
final class Copy {
  /** What a binary COPY starts with, before its flags. */
  static final String SIGNATURE = "PGCOPY\n\377\r\n\0";

  private Copy() {}

  static Utility read(ClientStatement statement, Words words, Backend backend) {
    if (words.take("(")) {
      ClientStatement query = words.inBrackets();
      words.expect("to");
      return out(query, options("stdout", words), backend);
    }
    String table = words.path();
    List<String> columns = new ArrayList<>();
    if (words.take("(")) {
      do {
        columns.add(words.path());
      } while (words.take(","));
      words.expect(")");
    }
    String select =
        "SELECT " + (columns.isEmpty() ? "*" : String.join(", ", columns)) + " FROM " + table;
    if (words.take("to")) {
      return out(ClientStatement.split(select).get(0), options("stdout", words), backend);
    }
    words.expect("from");
    CopyOptions options = options("stdin", words);
    return query -> Utility.Outcome.of("COPY " + load(statement, table, select, options, backend));
  }

  private static CopyOptions options(String stream, Words words) {
    if (words.sees(Token.Kind.STRING) || words.sees("program")) {
      throw Errors.of(ErrorKind.DENIED, "42501", "COPY cannot use the server's files or programs")
          .withHint("use " + stream.toUpperCase(Locale.ROOT) + ", as psql's \\copy does");
    }
    words.expect(stream);
    return CopyOptions.read(words);
  }

  private static Utility out(ClientStatement inner, CopyOptions options, Backend backend) {
    if (!Set.of("select", "insert", "update", "delete", "merge", "show", "describe")
        .contains(inner.verb())) {
      throw new LaraException(ErrorKind.SYNTAX, "COPY takes a table or a query");
    }
    return new Utility() {
      @Override
      public Optional<ClientStatement> query() {
        return Optional.of(inner);
      }

      @Override
      public Outcome run(Supplier<Portal> query) {
        try (Portal portal = query.get()) {
          Shipment rows = portal.fetch(Long.MAX_VALUE);
          CopyWriter writer =
              new CopyWriter(rows.header(), options, backend.session().timeZone(), backend.out());
          announce('H', rows.header(), options, backend.out());
          return Outcome.of("COPY " + writer.send(rows));
        }
      }
    };
  }

  private static long load(
      ClientStatement statement,
      String table,
      String select,
      CopyOptions options,
      Backend backend) {
    Header shown;
    try (Prepared columns = backend.session().prepare(select)) {
      shown = columns.signature().header().orElseThrow();
    }
    String insert =
        "INSERT INTO "
            + table
            + shown.names().stream().map(Name::quote).collect(joining(", ", " (", ")"))
            + shown.names().stream().map(name -> "NULL").collect(joining(", ", " VALUES (", ")"));
    try (Run run = backend.newRun()) {
      return run.call(
          execution ->
              backend
                  .session()
                  .load(
                      statement.text(),
                      insert,
                      wanted -> {
                        CopyInput input = new CopyInput(backend.in(), execution);
                        BatchStream rows =
                            new CopyReader(
                                input,
                                options,
                                shown,
                                wanted.types(),
                                backend.session().timeZone());
                        announce('G', shown, options, backend.out());
                        backend.out().flush();
                        return rows;
                      },
                      execution));
    }
  }

  private static void announce(char type, Header header, CopyOptions options, Outbox out) {
    int format = options.layout() == CopyOptions.Layout.BINARY ? 1 : 0;
    out.send(
        type,
        body -> {
          body.int8(format);
          body.int16(header.columns().size());
          header.columns().forEach(column -> body.int16(format));
        });
  }
}
