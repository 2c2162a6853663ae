package dev.lara.language.bind;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.SiteKind;
import dev.lara.algebra.DerivedTable;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.Literals;
import dev.lara.catalog.Namespace;
import dev.lara.data.DataType;
import dev.lara.data.ValueOrder;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import dev.lara.plan.SortKey;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes sure that no key is NULL and, if asked, that none repeats. The check is a query of its own,
 * so that it does not stand between a table and what could be pushed into its store.
 *
 * @param keys the names of the first columns of the rows
 */
record KeyCheck(
    Context context, Namespace namespace, String label, List<String> keys, boolean unique) {
  private static final Set<SiteKind> CAN_COUNT =
      EnumSet.of(SiteKind.SQL_SERVER, SiteKind.SQL_EMBEDDED, SiteKind.COLUMNAR, SiteKind.CLUSTER);

  /** The same rows. They are held first if checking and using them would fetch them twice. */
  Plan checked(Plan.Project rows) {
    BitSet columns = new BitSet();
    columns.set(0, keys.size());
    Plan read = DerivedTable.expanded(rows);
    boolean mayRepeat = unique && !Facts.isUnique(read, columns);
    columns.andNot(Facts.notNull(read));
    boolean isVolatile = Plans.containsExpr(read, expr -> Exprs.is(expr, ScalarFunction.RANDOM));
    if (!mayRepeat && columns.isEmpty()) {
      return isVolatile ? context.intermediates().hold(label, rows) : rows;
    } else if (Plans.find(read, Plan.Scan.class).isEmpty() && checkedHere(rows)) {
      return rows;
    }
    Plan plan =
        !isVolatile && checksItself(read) ? rows : context.intermediates().hold(label, rows);
    context
        .intermediates()
        .first("check the keys of " + label, offenders(plan, mayRepeat))
        .ifPresent(
            row -> {
              throw fault(row.subList(0, keys.size()));
            });
    return plan;
  }

  private boolean checksItself(Plan rows) {
    List<String> stores =
        Plans.find(rows, Plan.Scan.class).stream()
            .map(scan -> scan.table().store())
            .distinct()
            .toList();
    return stores.isEmpty()
        || (stores.size() == 1 && CAN_COUNT.contains(namespace.store(stores.get(0)).kind()));
  }

  /** Checks the rows of a literal, whose keys are at hand. */
  private boolean checkedHere(Plan.Project rows) {
    Optional<List<List<Expr>>> cells = LiteralTables.cells(rows.input());
    if (context.intermediates().isRecording() && cells.isPresent()) {
      // No slot is NULL, so one row whose keys are slots has nothing to check. More are checked in
      // each round.
      List<List<Expr>> all = cells.get();
      List<Expr> first =
          all.isEmpty()
              ? List.of()
              : rows.exprs().subList(0, keys.size()).stream()
                  .map(key -> Exprs.substitute(key, all.get(0)::get))
                  .toList();
      return all.size() <= 1
          && first.stream().noneMatch(key -> Values.mayBeNull(key, new BitSet()));
    }
    Set<List<@Nullable Object>> seen = new TreeSet<>(ValueOrder::compare);
    for (List<Expr> row : cells.orElse(List.of())) {
      List<Optional<Expr.Literal>> known =
          rows.exprs().subList(0, keys.size()).stream()
              .map(key -> context.intermediates().valueOf(Exprs.substitute(key, row::get)))
              .toList();
      if (known.stream().allMatch(Optional::isPresent)) {
        List<@Nullable Object> key = new ArrayList<>();
        known.forEach(literal -> key.add(literal.orElseThrow().value()));
        if (key.contains(null) || (!seen.add(key) && unique)) {
          throw fault(key);
        }
      }
    }
    return cells.isPresent();
  }

  /** The first key that is NULL or repeats, and one more column. */
  private Plan offenders(Plan rows, boolean mayRepeat) {
    List<Expr> key = Exprs.refs(rows.types()).subList(0, keys.size());
    List<Expr> faults =
        new ArrayList<>(
            key.stream().map(column -> Exprs.test(ScalarFunction.IS_NULL, column)).toList());
    Plan candidates = new Plan.Project(rows, key);
    if (mayRepeat) {
      candidates =
          new Plan.Aggregate(
              rows, key, List.of(Aggregation.of(AggregateFunction.COUNT, DataType.BIGINT)));
      faults.add(
          Exprs.test(
              ScalarFunction.GREATER,
              new Expr.Ref(key.size(), DataType.BIGINT),
              Literals.bigint(1)));
    }
    return new Plan.Sort(
        new Plan.Filter(candidates, Exprs.or(faults)),
        key.stream().map(column -> new SortKey(column, false, true)).toList(),
        0,
        1);
  }

  private LaraException fault(List<@Nullable Object> key) {
    int missing = new ArrayList<>(key).indexOf(null);
    if (missing >= 0) {
      return new LaraException(
              ErrorKind.NULL_KEY,
              label + " has a row in which the key \"" + keys.get(missing) + "\" is NULL")
          .withHint(
              "leave such rows out with sql('SELECT ... WHERE "
                  + keys.get(missing)
                  + " IS NOT NULL')");
    }
    String entry =
        IntStream.range(0, keys.size())
            .mapToObj(i -> keys.get(i) + " = " + ValueText.format(key.get(i)))
            .collect(joining(", "));
    return new LaraException(
            ErrorKind.DUPLICATE_KEY,
            label
                + " has more than one row"
                + (keys.isEmpty() ? ", and no keys" : " with " + entry))
        .withHint("fold such rows with merge[+] after the heading, or choose more keys");
  }
}
