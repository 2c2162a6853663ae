package dev.lara.resident;

import dev.lara.adapter.Execution;
import dev.lara.data.Header;
import dev.lara.plan.Expr;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;

/** A plan that is run once in each round of a loop, by one thread. It remembers its last run. */
public interface ResidentQuery {
  /** What a run may make of the runs before it. */
  enum Mode {
    /** Nothing: it reads its inputs whole. */
    WHOLE,
    /** It may leave out the rows that they have dealt with. */
    CHANGES,
    /** It has no need to, since one of its inputs is only what the last run found. */
    RECURSION
  }

  /** An input as it is now, before anything is loaded for the query. */
  record Size(long rows, boolean resident) {}

  /** Whether inputs of these sizes are better served here than by a plan of the optimizer's. */
  boolean suits(Map<Integer, Size> inputs);

  /**
   * Runs the query. It gives nothing, and has changed nothing, if it ran out of memory, met a value
   * that is an error, or found a join that the optimizer should order.
   */
  Optional<ResidentTable> run(
      Header header,
      Map<Integer, ResidentTable> inputs,
      Function<Expr.Parameter, Expr> parameters,
      Execution execution);

  /** What EXPLAIN shows: the steps, and how the runs so far went. */
  String text(IntFunction<String> inputNames);

  /** Whether a run can confine itself to what has changed since the last one. */
  boolean derivesFrontier();
}
