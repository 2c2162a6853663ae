package dev.lara.server.postgres;

import static java.util.Objects.requireNonNull;

import dev.lara.builtin.Casts;
import dev.lara.builtin.PgType;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.plan.Expr;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One {@code $n} of a statement.
 *
 * @param oid the type that the client declared, or else the one that the parameter's place gives it
 * @param declared whether the client chose the type
 */
record Parameter(int oid, boolean declared) {
  private static final int UNKNOWN = 705;
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d{1,200}\\.?\\d{0,200}|\\.\\d{1,200})([eE][+-]?\\d{1,3})?");
  private static final Pattern OPENING = Pattern.compile("(?:\\s*+\\{){1,6}");

  static Parameter of(int declaredOid, DataType inferred) {
    return declaredOid == 0 || declaredOid == UNKNOWN
        ? new Parameter(PgType.of(inferred).oid(), false)
        : new Parameter(declaredOid, true);
  }

  /** A NULL that stands for any value of the parameter while its statement is described. */
  Expr.Literal withoutValue() {
    return new Expr.Literal(
        null,
        declared
            ? PgType.ofOid(oid).map(type -> type.type().plain()).orElse(DataType.VARCHAR)
            : DataType.VARCHAR);
  }

  /**
   * Text without a declared type stays text, which its place types as it would a quoted literal.
   */
  Expr.Literal read(Optional<byte[]> bytes, Format format, ZoneId zone) {
    Optional<PgType> type = PgType.ofOid(oid);
    if (bytes.isEmpty()) {
      return withoutValue();
    } else if (format == Format.BINARY) {
      PgType known =
          type.orElseThrow(
              () -> Errors.unsupported("the type with the OID " + oid + " has no binary format"));
      return literal(BinaryReader.read(bytes.get(), known), known.type().plain());
    }
    String text = Message.utf8(bytes.get());
    DataType own = withoutValue().type();
    return literal(parse(text, own, zone), own);
  }

  private static Object parse(String text, DataType type, ZoneId zone) {
    if (type.element() == null) {
      return type.kind() == TypeKind.DECIMAL && NUMBER.matcher(text.strip()).matches()
          ? new BigDecimal(text.strip())
          : Casts.fromText(text, type, zone);
    }
    Matcher opening = OPENING.matcher(text);
    long depth = opening.lookingAt() ? opening.group().chars().filter(c -> c == '{').count() : 1;
    DataType texts = DataType.VARCHAR;
    for (int i = 0; i < depth; i++) {
      texts = DataType.array(texts);
    }
    return mapLeaves(
        ValueText.parse(text, texts),
        leaf -> parse((String) leaf, requireNonNull(type.element()), zone));
  }

  /** A value with a type that has just its digits and dimensions, which an OID does not tell. */
  private static Expr.Literal literal(Object value, DataType type) {
    DataType leaf = type.element() == null ? type : type.element();
    Object fitted = value;
    if (leaf.kind() == TypeKind.DECIMAL) {
      List<BigDecimal> numbers = leaves(value).map(BigDecimal.class::cast).toList();
      int scale = numbers.stream().mapToInt(BigDecimal::scale).reduce(0, Math::max);
      int whole =
          numbers.stream()
              .mapToInt(number -> number.precision() - number.scale())
              .reduce(0, Math::max);
      leaf = DataType.decimal(Math.max(1, whole + scale), scale);
      fitted = mapLeaves(value, number -> ((BigDecimal) number).setScale(scale));
    }
    for (Object inner = value;
        inner instanceof List<?> list;
        inner = list.isEmpty() ? null : list.get(0)) {
      leaf = DataType.array(leaf);
    }
    return new Expr.Literal(fitted, leaf);
  }

  private static Stream<Object> leaves(@Nullable Object value) {
    return value instanceof List<?> list
        ? list.stream().flatMap(Parameter::leaves)
        : Stream.ofNullable(value);
  }

  private static Object mapLeaves(Object value, UnaryOperator<Object> change) {
    return value instanceof List<?> list
        ? list.stream().map(each -> each == null ? null : mapLeaves(each, change)).toList()
        : change.apply(value);
  }
}
