package dev.lara.server.postgres;

import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.session.Result;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;

/** Reads SET, RESET and SHOW in the forms that PostgreSQL has. */
final class SettingStatements {
  private SettingStatements() {}

  static Utility set(Words words, Backend backend) {
    ClientSettings settings = backend.settings();
    if (words.take("session", "characteristics", "as", "transaction")) {
      Optional<Boolean> readOnly = TransactionStatements.modes(words);
      return Utility.of(
          "SET", () -> readOnly.ifPresent(flag -> settings.set("read_only", flag.toString())));
    }
    boolean local = !words.take("session") && words.take("local");
    if (words.take("transaction")) {
      Optional<Boolean> readOnly = TransactionStatements.modes(words);
      return Utility.of("SET", () -> readOnly.ifPresent(backend.transaction()::setReadOnly));
    }
    String name;
    if (words.take("time", "zone")) {
      name = "timezone";
    } else if (words.take("names")) {
      name = "client_encoding";
    } else if (words.take("schema")) {
      name = "search_path";
    } else {
      name = name(words);
      if (!words.take("=")) {
        words.expect("to");
      }
    }
    Optional<String> value =
        words.take("default") || (name.equals("timezone") && words.take("local"))
            ? Optional.empty()
            : Optional.of(values(words));
    words.end();
    Runnable change =
        () -> value.ifPresentOrElse(text -> settings.set(name, text), () -> settings.reset(name));
    return Utility.of("SET", local ? () -> settings.locally(name, change) : change);
  }

  private static String values(Words words) {
    List<String> values = new ArrayList<>();
    do {
      String sign = !words.take("+") && words.take("-") ? "-" : "";
      values.add(
          sign
              + (words.sees(Token.Kind.STRING, Token.Kind.NUMBER)
                  ? words.next(Token.Kind.STRING, Token.Kind.NUMBER)
                  : words.path()));
    } while (words.take(","));
    return String.join(", ", values);
  }

  static Utility reset(Words words, Backend backend) {
    String name = name(words);
    words.end();
    return Utility.of(
        "RESET",
        name.equals("all") ? backend.settings()::resetAll : () -> backend.settings().reset(name));
  }

  /** Any other SHOW, such as that of the stores, is the engine's. */
  static Optional<Utility> show(Words words, Backend backend) {
    Optional<String> known =
        words.sees(Token.Kind.WORD, Token.Kind.QUOTED)
            ? ClientSettings.spelling(name(words))
            : Optional.empty();
    if (known.isEmpty() || !words.atEnd()) {
      return Optional.empty();
    }
    List<Column> columns = List.of(new Column(known.get(), DataType.VARCHAR));
    return Optional.of(
        new Utility() {
          @Override
          public Outcome run(Supplier<Portal> query) {
            Result.Rows row =
                Result.of(columns, List.of(List.of(backend.settings().get(known.get()))));
            return new Outcome(Optional.of(row.shipment()), sent -> "SHOW");
          }

          @Override
          public Optional<Header> header() {
            return Optional.of(Header.of(columns));
          }
        });
  }

  private static String name(Words words) {
    if (words.take("time", "zone")) {
      return "timezone";
    } else if (words.take("transaction", "isolation", "level")) {
      return "transaction_isolation";
    } else if (words.take("session", "authorization")) {
      return "session_authorization";
    }
    return words.name().toLowerCase(Locale.ROOT);
  }
}
