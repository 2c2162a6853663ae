package dev.lara.builtin.json;

import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;

/** How jsonb values contain one another, and their order. */
public final class JsonOrder {
  /** Added to an exponent, so that it is never negative. */
  private static final int BIAS = 5_000_000;

  private static final List<Json.Kind> KINDS =
      List.of(
          Json.Kind.NULL,
          Json.Kind.STRING,
          Json.Kind.NUMBER,
          Json.Kind.BOOLEAN,
          Json.Kind.ARRAY,
          Json.Kind.OBJECT);

  private JsonOrder() {}

  /** The operator {@code @>}. Only at the top does an array contain a bare element. */
  public static boolean contains(Json whole, Json part) {
    return holds(
        whole,
        whole.kind() == Json.Kind.ARRAY && part.isScalar() ? Json.array(List.of(part), ",") : part);
  }

  private static boolean holds(Json whole, Json part) {
    if (whole.kind() != part.kind()) {
      return false;
    }
    return switch (part.kind()) {
      case OBJECT ->
          part.members().entrySet().stream()
              .allMatch(
                  wanted ->
                      whole
                          .member(wanted.getKey())
                          .filter(own -> holds(own, wanted.getValue()))
                          .isPresent());
      case ARRAY ->
          part.values().stream()
              .allMatch(wanted -> whole.values().stream().anyMatch(own -> holds(own, wanted)));
      case NUMBER -> whole.number().compareTo(part.number()) == 0;
      default -> whole.scalar().equals(part.scalar());
    };
  }

  /** A text that sorts by code point as the normalized value does. */
  public static String key(Json value) {
    // By an oddity that PostgreSQL keeps, an empty array at the top comes before everything.
    return value.kind() == Json.Kind.ARRAY && value.values().isEmpty() ? "" : nestedKey(value);
  }

  private static String nestedKey(Json value) {
    return KINDS.indexOf(value.kind())
        + switch (value.kind()) {
          case STRING -> stringKey(value.scalar());
          case NUMBER -> numberKey(value.number());
          case ARRAY, OBJECT ->
              IntStream.range(0, value.values().size())
                  .mapToObj(
                      i ->
                          (value.keys().isEmpty() ? "" : stringKey(value.keys().get(i)))
                              + nestedKey(value.values().get(i)))
                  .collect(joining("", HexFormat.of().toHexDigits(value.values().size()), ""));
          default -> value.scalar();
        };
  }

  private static String stringKey(String text) {
    return HexFormat.of().formatHex(text.getBytes(StandardCharsets.UTF_8)) + " ";
  }

  /**
   * The sign, the exponent and the digits, of which those of a negative number are turned round.
   */
  public static String numberKey(BigDecimal number) {
    String magnitude =
        (BIAS + number.precision() - number.scale())
            + number.stripTrailingZeros().unscaledValue().abs().toString();
    return switch (number.signum()) {
      case -1 ->
          magnitude
              .chars()
              .mapToObj(digit -> Integer.toString('9' - digit))
              .collect(joining("", "0", "~"));
      case 0 -> "1";
      default -> "2" + magnitude + " ";
    };
  }
}
