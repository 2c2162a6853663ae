package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import java.time.ZoneId;
import java.time.ZoneOffset;

/** Casts between text and TIMESTAMPTZ in a time zone, made of those in UTC that plans have. */
final class ZonedText {
  private static final Scalars UTC = new Scalars(ZoneOffset.UTC);
  private static final Expr ENDS_WITH_OFFSET =
      Literals.text(":[\\d.]+ ?(Z|UTC|[A-Za-z]+/.*|[+-][\\d:]+) *$");

  private ZonedText() {}

  static Expr read(Expr text, ZoneId zone) {
    return UTC.call(
        "case",
        UTC.call("~", text, ENDS_WITH_OFFSET),
        Coercions.plainCast(text, DataType.TIMESTAMPTZ),
        Coercions.atZone(Coercions.plainCast(text, DataType.TIMESTAMP), zone));
  }

  /** The wall time and its offset, such as {@code +01} or {@code -03:30}. */
  static Expr write(Expr instant, ZoneId zone) {
    Expr wall = Coercions.atZone(instant, zone);
    Expr offset = UTC.call("-", wall, Coercions.atZone(instant, ZoneOffset.UTC));
    Expr signed =
        UTC.call(
            "replace",
            UTC.call("||", Literals.text("+"), offset),
            Literals.text("+-"),
            Literals.text("-"));
    return UTC.call(
        "||",
        wall,
        UTC.call("regexp_replace", signed, Literals.text("(:00){1,2}$"), Literals.text("")));
  }
}
