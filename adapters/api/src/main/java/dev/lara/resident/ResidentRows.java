package dev.lara.resident;

import dev.lara.adapter.Execution;
import java.util.Optional;

/** The rows that a recursion has found so far. */
public interface ResidentRows extends Execution.Resource {
  /** Adds rows, and gives those that were taken, or nothing if there is no memory for them. */
  Optional<ResidentTable> add(ResidentTable rows);

  /** All that was taken, in that order, or nothing if there is no memory for it. */
  Optional<ResidentTable> toTable();
}
