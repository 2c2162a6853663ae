package dev.lara.builtin;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.Random;
import org.junit.jupiter.api.Test;

class QuotientTest {
  private final Random random = new Random(1);

  @Test
  void hasTheDigitsOfTheDefinition() {
    for (int i = 0; i < 100_000; i++) {
      int aScale = random.nextInt(10);
      int bScale = random.nextInt(10);
      int scale = Math.max(aScale, bScale);
      BigDecimal a = number(aScale, scale);
      BigDecimal b = number(bScale, scale);
      if (b.signum() != 0) {
        long dividend = a.movePointRight(scale).longValueExact();
        long divisor = b.movePointRight(scale).longValueExact();
        BigDecimal exact = NumericFunctions.quotient(a, b);
        assertThat(Quotient.of(dividend, divisor, aScale, bScale).value()).isEqualTo(exact);
        assertThat(Quotient.nearest(dividend, divisor, aScale, bScale))
            .isEqualTo(Double.parseDouble(exact.toString()));
      }
    }
  }

  /** Half of them lie next to a power of ten, where digits carry and the places change. */
  private BigDecimal number(int own, int scale) {
    long limit =
        BigDecimal.TEN.pow(1 + random.nextInt(Quotient.DIGITS - scale + own)).longValueExact();
    long units =
        random.nextBoolean()
            ? random.nextLong(limit)
            : random.nextBoolean() ? limit - 1 - random.nextInt(3) : limit / 10;
    return BigDecimal.valueOf(random.nextBoolean() ? units : -units, own);
  }
}
