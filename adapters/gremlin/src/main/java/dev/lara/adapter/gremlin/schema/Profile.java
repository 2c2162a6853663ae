package dev.lara.adapter.gremlin.schema;

import dev.lara.data.DataType;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.Period;
import java.time.ZonedDateTime;
import java.util.Collection;
import java.util.Date;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What has been seen of one column's values, and the narrowest type that holds them all. */
final class Profile {
  private static final int MOST_DISTINCT_KEPT = 1000;

  private final Set<Class<?>> classes = new HashSet<>();
  private final Set<Object> distinct = new HashSet<>();
  private @Nullable Profile listed;
  private @Nullable Object example;
  private long seen;
  private boolean isMultiValued;
  private boolean holdsNull;
  private boolean fitsDouble = true;
  private int wholeDigits;
  private int scale;

  /** Takes the values that one element has. */
  void addAll(List<?> values) {
    isMultiValued |= values.size() > 1;
    values.forEach(this::add);
  }

  void add(@Nullable Object value) {
    if (value == null) {
      holdsNull = true;
      return;
    }
    seen++;
    example = value;
    classes.add(GraphValues.classOf(value));
    if (distinct.size() < MOST_DISTINCT_KEPT) {
      distinct.add(value);
    }
    if (value instanceof Collection<?> elements) {
      listed = listed == null ? new Profile() : listed;
      elements.forEach(listed::add);
    } else if (value instanceof Number number
        && !(value instanceof Double || value instanceof Float)) {
      BigDecimal exact = new BigDecimal(number.toString());
      fitsDouble &= GraphValues.exactDouble(number) != null;
      wholeDigits = Math.max(wholeDigits, exact.precision() - exact.scale());
      scale = Math.max(scale, exact.scale());
    }
  }

  Optional<Object> example() {
    return Optional.ofNullable(example);
  }

  /**
   * An estimate for so many values. Those that have often repeated are taken to be all there are.
   */
  double distinctAmong(long values) {
    long sample = Math.max(1, Math.min(seen, MOST_DISTINCT_KEPT));
    return distinct.size() < sample / 2
        ? distinct.size()
        : (double) values * distinct.size() / sample;
  }

  DataType type() {
    if (listed == null) {
      return isMultiValued ? DataType.array(scalarType()) : scalarType();
    }
    return !isMultiValued && classes.size() == 1 && listed.listed == null
        ? DataType.array(listed.scalarType())
        : DataType.VARCHAR;
  }

  private DataType scalarType() {
    if (classes.isEmpty()) {
      return DataType.VARCHAR;
    } else if (classes.stream().allMatch(Number.class::isAssignableFrom)) {
      return numberType();
    }
    Map<DataType, Set<Class<?>>> families =
        Map.of(
            DataType.BOOLEAN, Set.of(Boolean.class),
            DataType.UUID, Set.of(UUID.class),
            DataType.BINARY, Set.of(ByteBuffer.class),
            DataType.DATE, Set.of(LocalDate.class),
            DataType.TIME, Set.of(LocalTime.class),
            DataType.TIMESTAMP, Set.of(LocalDateTime.class),
            DataType.TIMESTAMPTZ,
                Set.of(Date.class, Instant.class, OffsetDateTime.class, ZonedDateTime.class),
            DataType.INTERVAL, Set.of(Duration.class, Period.class));
    return families.entrySet().stream()
        .filter(family -> family.getValue().containsAll(classes))
        .map(Map.Entry::getKey)
        .findAny()
        .orElse(DataType.VARCHAR);
  }

  private DataType numberType() {
    if (GraphValues.WHOLE.containsAll(classes)) {
      return DataType.BIGINT;
    } else if (classes.equals(Set.of(Float.class))) {
      return DataType.REAL;
    } else if (classes.contains(Float.class) || classes.contains(Double.class)) {
      return fitsDouble ? DataType.DOUBLE : DataType.VARCHAR;
    }
    return wholeDigits + scale <= DataType.MAX_PRECISION
        ? DataType.decimal(DataType.MAX_PRECISION, scale)
        : DataType.VARCHAR;
  }

  /** Whether a server can test conditions on these values, when they are read as this type. */
  boolean isComparable(DataType type) {
    return !isMultiValued
        && !holdsNull
        && classes.stream().allMatch(stored -> GraphValues.isComparable(stored, type))
        && switch (type.kind()) {
          case DOUBLE -> fitsDouble;
          case DECIMAL -> scale <= type.scale();
          case TIMESTAMPTZ -> classes.size() <= 1;
          case BINARY, TIME, INTERVAL, ARRAY -> false;
          default -> true;
        };
  }

  /** The column that has these values. A declared type comes before the one that they suggest. */
  Field field(
      String name, Source source, String key, Optional<DataType> declared, boolean identifies) {
    DataType type = declared.orElseGet(this::type);
    Set<Field.Trait> traits = EnumSet.noneOf(Field.Trait.class);
    Map.of(
            Field.Trait.DECLARED, declared.isPresent(),
            Field.Trait.COMPARABLE, isComparable(type),
            Field.Trait.MULTI_VALUED, isMultiValued,
            Field.Trait.HOLDS_NULL, holdsNull,
            Field.Trait.IDENTIFIES, identifies)
        .forEach(
            (trait, holds) -> {
              if (holds) {
                traits.add(trait);
              }
            });
    Set<Class<?>> scalars = listed == null ? classes : listed.classes;
    return new Field(
        name,
        type,
        source,
        key,
        scalars.size() == 1 ? scalars.iterator().next() : Object.class,
        traits);
  }

  /**
   * Whether different ids among these are sure to read differently, unless they are spelled alike.
   */
  boolean keepsIdsApart(DataType type) {
    return type.equals(DataType.VARCHAR) || (ElementIds.isIdType(type) && isComparable(type));
  }

  boolean isOnly(Class<?> stored) {
    return Set.of(stored).containsAll(classes);
  }
}
