package dev.lara.builtin;

import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The types that a function takes and gives. It is written much as PostgreSQL's manual writes it:
 *
 * <pre>
 * lpad(text, int, text = ' ') text            a default
 * make_interval(years int = '0') interval     a parameter that can be named
 * format(text, any...) text                   any number of the last parameter
 * array_append(anyelement[], anyelement) anyelement[]
 * json_each(json) rows(key text, value json)  a function that gives rows
 * </pre>
 *
 * @param result of a function that gives rows, an array with an element for each. A row of several
 *     columns is an array of their texts
 * @param columns those of a function that gives rows, and otherwise empty
 */
public record Signature(
    String name,
    List<Parameter> parameters,
    boolean variadic,
    DataType result,
    List<Parameter> columns) {
  /** Takes a value of any type as it is. */
  public static final DataType ANY = NamedType.of("any").type();

  /** Stands for one type throughout a call. */
  public static final DataType ELEMENT = NamedType.of("anyelement").type();

  /** The connection's time zone, which a call passes without writing it. */
  public static final DataType ZONE = NamedType.of("zone").type();

  private static final Pattern WHOLE =
      Pattern.compile("([^(]+)\\((.*?)(\\.\\.\\.)?\\) (?:rows\\((.*)\\)|(\\S+))");
  private static final Pattern PARAMETER = Pattern.compile("(?:(\\w+) )??(\\S+)(?: = '(.*)')?");
  private static final Set<String> NAMED_TYPES =
      Stream.concat(
              Stream.of(
                  "any",
                  "anyelement",
                  "zone",
                  "numeric",
                  "json",
                  "jsonb",
                  "inet",
                  "cidr",
                  "money",
                  "record"),
              NamedType.ranges().stream().map(NamedType::name))
          .collect(Collectors.toUnmodifiableSet());

  /**
   * A parameter or a column.
   *
   * @param name empty if it has none
   * @param fallback the text of the value that it has in a call that leaves it out
   */
  public record Parameter(String name, DataType type, Optional<String> fallback) {}

  static Signature parse(String text) {
    Matcher parts = match(WHOLE, text);
    List<Parameter> columns = parameters(Objects.requireNonNullElse(parts.group(4), ""));
    DataType result =
        columns.isEmpty()
            ? type(parts.group(5))
            : DataType.array(
                columns.size() == 1 ? columns.get(0).type : DataType.array(DataType.VARCHAR));
    return new Signature(
        parts.group(1), parameters(parts.group(2)), parts.group(3) != null, result, columns);
  }

  private static List<Parameter> parameters(String list) {
    return Stream.of(list.split(", ", -1))
        .filter(item -> !item.isEmpty())
        .map(item -> match(PARAMETER, item))
        .map(
            parts ->
                new Parameter(
                    Objects.requireNonNullElse(parts.group(1), ""),
                    type(parts.group(2)),
                    Optional.ofNullable(parts.group(3))))
        .toList();
  }

  private static Matcher match(Pattern pattern, String text) {
    Matcher matcher = pattern.matcher(text);
    if (!matcher.matches()) {
      throw new IllegalArgumentException("not a signature: " + text);
    }
    return matcher;
  }

  private static DataType type(String name) {
    if (name.endsWith("[]")) {
      return DataType.array(type(name.substring(0, name.length() - 2)));
    }
    return NAMED_TYPES.contains(name)
        ? NamedType.of(name).type()
        : DataType.parse(name).orElseThrow();
  }

  /** A name that {@link #parse} reads. Functions see the named types that they lack as text. */
  static String spelling(DataType type) {
    if (type.element() != null) {
      return spelling(type.element()) + "[]";
    }
    boolean known =
        type.named() == null || (NAMED_TYPES.contains(type.toString()) && !type.named().isEnum());
    return known ? type.toString() : type.plain().toString();
  }

  public List<DataType> types() {
    return parameters.stream().map(Parameter::type).toList();
  }

  /** The type of the parameter that takes the argument at this position. */
  public DataType typeAt(int position) {
    return parameters.get(Math.min(position, parameters.size() - 1)).type;
  }
}
