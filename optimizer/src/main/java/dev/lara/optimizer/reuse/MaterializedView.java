package dev.lara.optimizer.reuse;

import dev.lara.adapter.Table;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Lifter;
import dev.lara.algebra.Supports;
import dev.lara.algebra.rows.Nodes;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** A query whose result lies in a store, and may be read in place of the query's tables. */
public final class MaterializedView {
  private final String name;
  private final LaraRel definition;
  private final Plan.Scan stored;
  private final long rows;
  private final Duration age;
  private final Plan plan;
  private final KeptRows kept;
  private final Set<Table> tables;

  /**
   * Describes a view.
   *
   * @param definition the query as a front end gives it
   * @param stored has the query's columns, in their order
   */
  public MaterializedView(String name, LaraRel definition, Table stored, long rows, Duration age) {
    this.name = name;
    this.definition = definition;
    this.stored = Plan.Scan.of(stored);
    this.rows = rows;
    this.age = age;
    this.plan = Block.tidy(definition.plan());
    this.kept = new KeptRows(plan, this.stored);
    this.tables = Nodes.tables(plan);
  }

  /** Whether a query gives the same rows whenever its tables have the same rows. */
  public static boolean isRepeatable(Plan plan) {
    return !Plans.containsExpr(
        plan,
        expr ->
            expr instanceof Expr.Parameter
                || (expr instanceof Expr.Call call && !call.function().isDeterministic()));
  }

  public String name() {
    return name;
  }

  public Table table() {
    return stored.table();
  }

  public long rows() {
    return rows;
  }

  public Duration age() {
    return age;
  }

  /** Whether an expression reads all tables that the view does, as any that it answers must. */
  public boolean mayServe(LaraRel expression) {
    return !tables.isEmpty() && Nodes.tables(expression.plan()).containsAll(tables);
  }

  /** An expression with the same table as a node's, which reads the view. */
  public Optional<LaraRel> answer(LaraRel node) {
    Function<Plan, LaraRel> lift = found -> lift(found).copyTo(node.getCluster());
    Optional<LaraRel> fromRows = kept.answer(Block.tidy(node.plan())).map(lift);
    if (fromRows.isPresent() || node.shape().bag() || programTable().isEmpty()) {
      return fromRows;
    }
    KeptSupport support = new KeptSupport(programTable().get(), stored);
    return support
        .part(node)
        .map(lift)
        .or(
            () ->
                node instanceof LaraUnion union
                    ? support.entriesOf(union).map(lift).map(entries -> refold(union, entries))
                    : Optional.empty());
  }

  private static LaraRel lift(Plan plan) {
    return Lifter.lift(Block.tidy(plan));
  }

  private static LaraRel refold(LaraUnion union, LaraRel entries) {
    return union.over(LaraExt.as(entries, union.entries().shape()));
  }

  /** The table of a program, of which the definition gives the support. */
  private Optional<LaraRel> programTable() {
    return definition instanceof LaraExt shown
            && !shown.input().shape().bag()
            && !shown.input().shape().keys().isEmpty()
            && shown.condition().equals(shown.input().shape().support())
            && shown.columns().equals(shown.input().shape().refs())
        ? Optional.of(shown.input())
        : Optional.empty();
  }

  /**
   * The view's next contents, from its present ones and its query's result over only the new rows
   * of its one table. Empty unless the query filters and maps that table, and perhaps sums it.
   *
   * @param added a bag with the view's columns
   */
  public Optional<LaraRel> extendedBy(LaraRel added) {
    return Substitute.all(IntStream.range(0, Nodes.width(plan)).boxed().toList(), kept::column)
        .map(columns -> Nodes.project(stored, columns))
        .flatMap(
            present ->
                merge(
                    new Plan.SetOperation(
                        Plan.SetKind.UNION, true, List.of(present, added.plan()))));
  }

  private Optional<LaraRel> merge(Plan both) {
    if (programTable().orElse(null) instanceof LaraUnion sum) {
      return KeptSupport.isSum(sum) && Block.of(Block.tidy(sum.entries().plan())).isOneTable()
          ? new KeptSupport(sum, both)
              .entriesOf(sum)
              .map(entries -> Supports.of(refold(sum, lift(entries))))
          : Optional.empty();
    } else if (!kept.isOfOneTable()) {
      return Optional.empty();
    }
    return (kept.isGrouped() ? new KeptRows(plan, both).regroup(plan) : Optional.of(both))
        .map(MaterializedView::lift);
  }
}
