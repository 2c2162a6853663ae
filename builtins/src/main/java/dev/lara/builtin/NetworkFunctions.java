package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;

import java.math.BigInteger;
import java.util.function.BinaryOperator;

/** Network addresses. A {@code cidr} is an {@code inet} that has no bits beyond its network's. */
final class NetworkFunctions extends Section {
  @Override
  void defineAll() {
    strict("$inet(text) inet", a -> address(a, 0).toString());
    strict("$cidr(text) cidr", a -> cidr(a.text(0)));
    total("$inet_text(inet) text", a -> address(a, 0).withLength());
    total("$inet_order(inet) text", a -> address(a, 0).orderKey());
    total("host(inet) text", a -> address(a, 0).host());
    total("masklen(inet) int", a -> (long) address(a, 0).length());
    total("family(inet) int", a -> address(a, 0).isVersion4() ? 4L : 6L);
    total("network(inet) cidr", a -> address(a, 0).network().withLength());
    defineArithmetic();
    defineMasks();
    total("<<=(inet, inet) boolean", a -> address(a, 1).contains(address(a, 0)));
    total(">>=(inet, inet) boolean", a -> address(a, 0).contains(address(a, 1)));
    total(
        "<<(inet, inet) boolean",
        a -> address(a, 1).contains(address(a, 0)) && !address(a, 0).contains(address(a, 1)));
    total(
        ">>(inet, inet) boolean",
        a -> address(a, 0).contains(address(a, 1)) && !address(a, 1).contains(address(a, 0)));
    total(
        "&&(inet, inet) boolean",
        a -> address(a, 0).contains(address(a, 1)) || address(a, 1).contains(address(a, 0)));
  }

  private void defineArithmetic() {
    strict("+(inet, bigint) inet", a -> moved(address(a, 0), BigInteger.valueOf(a.whole(1))));
    strict("+(bigint, inet) inet", a -> moved(address(a, 1), BigInteger.valueOf(a.whole(0))));
    strict("-(inet, bigint) inet", a -> moved(address(a, 0), BigInteger.valueOf(-a.whole(1))));
    strict(
        "-(inet, inet) bigint",
        a -> address(a, 0).number().subtract(second(a).number()).longValueExact());
    total("~(inet) inet", a -> address(a, 0).with(address(a, 0).number().not()).toString());
    strict("&(inet, inet) inet", a -> combined(a, BigInteger::and));
    strict("|(inet, inet) inet", a -> combined(a, BigInteger::or));
  }

  private void defineMasks() {
    total(
        "broadcast(inet) inet",
        a -> address(a, 0).with(address(a, 0).number().or(address(a, 0).hostBits())).toString());
    total("hostmask(inet) inet", a -> address(a, 0).with(address(a, 0).hostBits()).host());
    total("netmask(inet) inet", a -> address(a, 0).with(address(a, 0).hostBits().not()).host());
    strict("set_masklen(inet, int) inet", a -> masked(a).toString());
    strict("set_masklen(cidr, int) cidr", a -> masked(a).network().withLength());
    total("abbrev(inet) text", a -> a.text(0));
    strict("abbrev(cidr) text", a -> address(a, 0).abbreviated());
    total(
        "inet_same_family(inet, inet) boolean",
        a -> address(a, 0).isVersion4() == address(a, 1).isVersion4());
    strict("inet_merge(inet, inet) cidr", NetworkFunctions::merged);
  }

  private static String moved(Address address, BigInteger distance) {
    BigInteger number = address.number().add(distance);
    if (number.signum() < 0 || number.bitLength() > address.bits().length()) {
      throw badValue("an address is out of range");
    }
    return address.with(number).toString();
  }

  /** The second argument, which must be of the first one's version. */
  private static Address second(Arguments a) {
    if (address(a, 0).isVersion4() != address(a, 1).isVersion4()) {
      throw badValue("addresses of different families cannot be combined");
    }
    return address(a, 1);
  }

  private static String combined(Arguments a, BinaryOperator<BigInteger> operator) {
    Address first = address(a, 0);
    String bits = first.with(operator.apply(first.number(), second(a).number())).bits();
    return new Address(bits, Math.max(first.length(), second(a).length())).toString();
  }

  private static Address masked(Arguments a) {
    String bits = address(a, 0).bits();
    if (a.whole(1) < -1 || a.whole(1) > bits.length()) {
      throw badValue("invalid mask length: " + a.whole(1));
    }
    return new Address(bits, a.whole(1) == -1 ? bits.length() : a.integer(1));
  }

  private static String merged(Arguments a) {
    Address first = address(a, 0);
    int common = first.bits().length() - first.number().xor(second(a).number()).bitLength();
    return new Address(first.bits(), Math.min(common, Math.min(first.length(), second(a).length())))
        .network()
        .withLength();
  }

  private static Address address(Arguments a, int index) {
    return Address.parse(a.text(index));
  }

  private static String cidr(String text) {
    Address address = Address.parse(text);
    if (!address.equals(address.network())) {
      throw badValue("\"" + text + "\" is not a valid cidr: it has bits beyond its network's");
    }
    return address.withLength();
  }
}
