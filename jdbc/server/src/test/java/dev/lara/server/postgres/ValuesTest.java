package dev.lara.server.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.builtin.Casts;
import dev.lara.builtin.PgType;
import dev.lara.data.Batch;
import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.Vector;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The formats of values, on random ones. */
class ValuesTest {
  private final Random random = new Random(1);

  private Vector anyValue(DataType type) {
    long number = random.nextLong() >> random.nextInt(Long.SIZE);
    double real =
        random.nextBoolean()
            ? number / 1000.0
            : random.nextGaussian() * Math.pow(10, random.nextInt(24) - 7);
    return switch (type.kind()) {
      case DOUBLE -> new DoubleVector(type, new double[] {real}, null);
      case REAL -> new DoubleVector(type, new double[] {(float) real}, null);
      case DATE -> new LongVector(type, new long[] {number % 4_000_000}, null);
      default -> new LongVector(type, new long[] {number / 20}, null);
    };
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "bigint",
        "decimal(18,4)",
        "decimal(18,18)",
        "real",
        "double",
        "date",
        "timestamp",
        "timestamptz"
      })
  void theShortWayGivesTheDefinedTextAndBinaryReadsBack(String name) {
    DataType type = DataType.parse(name).orElseThrow();
    ZoneId zone = ZoneId.of("America/St_Johns");
    for (int round = 0; round < 2000; round++) {
      Vector value = anyValue(type);
      Bytes text = new Bytes();
      new TextWriter(zone).write(value, 0, text);
      assertThat(new String(text.array(), 0, text.size(), UTF_8))
          .isEqualTo(Casts.output(value.get(0), type, zone));
      Bytes binary = new Bytes();
      BinaryWriter.write(value, 0, PgType.of(type), binary);
      assertThat(BinaryReader.read(Arrays.copyOf(binary.array(), binary.size()), PgType.of(type)))
          .isEqualTo(value.get(0));
    }
  }

  @Test
  void anyBytesAreAParameterOrAnErrorForTheClient() {
    int refused = 0;
    for (PgType type : PgType.all()) {
      for (int round = 0; round < 200; round++) {
        Format format = Format.of(round % 2);
        byte[] bytes = new byte[random.nextInt(25)];
        for (int i = 0; i < bytes.length; i++) {
          bytes[i] =
              (byte)
                  (format == Format.TEXT
                      ? "{{}},\"01-.e:".charAt(random.nextInt(12))
                      : random.nextInt(3) * random.nextInt(2));
        }
        try {
          Expr.Literal value =
              new Parameter(type.oid(), true).read(Optional.of(bytes), format, ZoneOffset.UTC);
          assertThat(Batch.of(List.of(value.type()), List.of(List.of(value.value()))).rows())
              .isOne();
        } catch (LaraException e) {
          assertThat(e.kind()).isIn(ErrorKind.BAD_VALUE, ErrorKind.UNSUPPORTED);
          refused++;
        }
      }
    }
    assertThat(refused).isPositive();
  }
}
