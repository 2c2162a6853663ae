package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Block;
import dev.lara.data.Vector;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import dev.lara.resident.Merge;
import java.util.ArrayList;
import java.util.List;

/**
 * What merging does to the rows whose keys a table already has.
 *
 * @param positions of the rows that change
 * @param before for each value, what those rows hold
 * @param after for each value, what they are to hold
 * @param entered whether an entry leaves its default
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Overwrites(int[] positions, List<Vector> before, List<Vector> after, boolean entered) {

  /** For rows of a table, and as many entries with the same keys. */
  static Overwrites of(Block rows, Block entries, int keys, Merge merge) {
    Block both = rows.beside(entries);
    List<Expr> olds = new ArrayList<>();
    List<Expr> tests = new ArrayList<>();
    List<Expr> results = new ArrayList<>();
    List<Expr> absent = new ArrayList<>();
    for (int i = 0; i < merge.folds().size(); i++) {
      Expr none = merge.defaults().get(i);
      Expr old = new Expr.Ref(keys + i, none.type());
      Expr entry = new Expr.Ref(rows.lanes().size() + keys + i, none.type());
      Merge.Fold fold = merge.folds().get(i);
      Expr test = changes(fold, old, entry, none);
      Expr result =
          fold == Merge.Fold.SUM ? Exprs.call(ScalarFunction.ADD, old.type(), old, entry) : entry;
      olds.add(old);
      tests.add(test);
      absent.add(Exprs.test(ScalarFunction.EQUAL, old, none));
      results.add(
          merge.folds().size() == 1
              ? result
              : Exprs.call(ScalarFunction.CASE, old.type(), test, result, old));
    }
    int[] positions = Formulas.passing(Exprs.or(tests), both);
    Block changed = both.select(positions);
    return new Overwrites(
        positions,
        Formulas.project(olds, changed).vectors(),
        Formulas.project(results, changed).vectors(),
        Formulas.passing(Exprs.or(absent), changed).length > 0);
  }

  private static Expr changes(Merge.Fold fold, Expr old, Expr entry, Expr none) {
    Expr counts = Exprs.test(ScalarFunction.NOT_EQUAL, entry, none);
    Expr absent = Exprs.test(ScalarFunction.EQUAL, old, none);
    Expr differs = Exprs.test(ScalarFunction.NOT_EQUAL, entry, old);
    return switch (fold) {
      case MIN, MAX -> {
        Expr better = new Bound(entry, old, fold).test(entry, old);
        yield Exprs.and(List.of(counts, Exprs.or(List.of(absent, better))));
      }
      case FIRST -> Exprs.and(List.of(counts, absent));
      case LAST -> Exprs.and(List.of(counts, differs));
      case SUM -> counts;
      case SET -> differs;
    };
  }
}
