package dev.lara.server.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A growing array of bytes, to which numbers are added in the network's order. */
final class Bytes {
  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
  private static final int FIRST_CAPACITY = 1024;
  private static final int MOST_KEPT = 256 << 10;

  private byte[] array = new byte[FIRST_CAPACITY];
  private int size;

  byte[] array() {
    return array;
  }

  int size() {
    return size;
  }

  void truncate(int length) {
    size = length;
  }

  /** Empties it, and gives back the memory that a large value took. */
  void clear() {
    size = 0;
    array = array.length > MOST_KEPT ? new byte[FIRST_CAPACITY] : array;
  }

  /** Adds bytes that the caller fills in, and gives the position of the first. */
  private int extend(int length) {
    int start = size;
    if (length > array.length - start) {
      array = Arrays.copyOf(array, Math.max(Math.addExact(start, length), array.length * 2));
    }
    size += length;
    return start;
  }

  void int8(int value) {
    int at = extend(1);
    array[at] = (byte) value;
  }

  void int16(int value) {
    int8(value >> 8);
    int8(value);
  }

  void int32(int value) {
    int at = extend(Integer.BYTES);
    INT.set(array, at, value);
  }

  void int64(long value) {
    int32((int) (value >> 32));
    int32((int) value);
  }

  /** Leaves room for a length, and gives the position at which what it measures begins. */
  int beginLength() {
    return extend(Integer.BYTES) + Integer.BYTES;
  }

  /** Fills in that length, with some bytes more. */
  void endLength(int start, int more) {
    INT.set(array, start - Integer.BYTES, size - start + more);
  }

  void add(byte[] source, int start, int length) {
    int at = extend(length);
    System.arraycopy(source, start, array, at, length);
  }

  void add(byte[] source) {
    add(source, 0, source.length);
  }

  void text(String text) {
    add(text.getBytes(UTF_8));
  }

  /** Text that a zero byte ends, and that therefore cannot hold one. */
  void string(String text) {
    text(text.replace('\0', '\uFFFD'));
    int8(0);
  }

  /** A number below 100, as a month or a minute is written. */
  void twoDigits(int value) {
    int at = extend(2);
    array[at] = (byte) ('0' + value / 10);
    array[at + 1] = (byte) ('0' + value % 10);
  }

  /** The decimal digits of a number that is not negative, after zeros up to the least width. */
  void digits(long value, int leastWidth) {
    int width = 1;
    for (long bound = 10; width < 19 && value >= bound; bound *= 10) {
      width++;
    }
    int start = extend(Math.max(width, leastWidth));
    long rest = value;
    for (int at = size - 1; at >= start; at--) {
      long tens = rest / 10;
      array[at] = (byte) ('0' + (rest - tens * 10));
      rest = tens;
    }
  }
}
