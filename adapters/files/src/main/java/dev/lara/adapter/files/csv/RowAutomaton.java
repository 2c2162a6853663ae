package dev.lara.adapter.files.csv;

import dk.brics.automaton.RunAutomaton;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Checks that every row of a file has fields of given spellings, at the cost of one look-up a byte.
 * The automata of the fields are chained into one table.
 */
final class RowAutomaton {
  private static final int BYTES = 256;
  private static final int BLOCK_BYTES = 256 << 10;
  private static final int PART_BYTES = 16 << 20;

  /** A state is the offset of its row in the table. No byte leads out of this one. */
  private static final int REJECTED = 0;

  private static final int ROW_START = BYTES;

  private final int[] next;

  /**
   * How far a check came.
   *
   * @param bytes up to where it accepted the file, which is the end of a row
   */
  record Progress(long lines, long bytes) {}

  /**
   * @param fields what each field may be, with a character for each byte
   */
  RowAutomaton(List<RunAutomaton> fields, char delimiter) {
    int afterReturn = 2 * BYTES;
    int first = 3 * BYTES;
    next = new int[first + fields.stream().mapToInt(RunAutomaton::getSize).sum() * BYTES];
    next[afterReturn + '\n'] = ROW_START;
    int base = first;
    for (int place = 0; place < fields.size(); place++) {
      RunAutomaton field = fields.get(place);
      int following = base + field.getSize() * BYTES;
      for (int state = 0; state < field.getSize(); state++) {
        int row = base + state * BYTES;
        for (char c = 0; c < BYTES; c++) {
          int target = field.step(state, c);
          next[row + c] = target < 0 ? REJECTED : base + target * BYTES;
        }
        if (field.isAccept(state) && place + 1 < fields.size()) {
          next[row + delimiter] = following + fields.get(place + 1).getInitialState() * BYTES;
        } else if (field.isAccept(state)) {
          next[row + '\r'] = afterReturn;
          next[row + '\n'] = ROW_START;
        }
      }
      base = following;
    }
    System.arraycopy(next, first + fields.get(0).getInitialState() * BYTES, next, ROW_START, BYTES);
  }

  /** Checks the rows from a position on, until so many lines have passed or the file ends. */
  Optional<Progress> checkStart(Path path, long from, long lines) throws IOException {
    try (FileChannel file = FileChannel.open(path)) {
      return check(file, from, file.size(), lines, () -> {});
    }
  }

  /**
   * Checks all rows from a position on.
   *
   * @param inParts whether no field holds a line end, so that the cores can share the lines
   */
  boolean checkAll(Path path, long from, boolean inParts, Runnable checkpoint) throws IOException {
    try (FileChannel file = FileChannel.open(path)) {
      List<Long> bounds = new ArrayList<>(List.of(from));
      for (long at = from; at < file.size(); ) {
        at = inParts ? nextLine(file, at + PART_BYTES) : file.size();
        bounds.add(at);
      }
      return IntStream.range(1, bounds.size())
          .parallel()
          .allMatch(
              part -> {
                try {
                  return check(
                          file, bounds.get(part - 1), bounds.get(part), Long.MAX_VALUE, checkpoint)
                      .isPresent();
                } catch (IOException e) {
                  throw new UncheckedIOException(e);
                }
              });
    }
  }

  /** The position after the first line feed from here on, or else the end. */
  static long nextLine(FileChannel file, long from) throws IOException {
    ByteBuffer block = ByteBuffer.allocate(4096);
    for (long at = from; file.read(block.clear(), at) > 0; at += block.position()) {
      for (int i = 0; i < block.position(); i++) {
        if (block.get(i) == '\n') {
          return at + i + 1;
        }
      }
    }
    return file.size();
  }

  private Optional<Progress> check(
      FileChannel file, long from, long to, long wantedLines, Runnable checkpoint)
      throws IOException {
    ByteBuffer block = ByteBuffer.allocate(BLOCK_BYTES);
    int state = ROW_START;
    long lines = 0;
    long at = from;
    while (at < to && state != REJECTED && !(lines >= wantedLines && state == ROW_START)) {
      checkpoint.run();
      int count = file.read(block.clear().limit((int) Math.min(BLOCK_BYTES, to - at)), at);
      if (count < 0) {
        return Optional.empty();
      }
      int wholeLines = lineStart(block.array(), count);
      count = wholeLines > 0 ? wholeLines : count;
      state = run(state, block.array(), count);
      lines += wantedLines == Long.MAX_VALUE ? 0 : lineFeeds(block.array(), count);
      at += count;
    }
    boolean accepted = state == ROW_START || next[state + '\n'] == ROW_START;
    return accepted ? Optional.of(new Progress(lines, at)) : Optional.empty();
  }

  /**
   * Each look-up waits for the one before it, so four quarters of a block are run side by side, on
   * the guess that the line feeds between them end rows.
   */
  private int run(int start, byte[] bytes, int count) {
    int[] bounds = {
      0,
      lineStart(bytes, count / 4),
      lineStart(bytes, count / 2),
      lineStart(bytes, count / 4 * 3),
      count
    };
    int together =
        IntStream.range(0, 4).map(lane -> bounds[lane + 1] - bounds[lane]).min().orElseThrow();
    int[] table = next;
    int second = bounds[1];
    int third = bounds[2];
    int fourth = bounds[3];
    int a = start;
    int b = ROW_START;
    int c = ROW_START;
    int d = ROW_START;
    for (int at = 0; at < together; at++) {
      a = table[a + (bytes[at] & 0xFF)];
      b = table[b + (bytes[second + at] & 0xFF)];
      c = table[c + (bytes[third + at] & 0xFF)];
      d = table[d + (bytes[fourth + at] & 0xFF)];
    }
    int[] reached = {a, b, c, d};
    int state = start;
    for (int lane = 0; lane < 4; lane++) {
      boolean guessedRight = lane == 0 || state == ROW_START;
      state = guessedRight ? reached[lane] : state;
      for (int at = bounds[lane] + (guessedRight ? together : 0); at < bounds[lane + 1]; at++) {
        state = table[state + (bytes[at] & 0xFF)];
      }
    }
    return state;
  }

  /** The start of the line that a position is in, or 0. */
  private static int lineStart(byte[] bytes, int position) {
    int at = position;
    while (at > 0 && bytes[at - 1] != '\n') {
      at--;
    }
    return at;
  }

  private static int lineFeeds(byte[] bytes, int count) {
    int lines = 0;
    for (int at = 0; at < count; at++) {
      lines += bytes[at] == '\n' ? 1 : 0;
    }
    return lines;
  }
}
