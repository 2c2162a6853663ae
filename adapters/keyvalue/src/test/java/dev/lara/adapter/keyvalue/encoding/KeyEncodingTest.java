package dev.lara.adapter.keyvalue.encoding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.TableName;
import dev.lara.data.DataType;
import dev.lara.data.ValueOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class KeyEncodingTest {
  private static final List<DataType> TYPES =
      List.of(DataType.VARCHAR, DataType.DOUBLE, DataType.BIGINT);

  @Provide
  Arbitrary<List<Object>> tuples() {
    Arbitrary<String> texts =
        Arbitraries.of("\0", "\1", "a", "ÿ", "\uFFFF", "😀")
            .list()
            .ofMaxSize(3)
            .map(parts -> String.join("", parts));
    Arbitrary<Double> doubles =
        Arbitraries.oneOf(
            Arbitraries.longs().map(Double::longBitsToDouble),
            Arbitraries.of(0.0, -0.0, Double.NaN));
    return Combinators.combine(texts, doubles, Arbitraries.longs())
        .as((text, real, whole) -> List.<Object>of(text, real, whole));
  }

  @Property(seed = "1")
  void bytesCompareAsTuplesDo(@ForAll("tuples") List<Object> a, @ForAll("tuples") List<Object> b) {
    int byBytes =
        Arrays.compareUnsigned(
            KeyEncoding.tuple(new byte[0], a, TYPES), KeyEncoding.tuple(new byte[0], b, TYPES));
    assertThat(Integer.signum(byBytes)).isEqualTo(Integer.signum(ValueOrder.compare(a, b)));
  }

  /** These bytes are in users' stores. */
  @Test
  void storedFormatStaysAsReleased() {
    List<Object> row = List.of("a\0", -1.0, 300L);
    assertThat(HexFormat.of().formatHex(KeyEncoding.tuple(new byte[0], row, TYPES)))
        .isEqualTo("6100ff0000" + "400fffffffffffff" + "800000000000012c");
    assertThat(HexFormat.of().formatHex(RowEncoding.toBytes(TYPES, row)))
        .isEqualTo("00" + "046100" + "bff0000000000000" + "d804");
  }

  @Test
  void truncatedRowIsAnError() {
    byte[] row = RowEncoding.toBytes(TYPES, List.of("text", 1.0, 1L));
    for (int length = 0; length < row.length; length++) {
      byte[] cut = Arrays.copyOf(row, length);
      assertThatThrownBy(() -> RowEncoding.toValues(TYPES, cut, 0))
          .hasMessageStartingWith("STORE_ERROR");
    }
  }

  @Test
  void newerDescriptorIsRefusedByName() {
    byte[] json = "{\"version\": 3}".getBytes(StandardCharsets.UTF_8);
    assertThatThrownBy(() -> TableDescriptor.read("kv", TableName.of("t"), json))
        .hasMessageStartingWith("BAD_CATALOG: table kv.t has format version 3");
  }
}
