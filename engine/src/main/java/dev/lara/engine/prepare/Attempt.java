package dev.lara.engine.prepare;

import dev.lara.adapter.Execution;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** Starts a query's rows before anyone reads them. */
public final class Attempt {
  private Attempt() {}

  /**
   * The rows of one query, or those of another if the first meets a bad value before it gives any.
   */
  static Shipment either(
      Function<Execution, Shipment> first, Supplier<Shipment> second, Execution whole) {
    try {
      return apart(first, whole);
    } catch (LaraException overflow) {
      if (overflow.kind() != ErrorKind.BAD_VALUE) {
        throw overflow;
      }
      try {
        return started(second.get(), whole);
      } catch (LaraException again) {
        throw again.kind() == ErrorKind.CANCELLED
                || again.kind() == ErrorKind.CONFLICT
                || again.kind() == ErrorKind.BAD_VALUE
            ? again
            : overflow;
      }
    }
  }

  /**
   * As {@link #started}, in an execution of their own, so that a failure leaves no broken snapshot
   * for the next attempt.
   */
  private static Shipment apart(Function<Execution, Shipment> rows, Execution whole) {
    Execution own = new Execution();
    own.onReclaim(whole::reclaim);
    Execution.Resource link = whole.cancelsToo(own);
    Execution.Resource end =
        whole.share(
            own,
            Execution.Resource.class,
            () ->
                () -> {
                  link.close();
                  own.close();
                });
    try {
      return started(rows.apply(own), own);
    } catch (LaraException e) {
      end.close();
      throw e;
    }
  }

  /** The same rows, of which the first batch has been computed already. */
  public static Shipment started(Shipment source, Execution execution) {
    BatchStream rows = source.open();
    execution.share(rows, Execution.Resource.class, () -> rows::close);
    Batch first = rows.next();
    if (first == null) {
      rows.close();
    }
    return new Shipment.Streamed(
        source.header(),
        () -> first == null ? BatchStream.of(List.of()) : rows.after(List.of(first)));
  }
}
