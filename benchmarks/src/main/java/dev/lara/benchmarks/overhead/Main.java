package dev.lara.benchmarks.overhead;

import dev.lara.benchmarks.Parts;

/** Lara against each store's own client. */
public final class Main {
  private Main() {}

  public static void main(String[] arguments) throws Exception {
    new Parts()
        .with("bulk", BulkReads::run)
        .with("drivers", DriverReads::run)
        .with("protocol", ProtocolReads::run)
        .with("small", SmallQueries::run)
        .with("cold", ColdStart::run)
        .with("columns", ColumnListing::run)
        .with("costs", Calibration::run)
        .run(arguments);
  }
}
