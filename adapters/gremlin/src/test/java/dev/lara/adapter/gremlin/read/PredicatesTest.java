package dev.lara.adapter.gremlin.read;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.gremlin.schema.Field;
import dev.lara.adapter.gremlin.schema.Source;
import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.Range;
import dev.lara.data.DataType;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import org.apache.tinkerpop.gremlin.process.traversal.GremlinTypeErrorException;
import org.apache.tinkerpop.gremlin.process.traversal.P;
import org.apache.tinkerpop.gremlin.util.message.ResponseMessage;
import org.apache.tinkerpop.gremlin.util.ser.GraphBinaryMessageSerializerV1;
import org.apache.tinkerpop.gremlin.util.ser.SerializationException;
import org.junit.jupiter.api.Test;

/** A predicate passes exactly its domain's values, after the trip that it makes to a server. */
class PredicatesTest {
  @Test
  void wholeNumbers() throws SerializationException {
    check(
        DataType.BIGINT,
        Object.class,
        LongStream.range(-40, 40).<Object>mapToObj(n -> n).toList(),
        n -> ((Long) n).intValue());
  }

  @Test
  void doubles() throws SerializationException {
    List<Object> values =
        List.of(
            Double.NEGATIVE_INFINITY,
            -1.0,
            -0.0,
            0.0,
            0.5,
            1.0,
            Double.POSITIVE_INFINITY,
            Double.NaN);
    check(DataType.DOUBLE, Object.class, values, x -> ((Double) x).floatValue());
  }

  @Test
  void text() throws SerializationException {
    List<String> letters = List.of("", "a", "B", "é", "\uE000", "\uFFFD", "😀");
    List<Object> texts =
        letters.stream()
            .<Object>flatMap(first -> letters.stream().map(second -> first + second))
            .toList();
    check(DataType.VARCHAR, String.class, texts, text -> text);
  }

  @Test
  void uuids() throws SerializationException {
    check(
        DataType.UUID,
        UUID.class,
        LongStream.range(-20, 20).<Object>mapToObj(n -> new UUID(n, -n)).toList(),
        id -> id);
  }

  @Test
  void instantsWithNanoseconds() throws SerializationException {
    List<Object> moments =
        LongStream.range(-9, 9).<Object>mapToObj(n -> Instant.EPOCH.plusNanos(n * 1000)).toList();
    check(
        DataType.TIMESTAMPTZ, Instant.class, moments, moment -> ((Instant) moment).plusNanos(999));
  }

  /** Tries random domains on each value, which the graph holds as {@code inGraph} gives it. */
  private static void check(
      DataType type, Class<?> stored, List<Object> values, UnaryOperator<Object> inGraph)
      throws SerializationException {
    Field field =
        new Field("v", type, Source.PROPERTY, "v", stored, Set.of(Field.Trait.COMPARABLE));
    Random random = new Random(1);
    int accepted = 0;
    for (int round = 0; round < 200; round++) {
      Domain domain = randomDomain(random, values, round % 2 == 0);
      Optional<P<Object>> predicate =
          domain.equals(Domain.ALL) ? Optional.empty() : Predicates.of(field, domain);
      if (predicate.isPresent()) {
        accepted++;
        P<Object> arrived = sentAndReceived(predicate.get());
        for (Object value : values) {
          assertThat(passes(arrived, inGraph.apply(value)))
              .as("%s in %s, as %s", value, domain, arrived)
              .isEqualTo(domain.contains(value) && !value.equals(Double.NaN));
        }
      }
    }
    assertThat(accepted).isGreaterThanOrEqualTo(100);
  }

  private static Domain randomDomain(Random random, List<Object> values, boolean onlyPoints) {
    List<Range> ranges = new ArrayList<>();
    for (int i = random.nextInt(onlyPoints ? 40 : 8); i > 0; i--) {
      int at = random.nextInt(values.size());
      Object low = random.nextInt(12) == 0 ? null : values.get(at);
      Object high = at + 2 < values.size() ? values.get(at + 2) : null;
      ranges.add(
          onlyPoints || random.nextBoolean()
              ? Range.point(values.get(at))
              : new Range(
                  low,
                  low != null && random.nextBoolean(),
                  high,
                  high != null && random.nextBoolean()));
    }
    return Domain.of(ranges);
  }

  @SuppressWarnings("unchecked") // It is what was sent.
  private static P<Object> sentAndReceived(P<Object> predicate) throws SerializationException {
    GraphBinaryMessageSerializerV1 format = new GraphBinaryMessageSerializerV1();
    ResponseMessage message = ResponseMessage.build(UUID.randomUUID()).result(predicate).create();
    ByteBuf bytes = format.serializeResponseAsBinary(message, new UnpooledByteBufAllocator(false));
    return (P<Object>) format.deserializeResponse(bytes).getResult().getData();
  }

  private static boolean passes(P<Object> predicate, Object value) {
    try {
      return predicate.test(value);
    } catch (GremlinTypeErrorException e) {
      return false;
    }
  }
}
