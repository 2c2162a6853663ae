package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;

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
