package dev.lara.data;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.List;

/** The kinds of value, each with the Java class that holds one outside a {@link Vector}. */
public enum TypeKind {
  BOOLEAN(Boolean.class),
  SMALLINT(Long.class),
  INTEGER(Long.class),
  BIGINT(Long.class),
  DECIMAL(BigDecimal.class),
  REAL(Double.class),
  DOUBLE(Double.class),
  VARCHAR(String.class),
  BINARY(byte[].class),
  DATE(LocalDate.class),
  TIME(LocalTime.class),
  TIMESTAMP(LocalDateTime.class),
  TIMESTAMPTZ(Instant.class),
  INTERVAL(Interval.class),
  UUID(java.util.UUID.class),
  ARRAY(List.class);

  private final Class<?> javaClass;

  TypeKind(Class<?> javaClass) {
    this.javaClass = javaClass;
  }

  public Class<?> javaClass() {
    return javaClass;
  }

  public boolean isWhole() {
    return this == SMALLINT || this == INTEGER || this == BIGINT;
  }

  public boolean isExact() {
    return isWhole() || this == DECIMAL;
  }

  public boolean isFloating() {
    return this == REAL || this == DOUBLE;
  }

  public boolean isNumeric() {
    return isExact() || isFloating();
  }

  /** Whether this is a date or a timestamp. */
  public boolean isMoment() {
    return this == DATE || this == TIMESTAMP || this == TIMESTAMPTZ;
  }
}
