package dev.lara.optimizer.cost;

import dev.lara.adapter.ColumnStatistics;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableStatistics;
import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The expected rows of a plan, and what is expected of each column. */
public record Estimate(double rows, List<ColumnEstimate> columns) {
  /**
   * A column of a stored table.
   *
   * @param use tells apart the sides of a join that read the same table
   */
  public record Origin(
      Table table, int use, String column, double tableRows, TableStatistics statistics) {
    /** Equal for the columns that come from one row of the table. */
    Object source() {
      return List.of(table, use);
    }

    private boolean hasKeyAmong(List<ColumnEstimate> columns) {
      List<String> key = table.header().keys();
      return key.size() <= columns.size()
          && key.contains(column)
          && (key.size() == 1
              || columns.stream()
                  .flatMap(other -> other.origin.stream())
                  .filter(other -> other.source().equals(source()))
                  .map(Origin::column)
                  .toList()
                  .containsAll(key));
    }

    public boolean isUncountedPartOfKey() {
      List<String> key = table().header().keys();
      return key.size() > 1 && key.contains(column()) && values().distinct().isEmpty();
    }

    ColumnStatistics values() {
      return statistics.columns().getOrDefault(column, ColumnStatistics.UNKNOWN);
    }
  }

  /** A column, with the stored one that its values come from unchanged, if any. */
  public record ColumnEstimate(double distinct, double bytes, Optional<Origin> origin) {
    ColumnEstimate withDistinct(double count) {
      return new ColumnEstimate(count, bytes, origin);
    }
  }

  public Estimate {
    double atLeastOne = Math.max(1, Math.min(rows, 1e30));
    rows = atLeastOne;
    columns =
        columns.stream()
            .map(
                column ->
                    column.distinct >= 1 && column.distinct <= atLeastOne
                        ? column
                        : column.withDistinct(Math.max(1, Math.min(column.distinct, atLeastOne))))
            .toList();
  }

  /**
   * For a table of which only the size is known, and perhaps how many of its first columns are its
   * key.
   */
  public static Estimate of(double rows, List<DataType> types, int keys) {
    double keyValues =
        keys == 0 ? 0 : Math.min(rows, Math.pow(rows, 1.0 / keys) * Math.pow(keys, 3));
    return new Estimate(
        rows,
        IntStream.range(0, types.size())
            .mapToObj(
                i ->
                    new ColumnEstimate(
                        i < keys ? keyValues : guessDistinct(rows, types.get(i)),
                        guessBytes(types.get(i)),
                        Optional.empty()))
            .toList());
  }

  /** Without statistics a value is taken to occur ten times, which errs toward summing early. */
  static double guessDistinct(double rows, DataType type) {
    return type.equals(DataType.BOOLEAN) ? 2 : Math.max(Math.min(rows, 100), rows / 10);
  }

  static double guessBytes(DataType type) {
    return LongVector.holds(type) || DoubleVector.holds(type) ? 8 : 24;
  }

  /** How many of {@code values} equally likely values turn up in {@code draws} rows. */
  public static double seen(double values, double draws) {
    return values >= draws * 1e6 ? draws : Math.max(1, -values * Math.expm1(-draws / values));
  }

  public double rowBytes() {
    return columns.stream().mapToDouble(ColumnEstimate::bytes).sum();
  }

  /** A share of the rows, chosen without regard to any column. */
  public Estimate sample(double share) {
    return share >= 1
        ? this
        : new Estimate(
            rows * share,
            columns.stream()
                .map(
                    column ->
                        column.withDistinct(
                            column.distinct * (1 - Math.pow(1 - share, rows / column.distinct))))
                .toList());
  }

  /** The same table, now that its rows have been counted. More rows have more values. */
  Estimate withRows(long counted) {
    double factor = counted / rows;
    if (factor <= 1) {
      return sample(Math.max(factor, 1 / rows));
    }
    return new Estimate(
        (double) counted,
        columns.stream()
            .map(
                column -> {
                  double stored =
                      column
                          .origin
                          .map(origin -> origin.values().distinct().orElse(origin.tableRows))
                          .orElse((double) counted);
                  return column.withDistinct(
                      Math.max(column.distinct, Math.min(stored, column.distinct * factor)));
                })
            .toList());
  }

  /** These rows as the other side of a join, where a table that both read is two tables. */
  Estimate apartFrom(Estimate other) {
    int uses =
        1
            + other.columns.stream()
                .flatMap(column -> column.origin.stream())
                .mapToInt(Origin::use)
                .max()
                .orElse(0);
    UnaryOperator<Origin> renumber =
        it -> new Origin(it.table, it.use + uses, it.column, it.tableRows, it.statistics);
    return new Estimate(
        rows,
        columns.stream()
            .map(
                column ->
                    new ColumnEstimate(column.distinct, column.bytes, column.origin.map(renumber)))
            .toList());
  }

  Estimate withDistinct(int column, double count) {
    List<ColumnEstimate> changed = new ArrayList<>(columns);
    changed.set(column, columns.get(column).withDistinct(count));
    return new Estimate(rows, changed);
  }

  /** The expected number of different combinations of some columns of these rows. */
  public double groups(List<ColumnEstimate> keys) {
    Map<Object, List<ColumnEstimate>> byTable = new LinkedHashMap<>();
    keys.forEach(
        key ->
            byTable
                .computeIfAbsent(
                    key.origin.<Object>map(Origin::source).orElseGet(Object::new),
                    unused -> new ArrayList<>())
                .add(key));
    double combinations = 1;
    double ceiling = 1;
    double most = 1;
    for (List<ColumnEstimate> ofOneTable : byTable.values()) {
      double product =
          ofOneTable.stream().mapToDouble(ColumnEstimate::distinct).reduce(1, (a, b) -> a * b);
      double widest = ofOneTable.stream().mapToDouble(ColumnEstimate::distinct).max().orElse(1);
      boolean holdsKey = ofOneTable.stream().anyMatch(key -> keyedRows(List.of(key)).isPresent());
      combinations *= holdsKey ? widest : product;
      ceiling *= ofOneTable.get(0).origin.map(Origin::tableRows).orElse(product);
      most = Math.max(most, widest);
    }
    return Math.min(
        rows,
        Math.max(
            most,
            keys.size() > 1 && keyedRows(keys).orElse(0) >= rows
                ? rows
                : Math.min(ceiling, seen(combinations, rows))));
  }

  /** The rows of a table whose whole key is among the columns. */
  public static OptionalDouble keyedRows(List<ColumnEstimate> columns) {
    double least = Double.POSITIVE_INFINITY;
    for (ColumnEstimate column : columns) {
      if (column.origin.isPresent() && column.origin.get().hasKeyAmong(columns)) {
        least = Math.min(least, column.origin.get().tableRows);
      }
    }
    return Double.isFinite(least) ? OptionalDouble.of(least) : OptionalDouble.empty();
  }

  /**
   * Whether the columns include all that some index starts with, so that rows can be looked up by
   * them.
   */
  public static boolean isIndexed(List<ColumnEstimate> columns, boolean byPrefix) {
    List<Origin> origins = columns.stream().flatMap(column -> column.origin.stream()).toList();
    List<String> names = origins.stream().map(Origin::column).toList();
    return origins.stream()
        .flatMap(
            origin ->
                Stream.concat(
                    origin.statistics.indexes().stream(), Stream.of(origin.table.header().keys())))
        .anyMatch(
            index -> !index.isEmpty() && names.containsAll(byPrefix ? index.subList(0, 1) : index));
  }
}
