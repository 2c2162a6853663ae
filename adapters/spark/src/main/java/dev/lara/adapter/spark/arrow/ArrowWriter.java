package dev.lara.adapter.spark.arrow;

import static java.util.Objects.requireNonNull;

import dev.lara.data.Batch;
import dev.lara.data.BytesVector;
import dev.lara.data.DoubleVector;
import dev.lara.data.Infinities;
import dev.lara.data.LongVector;
import dev.lara.data.ValueText;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.ByteArrayOutputStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.UUID;
import java.util.function.IntPredicate;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.sparkproject.com.google.flatbuffers.FlatBufferBuilder;
import org.sparkproject.com.google.protobuf.ByteString;
import org.sparkproject.org.apache.arrow.flatbuf.Buffer;
import org.sparkproject.org.apache.arrow.flatbuf.FieldNode;
import org.sparkproject.org.apache.arrow.flatbuf.Message;
import org.sparkproject.org.apache.arrow.flatbuf.MessageHeader;
import org.sparkproject.org.apache.arrow.flatbuf.MetadataVersion;
import org.sparkproject.org.apache.arrow.flatbuf.RecordBatch;

/** Writes an Arrow stream of one record batch, since Spark 3.5 reads no second one of an upload. */
public final class ArrowWriter {
  static final int DECIMAL_BYTES = 16;
  private static final int MARKER = -1;
  private static final int ALIGNMENT = 8;

  private record Node(int rows, int nulls) {}

  private record Span(int start, int length) {}

  private final List<Node> nodes = new ArrayList<>();
  private final List<Span> spans = new ArrayList<>();
  private final ByteArrayOutputStream body = new ByteArrayOutputStream();

  private ArrowWriter() {}

  public static ByteString write(Batch batch) {
    ArrowWriter writer = new ArrowWriter();
    batch.vectors().forEach(vector -> writer.add(vector, batch.rows()));
    FlatBufferBuilder schema = new FlatBufferBuilder();
    int fields = new ArrowSchema(schema).write(batch.vectors().stream().map(Vector::type).toList());
    FlatBufferBuilder layout = new FlatBufferBuilder();
    return header(schema, MessageHeader.Schema, fields, 0)
        .concat(
            header(
                layout,
                MessageHeader.RecordBatch,
                writer.layout(layout, batch.rows()),
                writer.body.size()))
        .concat(ByteString.copyFrom(writer.body.toByteArray()))
        .concat(ByteString.copyFrom(allocate(ALIGNMENT).putInt(MARKER).array()));
  }

  private static ByteString header(FlatBufferBuilder out, byte kind, int content, int bodyLength) {
    out.finish(Message.createMessage(out, MetadataVersion.V5, kind, content, bodyLength, 0));
    byte[] header = out.sizedByteArray();
    int length = header.length + Math.floorMod(-header.length, ALIGNMENT);
    return ByteString.copyFrom(
        allocate(ALIGNMENT + length).putInt(MARKER).putInt(length).put(header).array());
  }

  /** FlatBuffers are built from their end. */
  private int layout(FlatBufferBuilder out, int rows) {
    RecordBatch.startNodesVector(out, nodes.size());
    for (int i = nodes.size() - 1; i >= 0; i--) {
      FieldNode.createFieldNode(out, nodes.get(i).rows, nodes.get(i).nulls);
    }
    int nodeList = out.endVector();
    RecordBatch.startBuffersVector(out, spans.size());
    for (int i = spans.size() - 1; i >= 0; i--) {
      Buffer.createBuffer(out, spans.get(i).start, spans.get(i).length);
    }
    int bufferList = out.endVector();
    RecordBatch.startRecordBatch(out);
    RecordBatch.addLength(out, rows);
    RecordBatch.addNodes(out, nodeList);
    RecordBatch.addBuffers(out, bufferList);
    return RecordBatch.endRecordBatch(out);
  }

