package dev.lara.optimizer.law;

import dev.lara.algebra.BagUnion;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptRuleCall;
import org.jspecify.annotations.Nullable;

/** A Calcite rule that offers another expression for the table of a node. */
public abstract class Law extends RelOptRule {
  final LawContext context;

  Law(LawContext context) {
    this(context, null);
  }

  /** Calcite tells rules of one class apart by their descriptions. */
  @SuppressWarnings("deprecation") // Its replacement needs a configuration class for each rule.
  Law(LawContext context, @Nullable String description) {
    super(operand(LaraRel.class, any()), description);
    this.context = context;
  }

  /** The laws that always pay, which Hep applies before the search. */
  public static List<Law> simplifying(LawContext context) {
    return List.of(
        new DropUnusedValues(context),
        new CollapseIdempotent(context),
        new PushFilterThroughUnion(context));
  }

  /** The laws whose results Volcano weighs against what they started from. */
  public static List<Law> exploring(LawContext context) {
    return Nodes.concat(
        context.views().stream().map(view -> new ReadView(context, view)).toList(),
        ofAlgebra(context));
  }

  private static List<Law> ofAlgebra(LawContext context) {
    return List.of(
        new PushFilterThroughUnion(context),
        new MergeUnions(context),
        new PullUnionOutOfJoin(context),
        new DistributeJoinOverUnion(context),
        new FactorJoinOutOfUnion(context),
        new PushUnionThroughUnion(context),
        new PushUnionThroughJoin(context),
        new ReorderJoins(context),
        new DecomposeByValues(context));
  }

  /** The names of all laws. */
  public static List<String> names() {
    return Stream.of(
            DropUnusedValues.class,
            CollapseIdempotent.class,
            PushFilterThroughUnion.class,
            MergeUnions.class,
            PullUnionOutOfJoin.class,
            DistributeJoinOverUnion.class,
            FactorJoinOutOfUnion.class,
            PushUnionThroughUnion.class,
            PushUnionThroughJoin.class,
            ReorderJoins.class,
            DecomposeByValues.class,
            ReadView.class)
        .map(Class::getSimpleName)
        .toList();
  }

  /** A table with the same attributes in the same order, or nothing if the law does not hold. */
  abstract Optional<LaraRel> rewrite(LaraRel node);

  public final String name() {
    return getClass().getSimpleName();
  }

  @Override
  public final void onMatch(RelOptRuleCall call) {
    LaraRel node = call.<LaraRel>rel(0).expression();
    if (context.log().allows(name()) && context.derivations().hasBudget()) {
      rewrite(node)
          .map(result -> LaraExt.as(result, node.shape()))
          .ifPresent(
              result -> {
                context.derivations().derive(result, node, name());
                call.transformTo(result);
              });
    }
  }

  /** Whether a law helped to make a node. A law does not undo what its inverse has done. */
  final boolean descendsFrom(LaraRel node, Class<? extends Law> law) {
    return context.derivations().laws(node).contains(law.getSimpleName());
  }

  /** Whether the search for an order has built this node, so that it has nothing to add. */
  final boolean isOrdered(LaraRel node) {
    List<String> laws = context.derivations().laws(node);
    return !laws.isEmpty() && onlyOrders(laws.get(laws.size() - 1));
  }

  /** Whether a law only picks an order within one region of joins. */
  public static boolean onlyOrders(String law) {
    return law.equals(ReorderJoins.class.getSimpleName())
        || law.equals(PushUnionThroughJoin.class.getSimpleName());
  }

  /** The node as a union whose entries may be folded in any order. */
  static Optional<LaraUnion> asSum(LaraRel node) {
    return node instanceof LaraUnion union && union.isOrderFree() && !union.sides().isEmpty()
        ? Optional.of(union)
        : Optional.empty();
  }

  /** The table under any exts that only put its attributes in another order. */
  static LaraRel bare(LaraRel table) {
    return table instanceof LaraExt ext && ext.onlyArranges() ? bare(ext.input()) : table;
  }

  /** The bags whose union some rows are, with the exts above that union applied to each. */
  static List<LaraRel> branches(LaraRel rows) {
    if (rows instanceof LaraExt ext && ext.isPlain()) {
      List<LaraRel> below = branches(ext.input());
      return below.size() == 1
          ? List.of(rows)
          : below.stream()
              .map(bag -> LaraExt.of(bag, ext.condition(), ext.columns(), ext.shape().asBag()))
              .toList();
    }
    return rows instanceof BagUnion ? rows.operands() : List.of(rows);
  }

  /** The branches of a union, those that read the same stores together. */
  final List<List<LaraRel>> byStore(List<LaraRel> branches) {
    Map<Set<String>, List<LaraRel>> groups = new LinkedHashMap<>();
    for (LaraRel branch : branches) {
      groups.computeIfAbsent(context.offers().stores(branch), key -> new ArrayList<>()).add(branch);
    }
    return List.copyOf(groups.values());
  }

  /** Whether computing a table twice gives the same rows. A LIMIT may pick others each time. */
  static boolean isRepeatable(LaraRel table) {
    return Hazard.of(table.plan()) != Hazard.VOLATILE
        && Plans.find(table.plan(), Plan.Sort.class).isEmpty();
  }
}
