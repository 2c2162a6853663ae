package dev.lara.session;

import dev.lara.adapter.Execution;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.plan.Expr;
import java.util.List;
import java.util.Optional;

/** A statement that keeps its plan between runs, for as long as that plan holds. */
public interface Prepared extends AutoCloseable {
  /**
   * What is known of a statement before it runs.
   *
   * @param parameters the type of each {@code ?}, where its context gives one
   * @param header that of the first result, if it is a table whose shape is known
   * @param batchable whether it is an INSERT that reads no table, so that many runs can be one
   *     write
   */
  record Signature(
      List<Optional<DataType>> parameters, Optional<Header> header, boolean batchable) {}

  Signature signature();

  /** The header of the first result as of now, for parameters of the types that these have. */
  default Optional<Header> header(List<Expr.Literal> parameters) {
    return signature().header();
  }

  List<Result> execute(List<Expr.Literal> parameters, Execution execution);

  /**
   * Runs a batchable statement for each list of parameters, as one write: all or none.
   *
   * @return the number of rows from each run
   */
  List<Long> executeBatch(List<List<Expr.Literal>> runs, Execution execution);

  @Override
  void close();
}
