package dev.lara.optimizer;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.Translation;
import dev.lara.algebra.Lifter;
import dev.lara.algebra.Printer;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.plan.Expr;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** A store that has statistics and a few rows to check answers by, and runs nothing. */
record MadeUpStore(String name, SiteKind kind, Predicate<Plan> takes) implements Store {
  /** A SQL database: it takes every step but those that only the engine can run. */
  static MadeUpStore sql(String name) {
    return new MadeUpStore(
        name,
        SiteKind.SQL_SERVER,
        step -> !(step instanceof Plan.Fold || step instanceof Plan.Apply));
  }

  /** A key-value store: it filters, picks columns and looks keys up. */
  static MadeUpStore keyValue(String name) {
    return new MadeUpStore(
        name,
        SiteKind.KEY_VALUE_EMBEDDED,
        step ->
            step.inputs().isEmpty()
                || step instanceof Plan.Filter
                || (step instanceof Plan.Join join
                    && join.kind() == JoinKind.SEMI
                    && join.right() instanceof Plan.Input)
                || (step instanceof Plan.Project
                    && step.exprs().stream().allMatch(Expr.Ref.class::isInstance)));
  }

  static MadeUpStore hub() {
    return new MadeUpStore("hub", SiteKind.COLUMNAR, step -> true);
  }

  @Override
  public Translation translate(Plan plan) {
    if (!Plans.find(plan, Plan.class).stream().allMatch(takes)) {
      return new Translation.Declined(name + " takes no such step");
    }
    return new NativeQuery() {
      @Override
      public String text() {
        return Printer.print(Lifter.lift(plan));
      }

      @Override
      public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
        throw new UnsupportedOperationException();
      }
    };
  }

  @Override
  public void ping() {}

  @Override
  public List<TableName> tables() {
    throw new UnsupportedOperationException();
  }

  @Override
  public Optional<Table> describe(TableName table) {
    throw new UnsupportedOperationException();
  }

  @Override
  public long create(TableName table, Shipment rows, Map<String, String> options, Execution run) {
    throw new UnsupportedOperationException();
  }

  @Override
  public long insert(Table table, Shipment rows, Execution execution) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void drop(Table table) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void close() {}
}
