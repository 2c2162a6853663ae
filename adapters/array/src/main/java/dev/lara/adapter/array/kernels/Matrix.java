package dev.lara.adapter.array.kernels;

import dev.lara.adapter.array.columns.Axis;
import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Cores;
import dev.lara.adapter.array.matrix.Csr;
import dev.lara.adapter.array.matrix.Semiring;
import dev.lara.plan.Expr;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table as a matrix: an axis for each of two keys, and an entry for each row. */
final class Matrix {
  /** What the table's columns are made into, for finding it again. */
  private record Made(int rowKeys, int columnKeys, @Nullable Semiring semiring) {}

  final Axis rows;
  final Axis columns;
  final Csr pattern;
  private final Block table;
  private final List<Expr> rowKey;
  private final List<Expr> columnKey;

  /** This is quick for a table that has been the same matrix before. */
  Matrix(Block table, List<Expr> rowKey, List<Expr> columnKey) {
    this.table = table;
    this.rowKey = rowKey;
    this.columnKey = columnKey;
    List<List<Expr>> keys = List.of(rowKey, columnKey);
    // The two axes may share a column, and must not wait for each other to compute it.
    keys.forEach(key -> table.project(key).vectors());
    Stream<List<Expr>> each =
        Cores.worthUsing(table.rows()) > 1 ? keys.parallelStream() : keys.stream();
    List<Axis> axes = each.map(key -> Axis.of(table, key)).toList();
    this.rows = axes.get(0);
    this.columns = axes.get(1);
    this.pattern = remember(List.of(), null, Csr.class, () -> pattern(rows, columns, table.rows()));
  }

  /** A dense array's values already lie as a matrix's do, so its keys are never looked at. */
  private static Csr pattern(Axis rows, Axis columns, int cells) {
    if (cells > 1 && (long) rows.size() * columns.size() == cells) {
      if (rows.advancesEvery(columns.size()) && columns.advancesEvery(1)) {
        return new Csr(rows.size(), columns.size(), false);
      } else if (columns.advancesEvery(rows.size()) && rows.advancesEvery(1)) {
        return new Csr(rows.size(), columns.size(), true);
      }
    }
    return new Csr(rows.size(), columns.size(), rows.indices(), columns.indices(), cells);
  }

  /** The product of some factors at each entry. */
  Entries entries(List<Expr> factors, Term term) {
    return remember(
        factors,
        term.semiring(),
        Entries.class,
        () -> new Entries(table.project(factors), term, pattern));
  }

  private <T> T remember(
      List<Expr> values, @Nullable Semiring semiring, Class<T> type, Supplier<T> derive) {
    Block sources =
        table.project(Stream.of(rowKey, columnKey, values).flatMap(List::stream).toList());
    return sources.remember(new Made(rowKey.size(), columnKey.size(), semiring), type, derive);
  }
}
