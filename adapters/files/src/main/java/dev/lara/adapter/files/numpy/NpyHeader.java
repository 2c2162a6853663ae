package dev.lara.adapter.files.numpy;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.files.array.ChunkGrid;
import dev.lara.adapter.files.array.ElementType;
import dev.lara.adapter.files.format.Source;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The start of an npy file: a Python dictionary, which is matched as text and never evaluated.
 *
 * @param descr NumPy's spelling of the type of the elements
 * @param length how many bytes lie before the first element
 */
record NpyHeader(String descr, boolean fortran, List<Long> shape, int length) {
  private static final byte[] MAGIC = {(byte) 0x93, 'N', 'U', 'M', 'P', 'Y'};
  private static final int LONGEST = 1 << 16;
  private static final int ALIGNMENT = 64;
  private static final Pattern DESCR =
      Pattern.compile("['\"]descr['\"]\\s*:\\s*(?:['\"]([^'\"]*)['\"]|\\[)");
  private static final Pattern FORTRAN =
      Pattern.compile("['\"]fortran_order['\"]\\s*:\\s*(True|False)");
  private static final Pattern SHAPE = Pattern.compile("['\"]shape['\"]\\s*:\\s*\\(([\\dL, ]*)\\)");

  /** Leaves the stream at the first element. */
  static NpyHeader read(Source source, InputStream bytes) throws IOException {
    byte[] start = bytes.readNBytes(MAGIC.length + 2);
    if (start.length < MAGIC.length + 2
        || !Arrays.equals(start, 0, MAGIC.length, MAGIC, 0, MAGIC.length)) {
      throw source.fault("it is not a NumPy array");
    }
    int lengthBytes = start[MAGIC.length] == 1 ? 2 : 4;
    int length =
        ByteBuffer.wrap(Arrays.copyOf(bytes.readNBytes(lengthBytes), 4))
            .order(ByteOrder.LITTLE_ENDIAN)
            .getInt();
    String text =
        length < 0 || length > LONGEST
            ? ""
            : new String(bytes.readNBytes(length), StandardCharsets.ISO_8859_1);
    Matcher descr = DESCR.matcher(text);
    Matcher fortran = FORTRAN.matcher(text);
    Matcher shape = SHAPE.matcher(text);
    if (text.length() != length
        || !descr.find()
        || !fortran.find()
        || !shape.find()
        || shape.group(1).matches(".*\\d{19}.*")) {
      throw source.fault("its NumPy header is damaged");
    }
    return new NpyHeader(
        Objects.requireNonNullElse(descr.group(1), "record"),
        fortran.group(1).equals("True"),
        Pattern.compile("\\d+")
            .matcher(shape.group(1))
            .results()
            .map(number -> Long.valueOf(number.group()))
            .toList(),
        start.length + lengthBytes + length);
  }

  /** The type of the elements, once it is sure that a file of this size holds them all. */
  ElementType element(Source source, long size) {
    ElementType element = ElementType.parse(source, descr);
    if (ChunkGrid.product(shape) * element.bytes() > size - length) {
      throw source.fault(
          "its header claims the shape "
              + shape
              + ", but only "
              + (size - length)
              + " bytes follow");
    }
    return element;
  }

  /** The header of a new array in C's order. */
  static byte[] format(String descr, List<Long> shape) {
    String text =
        "{'descr': '%s', 'fortran_order': False, 'shape': (%s), }"
            .formatted(descr, shape.stream().map(length -> length + ",").collect(joining(" ")));
    int before = MAGIC.length + 4;
    String padded =
        text + " ".repeat(Math.floorMod(-(before + text.length() + 1), ALIGNMENT)) + "\n";
    return ByteBuffer.allocate(before + padded.length())
        .order(ByteOrder.LITTLE_ENDIAN)
        .put(MAGIC)
        .put(new byte[] {1, 0})
        .putShort((short) padded.length())
        .put(padded.getBytes(StandardCharsets.US_ASCII))
        .array();
  }
}
