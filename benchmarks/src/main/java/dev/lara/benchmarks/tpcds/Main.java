package dev.lara.benchmarks.tpcds;

import dev.lara.benchmarks.tpc.Harness;
import dev.lara.benchmarks.tpc.Workload;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;

/** The command that runs TPC-DS. */
@Command(
    name = "benchmarks/run tpcds",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description = "TPC-DS across three PostgreSQL databases, for Lara and its peers.")
public final class Main extends Harness {
  private Main() {
    super(List.of("duckdb"));
  }

  public static void main(String[] arguments) {
    new Main().runAndExit(arguments);
  }

  @Override
  protected Workload workload() throws IOException, InterruptedException {
    return new Tpcds(Queries.read());
  }
}