  private void add(Vector vector, int rows) {
    nodes.add(new Node(rows, (int) IntStream.range(0, rows).filter(vector::isNull).count()));
    addBits(rows, row -> !vector.isNull(row));
    long[] longs = vector instanceof LongVector whole ? whole.values() : new long[0];
    double[] doubles = vector instanceof DoubleVector floating ? floating.values() : new double[0];
    if (vector.type().kind().isMoment()
        && IntStream.range(0, rows)
            .anyMatch(
                row ->
                    !vector.isNull(row)
                        && Math.abs(longs[row]) == Infinities.encoded(vector.type()))) {
      throw new LaraException(
          ErrorKind.BAD_VALUE, "Spark cannot hold an infinite date or timestamp");
    }
    switch (vector.type().kind()) {
      case BOOLEAN -> addBits(rows, row -> longs[row] != 0);
      case SMALLINT ->
          addValues(vector, rows, Short.BYTES, (out, row) -> out.putShort((short) longs[row]));
      case INTEGER, DATE ->
          addValues(
              vector, rows, Integer.BYTES, (out, row) -> out.putInt(Math.toIntExact(longs[row])));
      case BIGINT, TIME, TIMESTAMP, TIMESTAMPTZ ->
          addValues(vector, rows, Long.BYTES, (out, row) -> out.putLong(longs[row]));
      case REAL ->
          addValues(vector, rows, Float.BYTES, (out, row) -> out.putFloat((float) doubles[row]));
      case DOUBLE ->
          addValues(vector, rows, Double.BYTES, (out, row) -> out.putDouble(doubles[row]));
      case DECIMAL ->
          addValues(vector, rows, DECIMAL_BYTES, (out, row) -> putDecimal(out, vector, row));
      case VARCHAR, BINARY, UUID -> addBytes(vector, rows);
      case ARRAY -> addArrays(vector, rows);
      case INTERVAL -> throw new IllegalArgumentException("Spark holds no " + vector.type());
    }
  }

  private static void putDecimal(ByteBuffer out, Vector vector, int row) {
    if (vector instanceof LongVector narrow) {
      out.putLong(narrow.values()[row]).putLong(narrow.values()[row] >> (Long.SIZE - 1));
    } else {
      BigInteger digits =
          ((BigDecimal) requireNonNull(vector.get(row)))
              .setScale(vector.type().scale())
              .unscaledValue();
      out.putLong(digits.longValue()).putLong(digits.shiftRight(Long.SIZE).longValue());
    }
  }

  private void addBits(int rows, IntPredicate isSet) {
    BitSet bits = new BitSet(rows);
    IntStream.range(0, rows).filter(isSet).forEach(bits::set);
    addBuffer(Arrays.copyOf(bits.toByteArray(), (rows + Byte.SIZE - 1) / Byte.SIZE));
  }

  private void addValues(Vector vector, int rows, int width, ObjIntConsumer<ByteBuffer> put) {
    ByteBuffer out = allocate(rows * width);
    for (int row = 0; row < rows; row++) {
      if (!vector.isNull(row)) {
        put.accept(out.position(row * width), row);
      }
    }
    addBuffer(out);
  }

  private void addBytes(Vector vector, int rows) {
    ByteArrayOutputStream data = new ByteArrayOutputStream();
    ByteBuffer offsets = allocate((rows + 1) * Integer.BYTES).putInt(0);
    for (int row = 0; row < rows; row++) {
      if (!vector.isNull(row) && vector instanceof BytesVector bytes) {
        data.write(bytes.data(), bytes.start(row), bytes.length(row));
      } else if (!vector.isNull(row)) {
        data.writeBytes(ValueText.format(vector.get(row)).getBytes(StandardCharsets.UTF_8));
      }
      offsets.putInt(data.size());
    }
    addBuffer(offsets);
    addBuffer(data.toByteArray());
  }

  private void addArrays(Vector vector, int rows) {
    VectorBuilder elements = new VectorBuilder(requireNonNull(vector.type().element()));
    ByteBuffer offsets = allocate((rows + 1) * Integer.BYTES).putInt(0);
    int count = 0;
    for (int row = 0; row < rows; row++) {
      if (vector.get(row) instanceof List<?> array) {
        array.forEach(elements::append);
        count += array.size();
      }
      offsets.putInt(count);
    }
    addBuffer(offsets);
    add(elements.build(), count);
  }

  private void addBuffer(ByteBuffer filled) {
    addBuffer(Arrays.copyOfRange(filled.array(), filled.arrayOffset(), filled.capacity()));
  }

  private void addBuffer(byte[] bytes) {
    spans.add(new Span(body.size(), bytes.length));
    body.writeBytes(bytes);
    body.writeBytes(new byte[Math.floorMod(-bytes.length, ALIGNMENT)]);
  }

  private static ByteBuffer allocate(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
