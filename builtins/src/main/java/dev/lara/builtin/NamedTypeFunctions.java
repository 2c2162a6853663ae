package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;

import dev.lara.builtin.json.Json;
import dev.lara.builtin.json.JsonOrder;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What casts to and from JSON, enums and money are made of, and the keys by which they compare. */
final class NamedTypeFunctions extends Section {
  private static final Pattern MONEY =
      Pattern.compile("([-+(]?) *\\$? *(-?)(\\d[\\d,]*(?:\\.\\d*)?|\\.\\d+) *\\)?");
  private static final int CENTS = 2;

  @Override
  void defineAll() {
    strict("$json(text) json", NamedTypeFunctions::checkedJson);
    strict("$jsonb(text) jsonb", a -> JsonFunctions.json(a).normalized().text());
    total(
        "$jsonb_equality(jsonb) jsonb",
        a -> JsonFunctions.json(a).normalized(BigDecimal::stripTrailingZeros).text());
    total("$jsonb_order(jsonb) text", a -> JsonOrder.key(JsonFunctions.json(a)));
    strict(
        "$json_record(text) text",
        a -> {
          if (!a.text(0).stripLeading().startsWith("{")) {
            throw badValue("only a JSON object can be made a row");
          }
          return a.text(0);
        });
    strict("$jsonb_number(jsonb) numeric", a -> scalar(a, Json.Kind.NUMBER).number());
    strict(
        "$jsonb_boolean(jsonb) boolean",
        a -> Boolean.valueOf(scalar(a, Json.Kind.BOOLEAN).scalar()));
    strict("$enum(text, text[], text) text", NamedTypeFunctions::label);
    // Only a store that has the type can say how it writes a value of it.
    strict(
        "$spelt_by_store(text, text) text",
        a -> {
          throw new LaraException(
                  ErrorKind.UNSUPPORTED,
                  "only its own store can read a text as a value of the type " + a.text(1))
              .withHint("cast the other side to text, if it is the text that counts");
        });
    strict("$money(text) money", a -> money(amount(a.text(0))));
    total("$money_amount(money) decimal(19,2)", a -> amount(a.text(0)));
    defineMoneyArithmetic();
  }

  /** Whole divisors cut the cents off, and floating numbers round them to even. */
  private void defineMoneyArithmetic() {
    strict("+(money, money) money", a -> money(Math.addExact(cents(a, 0), cents(a, 1))));
    strict("-(money, money) money", a -> money(Math.subtractExact(cents(a, 0), cents(a, 1))));
    strict("*(money, bigint) money", a -> money(Math.multiplyExact(cents(a, 0), a.whole(1))));
    strict("*(bigint, money) money", a -> money(Math.multiplyExact(cents(a, 1), a.whole(0))));
    strict("*(money, double) money", a -> money(rounded(cents(a, 0) * a.real(1))));
    strict("*(double, money) money", a -> money(rounded(cents(a, 1) * a.real(0))));
    strict("/(money, bigint) money", a -> money(cents(a, 0) / divisor(a.whole(1))));
    strict("/(money, double) money", a -> money(rounded(cents(a, 0) / divisor(a.real(1)))));
    strict("/(money, money) double", a -> (double) cents(a, 0) / divisor(cents(a, 1)));
  }

  private static <T extends Number> T divisor(T number) {
    if (number.doubleValue() == 0) {
      throw badValue("division by zero");
    }
    return number;
  }

  private static long cents(Arguments a, int index) {
    return amount(a.text(index)).movePointRight(CENTS).longValueExact();
  }

  private static long rounded(double cents) {
    if (!(Math.abs(cents) < 0x1p63)) {
      throw badValue("money out of range");
    }
    return (long) Math.rint(cents);
  }

  private static String checkedJson(Arguments a) {
    JsonFunctions.json(a);
    return a.text(0);
  }

  private static Json scalar(Arguments a, Json.Kind kind) {
    Json value = JsonFunctions.json(a);
    if (value.kind() != kind) {
      throw badValue(
          "a JSON " + (value.kind() + " cannot be cast to a " + kind).toLowerCase(Locale.ROOT));
    }
    return value;
  }

  /** (a text, the labels of an enum, its name). */
  private static String label(Arguments a) {
    if (!a.list(1).contains(a.text(0))) {
      throw badValue(
          "\""
              + a.text(0)
              + "\" is not a value of the enum "
              + a.text(2)
              + ", which has "
              + ValueText.format(a.list(1)));
    }
    return a.text(0);
  }

  /** Other locales write money in ways that their text alone does not tell apart. */
  private static BigDecimal amount(String text) {
    Matcher parts = MONEY.matcher(text.strip());
    if (!parts.matches()) {
      throw badValue("\"" + text + "\" is not money of the form $1,200.50");
    }
    BigDecimal amount =
        new BigDecimal(parts.group(3).replace(",", "")).setScale(CENTS, RoundingMode.HALF_UP);
    return (parts.group(1) + parts.group(2)).matches("\\+?") ? amount : amount.negate();
  }

  private static String money(long cents) {
    return money(BigDecimal.valueOf(cents, CENTS));
  }

  private static String money(BigDecimal amount) {
    return String.format(Locale.ROOT, "%s$%,.2f", amount.signum() < 0 ? "-" : "", amount.abs());
  }
}
