package dev.lara.optimizer.law;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import java.util.List;
import java.util.stream.Stream;
import org.apache.calcite.plan.hep.HepMatchOrder;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.plan.hep.HepProgramBuilder;

/** Runs the laws over an expression of the algebra, in Calcite's heuristic planner. */
public final class Laws {
  public static final List<String> NAMES =
      Stream.of(
              PushUnionThroughJoin.class,
              ReorderJoins.class,
              DistributeJoinOverUnion.class,
              FactorJoinOutOfUnion.class,
              PushUnionThroughUnion.class,
              DropUnusedValues.class,
              CollapseIdempotent.class)
          .map(Class::getSimpleName)
          .toList();

  private final LawContext context;

  public Laws(LawContext context) {
    this.context = context;
  }

  /** For an expression as a program wrote it. */
  public LaraRel rewriteProgram(LaraRel table) {
    return run(
        table,
        Integer.MAX_VALUE,
        List.of(
            new DropUnusedValues(context),
            new CollapseIdempotent(context),
            new PushUnionThroughUnion(context),
            new DistributeJoinOverUnion(context),
            new FactorJoinOutOfUnion(context),
            new PushUnionThroughJoin(context)));
  }

  /** For one region of joins that was lifted from SQL, with or without a sum above it. */
  public LaraRel rewriteRegion(LaraRel region) {
    // A union is lowered by the names of its attributes, so it needs no ext to put them in order.
    return region instanceof LaraUnion
        ? Law.bare(run(region, 1, List.of(new PushUnionThroughJoin(context))))
        : run(region, 1, List.of(new ReorderJoins(context, region)));
  }

  private LaraRel run(LaraRel table, int matchLimit, List<Law<?>> laws) {
    HepProgramBuilder program =
        HepProgram.builder().addMatchOrder(HepMatchOrder.TOP_DOWN).addMatchLimit(matchLimit);
    laws.stream().filter(law -> context.log().allows(law.name())).forEach(program::addRuleInstance);
    HepPlanner planner = new HepPlanner(program.build());
    planner.setRoot(table);
    return (LaraRel) planner.findBestExp();
  }
}
