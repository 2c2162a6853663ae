package dev.lara.benchmarks.array;

import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A seeded R-MAT graph with the Graph 500 parameters, without its repeated edges. */
public final class Rmat {
  private static final int EDGES_PER_VERTEX = 16;

  /** The chances that an edge falls into each quadrant, summed from the top left on. */
  private static final double[] QUADRANTS = {0.57, 0.76, 0.95};

  final int vertices;
  final int[] sources;
  final int[] targets;

  public Rmat(int scale) {
    SplittableRandom random = new SplittableRandom(scale);
    vertices = 1 << scale;
    long[] drawn =
        LongStream.generate(() -> edge(random, scale))
            .limit((long) EDGES_PER_VERTEX * vertices)
            .sorted()
            .toArray();
    long[] edges =
        IntStream.range(0, drawn.length)
            .filter(i -> i == 0 || drawn[i] != drawn[i - 1])
            .mapToLong(i -> drawn[i])
            .toArray();
    sources = Arrays.stream(edges).mapToInt(edge -> (int) (edge >> Integer.SIZE)).toArray();
    targets = Arrays.stream(edges).mapToInt(edge -> (int) edge).toArray();
  }

  private static long edge(SplittableRandom random, int scale) {
    long edge = 0;
    for (int bit = 0; bit < scale; bit++) {
      double draw = random.nextDouble();
      long quadrant =
          draw < QUADRANTS[0] ? 0 : draw < QUADRANTS[1] ? 1 : draw < QUADRANTS[2] ? 2 : 3;
      edge |= (((quadrant >> 1) << Integer.SIZE) | (quadrant & 1)) << bit;
    }
    return edge;
  }

  double weight(int edge) {
    return 1 + edge % 4 * 0.25;
  }

  /** Writes the source, the target and the weight of each edge as CSV. */
  public Path write(Path file) throws IOException {
    try (BufferedWriter out = Files.newBufferedWriter(file)) {
      for (int edge = 0; edge < sources.length; edge++) {
        out.write(sources[edge] + "," + targets[edge] + "," + weight(edge) + "\n");
      }
    }
    return file;
  }
}
