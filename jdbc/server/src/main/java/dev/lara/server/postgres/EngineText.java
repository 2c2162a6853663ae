package dev.lara.server.postgres;

import static java.util.Objects.requireNonNull;

import dev.lara.builtin.PgType;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * A client's statement in the engine's spelling. Here a question mark is an operator, which the
 * engine wants doubled. A program knows only the parameter {@code ?}, so a statement that has a
 * program gets one of those for each {@code $n}.
 */
final class EngineText {
  private static final int MAX_PARAMETERS = 65_535;

  private final ClientStatement written;
  private final String text;

  /** From each offset of the text on, what to add for the offset in the client's message. */
  private final NavigableMap<Integer, Integer> shifts = new TreeMap<>();

  /** For each of the engine's parameters, the index of the client's that it stands for. */
  private final List<Integer> sources = new ArrayList<>();

  private int parameterCount;

  /** By a parameter's index, the type that it is first cast to. */
  private final Map<Integer, DataType> casts = new HashMap<>();

  /** Takes the OIDs that the client has declared for its parameters, with 0 for none. */
  EngineText(ClientStatement written, List<Integer> declared) {
    this.written = written;
    List<Token> tokens = written.tokens();
    boolean hasProgram =
        IntStream.range(1, tokens.size())
            .anyMatch(i -> tokens.get(i).is("{") && tokens.get(i - 1).is("lara"));
    StringBuilder respelt = new StringBuilder();
    int copied = tokens.isEmpty() ? 0 : tokens.get(0).start();
    int braces = 0;
    shifts.put(0, copied);
    for (int i = 0; i < tokens.size(); i++) {
      Token token = tokens.get(i);
      braces += token.is("{") ? 1 : token.is("}") ? -1 : 0;
      String replacement;
      if (token.kind() == Token.Kind.PARAMETER) {
        replacement = parameter(token, hasProgram, declared);
        Words after = new Words(written.part(i + 1, tokens.size()));
        boolean inCast = i >= 2 && tokens.get(i - 2).is("cast");
        (after.take(":", ":") || (inCast && after.take("as"))
                ? type(after)
                : Optional.<DataType>empty())
            .ifPresent(type -> casts.putIfAbsent(Integer.parseInt(token.value()) - 1, type));
      } else if (token.is("?") && braces > 0) {
        throw new LaraException(
            ErrorKind.SYNTAX, "over this protocol, a parameter is $1, $2, ... and not ?");
      } else if (token.is("?")) {
        replacement = "??";
      } else if (token.kind() == Token.Kind.STRING
          && written.message().charAt(token.start()) == '$') {
        replacement = " '" + token.value().replace("'", "''") + "' ";
      } else {
        continue;
      }
      respelt.append(written.message(), copied, token.start()).append(replacement);
      copied = token.end();
      shifts.put(respelt.length(), copied - respelt.length());
    }
    int end = tokens.isEmpty() ? 0 : tokens.get(tokens.size() - 1).end();
    this.text = respelt.append(written.message(), copied, end).toString();
    if (!hasProgram) {
      IntStream.range(0, parameterCount).forEach(sources::add);
    }
  }

  private String parameter(Token token, boolean hasProgram, List<Integer> declared) {
    int number = token.value().length() > 5 ? 0 : Integer.parseInt(token.value());
    if (number < 1 || number > MAX_PARAMETERS) {
      throw Errors.of(ErrorKind.SYNTAX, "42P02", "there is no parameter $" + token.value());
    }
    parameterCount = Math.max(parameterCount, number);
    if (hasProgram) {
      sources.add(number - 1);
      return "? ";
    }
    // The value of such a type reaches the engine as text, so only a cast can say what it is.
    return PgType.ofOid(number <= declared.size() ? declared.get(number - 1) : 0)
        .filter(type -> type.type().named() != null && !type.type().named().isSystem())
        .map(type -> "$" + number + "::" + type.name())
        .orElse("$" + number);
  }

  /**
   * Reads a type's name. A type such as regclass takes a name for a value, and so is left as text.
   */
  private static Optional<DataType> type(Words words) {
    words.take("pg_catalog", ".");
    String name = words.sees(Token.Kind.WORD) ? words.name() : "";
    if (words.take("(")) {
      words.inBrackets();
    }
    String spelt = words.take("with", "time", "zone") ? name + "tz" : name;
    words.takeAny("precision", "varying");
    boolean array = words.take("[", "]") || words.take("array");
    // Only in quotes is "char" the type of one byte.
    return PgType.named(spelt.equals("char") ? "bpchar" : spelt)
        .map(PgType::type)
        .or(() -> DataType.parse(spelt))
        .filter(type -> !name.startsWith("reg"))
        .map(type -> array ? DataType.array(type) : type);
  }

  /** Plans show neither a program's parameters, nor such types as {@code jsonb}. */
  Map<Integer, DataType> casts() {
    return casts;
  }

  String text() {
    return text;
  }

  /** The highest number of a parameter. */
  int parameterCount() {
    return parameterCount;
  }

  List<Integer> sources() {
    return sources;
  }

  /** A place in the text as a number of characters into the client's message, counted from 1. */
  int characterAt(Position place) {
    int offset = 0;
    for (int line = 1; line < place.line(); line++) {
      offset = text.indexOf('\n', offset) + 1;
    }
    offset = Math.max(0, Math.min(offset + place.column() - 1, text.length()));
    int inMessage = offset + requireNonNull(shifts.floorEntry(offset)).getValue();
    return written.message().codePointCount(0, Math.min(inMessage, written.message().length())) + 1;
  }
}
