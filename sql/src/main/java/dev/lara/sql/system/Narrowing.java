package dev.lara.sql.system;

import static java.util.Objects.requireNonNull;

import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Cuts each system table of a plan down to the rows that can matter, before those rows are made.
 *
 * <pre>pg_attribute a JOIN pg_class c ON c.oid = a.attrelid WHERE c.relname = 'orders'</pre>
 *
 * <p>Here the condition leaves one row of {@code pg_class}, whose OID leaves one table to describe.
 * The plan keeps all its conditions, so this only ever saves work. It is not left to the optimizer,
 * since a wrong guess there would ask every store about every table.
 */
final class Narrowing {
  private final List<SystemScan> scans;
  private final Provenance provenance;

  private Narrowing(List<SystemScan> scans, Provenance provenance) {
    this.scans = scans;
    this.provenance = provenance;
  }

  static Plan apply(Plan plan, UnaryOperator<Expr> withValues) {
    if (inventoryOf(plan).filter(inventory -> !inventory.describesView()).isEmpty()) {
      return plan;
    }
    // A WITH query that is used twice has one scan for both uses, which may want different rows.
    List<SystemScan> scans = new ArrayList<>();
    Plan separate =
        Plans.rewrite(
            plan,
            node ->
                rowsOf(node)
                    .<Plan>map(
                        shared -> {
                          SystemScan own = new SystemScan(shared.table, shared.inventory);
                          scans.add(own);
                          return new Plan.Scan(own.asTable(), ((Plan.Scan) node).columns());
                        })
                    .orElse(node));
    Narrowing narrowing = new Narrowing(scans, new Provenance(separate, withValues));
    narrowing.solve();
    return Plans.rewrite(
        Plans.rewriteExprs(separate, narrowing::spellOut),
        node ->
            rowsOf(node).filter(rows -> rows.rowCount() == 0).isPresent()
                ? new Plan.Values(node.types(), List.of())
                : node);
  }

  private static Optional<SystemScan> rowsOf(Plan node) {
    return node instanceof Plan.Scan scan && scan.table().handle() instanceof SystemScan rows
        ? Optional.of(rows)
        : Optional.empty();
  }

  private static Optional<Inventory> inventoryOf(Plan plan) {
    List<Inventory> found = new ArrayList<>();
    Plans.visit(
        plan,
        node -> {
          rowsOf(node).ifPresent(rows -> found.add(rows.inventory));
          for (Expr expr : node.exprs()) {
            Exprs.visit(expr, part -> Lookup.of(part).ifPresent(it -> found.add(it.inventory())));
          }
        });
    return found.stream().findFirst();
  }

  /** Takes the cheapest step each time, since what it finds may make the others cheaper still. */
  private void solve() {
    scans.forEach(this::applyTests);
    while (true) {
      boolean dropped = true;
      while (dropped) {
        dropped = false;
        for (Provenance.Match match : provenance.matches) {
          dropped |= applyMatch(match);
        }
      }
      Optional<SystemScan> next =
          scans.stream()
              .filter(scan -> scan.nextCost() >= 0)
              .min(Comparator.comparingLong(SystemScan::nextCost));
      if (next.isEmpty()) {
        return;
      }
      next.get().advance();
      applyTests(next.get());
    }
  }

  private void applyTests(SystemScan scan) {
    for (Provenance.Test test : provenance.tests) {
      if (test.scan().equals(scan)) {
        Expr condition = test.condition();
        List<Integer> columns = Exprs.columns(condition).stream().boxed().toList();
        if (columns.size() == 1) {
          scan.keepStores(
              columns.get(0), store -> Conditions.mayHoldIn(store, condition, scan.inventory));
        }
        // Many rows agree on a column such as relkind.
        Map<List<@Nullable Object>, Boolean> verdicts = new HashMap<>();
        scan.keepRows(
            columns,
            row ->
                verdicts.computeIfAbsent(
                    row, same -> Conditions.mayHold(condition, i -> row.get(columns.indexOf(i)))));
      }
    }
  }

  private boolean applyMatch(Provenance.Match match) {
    Optional<Set<Object>> known = valuesOf(match.among());
    if (known.isEmpty()) {
      return false;
    }
    Set<Object> wanted = known.get();
    SystemScan scan = match.column().scan();
    int column = match.column().column();
    return scan.isListed()
        ? scan.keepRows(List.of(column), row -> wanted.contains(row.get(0)))
        : scan.keepStores(
            column,
            store -> wanted.stream().anyMatch(value -> scan.inventory.mayLieIn(value, store)));
  }

  private static Optional<Set<Object>> valuesOf(Provenance.Origin origin) {
    if (origin instanceof Provenance.Read read) {
      return read.scan().values(read.column());
    }
    return origin instanceof Provenance.Constants constants
        ? Optional.of(constants.values())
        : Optional.empty();
  }

  private Expr spellOut(Expr expr) {
    return Lookup.of(expr)
        .map(lookup -> lookup.spellOut(expr.children().get(0), possibleArguments(lookup)))
        .orElse(expr);
  }

  private Optional<Set<Object>> possibleArguments(Lookup lookup) {
    Set<Object> all = new HashSet<>();
    for (Provenance.Origin origin : requireNonNull(provenance.arguments.get(lookup))) {
      Optional<Set<Object>> values = valuesOf(origin);
      if (values.isEmpty()) {
        return values;
      }
      all.addAll(values.get());
    }
    return Optional.of(all);
  }
}
