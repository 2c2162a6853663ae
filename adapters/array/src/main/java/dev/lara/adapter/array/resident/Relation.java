package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Block;
import dev.lara.plan.Expr;
import java.util.List;
import java.util.Optional;

/** The rows of a table at one moment, each with a number. */
sealed interface Relation permits Fixed, Version {
  int size();

  Block all();

  /** The rows with these numbers. A negative one gives a row of NULLs. */
  Block at(int[] rows);

  /** An index by some expressions. It may also hold rows from {@link #size} on. */
  Index index(List<Expr> by);

  /** Stands for these very rows, without keeping them in memory. */
  Stamp stamp();

  Room room();

  /** The merges that have led here from an earlier state, if there is still a record of them. */
  default Optional<List<Change>> since(Stamp earlier) {
    return Optional.of(List.<Change>of()).filter(none -> stamp().equals(earlier));
  }
}
