package dev.lara.benchmarks.tpch;

import dev.lara.benchmarks.tpc.Harness;
import dev.lara.benchmarks.tpc.Workload;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command that runs TPC-H. */
@Command(
    name = "benchmarks/run tpch",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description = "TPC-H across stores, for Lara and its peers.")
public final class Main extends Harness {
  @Option(names = "--split", description = "Where the tables lie: ${COMPLETION-CANDIDATES}.")
  private Split split = Split.FACTS_TOGETHER;

  private Main() {
    super(List.of("fdw", "calcite"));
  }

  public static void main(String[] arguments) {
    new Main().runAndExit(arguments);
  }

  @Override
  protected Workload workload() {
    return split;
  }
}
