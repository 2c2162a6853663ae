package dev.lara.adapter.array.dense;

import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Domain;
import dev.lara.adapter.array.columns.Exact;
import dev.lara.data.DataType;
import dev.lara.data.LongVector;
import dev.lara.data.TypeKind;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A column of a grid. It has a number, or a code, or both. Where it is NULL they mean nothing.
 *
 * @param valid the truth that it is not NULL
 * @param number its value, unscaled
 */
record Field(DataType type, Formula valid, @Nullable Formula number, @Nullable Coded coded) {
  /** A range's values may be written out, however few of them occur, and no budget counts them. */
  private static final int WIDEST_RANGE = 1 << 20;

  /** A value as its place in a domain. The code lies within the domain in every cell. */
  record Coded(Domain domain, Formula code) {}

  /** A code, and the truth that it stands for the value that was looked for. */
  record Found(Formula code, Formula matches) {}

  static Field of(DataType type, Formula valid, Formula number) {
    return new Field(type, valid, number, null);
  }

  static Field coded(DataType type, Formula valid, Domain domain, Formula code) {
    // Equal values share a code, so "1 day" would come back as "24 hours".
    NotDense.unless(type.kind() != TypeKind.INTERVAL && type.kind() != TypeKind.ARRAY);
    Formula number = null;
    if (isExactRange(domain)) {
      number =
          domain.first() == 0
              ? code
              : Formula.of(Operation.ADD, code, Formula.constant((double) domain.first()));
    } else if (LongVector.holds(type)) {
      number = Formula.load(numbers(domain), List.of(code));
    }
    return new Field(type, valid, number, new Coded(domain, code));
  }

  private static boolean isExactRange(Domain domain) {
    return domain.isRange() && Math.abs((double) domain.first()) < Exact.MAX_IN_DOUBLE / 2;
  }

  private static Cells numbers(Domain domain) {
    Block values = domain.values();
    return values.remember(
        "numbers",
        Cells.class,
        () -> new Cells(Cells.numbers(values.vectors().get(0), values.rows()), 1));
  }

  Formula requireNumber() {
    if (number == null) {
      throw new NotDense();
    }
    return number;
  }

  /** Of a boolean. */
  Formula isTrue() {
    return valid.and(requireNumber());
  }

  /** The dimension, if the field has a different value at each position along it and no other. */
  Optional<Dimension> dimension() {
    return coded == null
        ? Optional.empty()
        : coded.code.dimension().filter(it -> it.size == coded.domain.size());
  }

  Set<Dimension> dimensions() {
    return (coded == null ? requireNumber() : coded.code).dimensions;
  }

  Field withValid(Formula truth) {
    return new Field(type, truth, number, coded);
  }

  Field map(UnaryOperator<Formula> change) {
    return coded == null
        ? of(type, change.apply(valid), change.apply(requireNumber()))
        : coded(type, change.apply(valid), coded.domain, change.apply(coded.code));
  }

  /** Its domain, or for whole numbers the range that they lie in. */
  Domain domain() {
    if (coded != null) {
      return coded.domain;
    }
    Bounds bounds = requireNumber().bounds;
    NotDense.unless(
        LongVector.holds(type)
            && bounds.isFinite()
            && bounds.most() - bounds.least() < WIDEST_RANGE);
    return Domain.range(type, (long) bounds.least(), (int) (bounds.most() - bounds.least()) + 1);
  }

  /** Looks the value up in a domain. */
  Found in(Domain target) {
    NotDense.unless(Domain.family(type).equals(Domain.family(target.type())));
    if (coded != null && coded.domain.equals(target)) {
      return new Found(coded.code, Formula.ONE);
    }
    Formula code;
    if (number != null && isExactRange(target) && (coded == null || isExactRange(coded.domain))) {
      code = Formula.of(Operation.SUBTRACT, number, Formula.constant((double) target.first()));
    } else if (coded != null) {
      code = Formula.load(translation(coded.domain, target), List.of(coded.code));
    } else {
      NotDense.unless(LongVector.holds(type) && !numbers(target).bounds.mayFail());
      code = Formula.find(numbers(target), requireNumber());
    }
    Formula last = Formula.constant(target.size() - 1);
    return new Found(
        Formula.of(Operation.MIN, Formula.of(Operation.MAX, code, Formula.ZERO), last),
        Formula.of(Operation.LESS, code, Formula.ZERO)
            .or(Formula.of(Operation.LESS, last, code))
            .not());
  }

  /** For each code of one domain that of another, or -1. A loop asks for it again in each round. */
  private static Cells translation(Domain from, Domain to) {
    return from.values()
        .remember(
            List.of("codes in", to),
            Cells.class,
            () -> new Cells(Arrays.stream(to.codes(from.values())).asDoubleStream().toArray(), 1));
  }

  /** A domain with all values of some fields. */
  static Domain commonDomain(List<Field> fields) {
    List<Domain> domains =
        fields.stream()
            .map(Field::domain)
            .distinct()
            .sorted(Comparator.comparing(domain -> -domain.size()))
            .toList();
    Domain largest = domains.get(0);
    NotDense.unless(
        domains.stream().map(domain -> Domain.family(domain.type())).distinct().count() == 1);
    if (domains.stream()
        .skip(1)
        .allMatch(domain -> translation(domain, largest).bounds.least() >= 0)) {
      return largest;
    }
    return largest
        .values()
        .remember(
            domains,
            Domain.class,
            () -> Domain.of(largest.type(), domains.stream().map(Domain::values).toList()));
  }
}
