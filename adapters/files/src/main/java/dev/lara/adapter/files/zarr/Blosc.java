package dev.lara.adapter.files.zarr;

import dev.lara.adapter.files.array.Codecs;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Objects;

/**
 * Reads the frames of Blosc 1, Zarr 2's usual compressor: shuffled blocks, each packed by another
 * codec. Its own Java binding needs a native library that would have to be installed.
 */
final class Blosc {
  private static final int HEADER_BYTES = 16;
  private static final int BYTE_SHUFFLE = 0x01;
  private static final int STORED = 0x02;
  private static final int BIT_SHUFFLE = 0x04;
  private static final int UNSPLIT = 0x10;
  private static final int MOST_SPLITS = 16;
  private static final int SHORTEST_SPLIT = 128;

  /** BloscLZ writes a longer distance than this in two more bytes. */
  private static final int NEAR = 8191;

  private Blosc() {}

  /** A frame whose offsets lead outside it fails with an {@link IndexOutOfBoundsException}. */
  static byte[] decode(byte[] packed, int limit) throws IOException {
    ByteBuffer frame = ByteBuffer.wrap(packed).order(ByteOrder.LITTLE_ENDIAN);
    int flags = Byte.toUnsignedInt(frame.get(2));
    int width = Byte.toUnsignedInt(frame.get(3));
    int length = frame.getInt(4);
    int blockBytes = frame.getInt(8);
    if (frame.get(0) != 2
        || length < 0
        || length > limit
        || width == 0
        || blockBytes < 1
        || frame.getInt(12) != packed.length) {
      throw new IOException("its Blosc header does not fit it");
    } else if ((flags & STORED) != 0) {
      return slice(packed, HEADER_BYTES, length);
    }
    byte[] bytes = new byte[length];
    for (int block = 0; (long) block * blockBytes < length; block++) {
      int size = Math.min(blockBytes, length - block * blockBytes);
      boolean split =
          (flags & UNSPLIT) == 0
              && size == blockBytes
              && width <= MOST_SPLITS
              && size / width >= SHORTEST_SPLIT;
      byte[] plain =
          block(
              packed,
              frame.getInt(HEADER_BYTES + Integer.BYTES * block),
              size,
              split ? width : 1,
              flags >> 5);
      if ((flags & BYTE_SHUFFLE) != 0) {
        plain = Codecs.unshuffle(plain, width);
      } else if ((flags & BIT_SHUFFLE) != 0) {
        plain = unshuffleBits(plain, width);
      }
      System.arraycopy(plain, 0, bytes, block * blockBytes, size);
    }
    return bytes;
  }

  private static byte[] block(byte[] frame, int start, int size, int splits, int codec)
      throws IOException {
    ByteBuffer lengths = ByteBuffer.wrap(frame).order(ByteOrder.LITTLE_ENDIAN);
    ByteBuffer block = ByteBuffer.allocate(size);
    int length = size / splits;
    int at = start;
    for (int split = 0; split < splits; split++) {
      byte[] packed = slice(frame, at + Integer.BYTES, lengths.getInt(at));
      at += Integer.BYTES + packed.length;
      block.put(
          packed.length == length ? packed : Codecs.exactly(length, unpack(codec, packed, length)));
    }
    return block.array();
  }

  private static byte[] unpack(int codec, byte[] packed, int length) throws IOException {
    return switch (codec) {
      case 0 -> bloscLz(packed, length);
      case 1 -> Codecs.lz4(packed, length);
      case 3 -> Codecs.zlib(packed, length);
      case 4 -> Codecs.zstd(packed, length);
      default ->
          throw new IOException("it is packed by Snappy or another codec that Lara does not read");
    };
  }

  private static byte[] slice(byte[] bytes, int start, int length) {
    return Arrays.copyOfRange(
        bytes, Objects.checkFromIndexSize(start, length, bytes.length), start + length);
  }

  /**
   * A control byte is followed by up to 32 literal bytes, or gives a length and a distance back.
   */
  private static byte[] bloscLz(byte[] packed, int length) throws IOException {
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(packed));
    byte[] bytes = new byte[length];
    int done = 0;
    for (int control = in.readUnsignedByte() & 31; control >= 0; control = in.read()) {
      if (control < 32) {
        in.readFully(bytes, done, control + 1);
        done += control + 1;
        continue;
      }
      int count = (control >> 5) + 2;
      for (int more = control >> 5 == 7 ? 255 : 0; more == 255; count += more) {
        more = in.readUnsignedByte();
      }
      int distance = ((control & 31) << 8) + in.readUnsignedByte();
      distance += distance == NEAR ? in.readUnsignedShort() : 0;
      for (int end = done + count; done < end; done++) {
        bytes[done] = bytes[done - distance - 1];
      }
    }
    return done == length ? bytes : Arrays.copyOf(bytes, done);
  }

  /** As with bytes, but bit by bit. A block whose elements are no multiple of 8 is left alone. */
  private static byte[] unshuffleBits(byte[] shuffled, int width) {
    int elements = shuffled.length / width;
    if (elements % Byte.SIZE != 0) {
      return shuffled;
    }
    byte[] bytes = shuffled.clone();
    Arrays.fill(bytes, 0, elements * width, (byte) 0);
    for (int bit = 0; bit < width * Byte.SIZE; bit++) {
      int row = bit * (elements / Byte.SIZE);
      for (int element = 0; element < elements; element++) {
        int set = (shuffled[row + element / Byte.SIZE] >> (element % Byte.SIZE)) & 1;
        bytes[element * width + bit / Byte.SIZE] |= (byte) (set << (bit % Byte.SIZE));
      }
    }
    return bytes;
  }
}
