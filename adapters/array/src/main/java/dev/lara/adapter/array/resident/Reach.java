package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Block;
import java.util.Optional;

/** Where the keys of a vector meet a matrix. It serves for as long as those keys stay. */
final class Reach {
  final Adjacency matrix;

  /** The vector's rows whose keys the matrix has. */
  final int[] rows;

  /** The matrix's code for each of those. */
  final int[] sources;

  /** How many entries leave those. */
  final long entries;

  private boolean marked;
  private Optional<boolean[]> present = Optional.empty();

  Reach(Adjacency matrix, Block keys) {
    this.matrix = matrix;
    int[] found = matrix.sources.find(keys);
    this.rows = Index.positions(found, true);
    this.sources = rows.length == found.length ? found : Index.pick(found, rows);
    long leaving = 0;
    for (int source : sources) {
      leaving += matrix.degrees[source];
    }
    this.entries = leaving;
  }

  /** Which sources the vector has. Empty if it has one twice, which only pushing allows. */
  Optional<boolean[]> present() {
    if (!marked) {
      present = mark();
      marked = true;
    }
    return present;
  }

  private Optional<boolean[]> mark() {
    boolean[] marks = new boolean[matrix.sources.size()];
    for (int source : sources) {
      if (marks[source]) {
        return Optional.empty();
      }
      marks[source] = true;
    }
    return Optional.of(marks);
  }
}
