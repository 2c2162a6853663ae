package dev.lara.adapter.array.tiledb;

import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.Range;
import dev.lara.data.ValueOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Finds a region of an array that holds every row with values in the given domains. */
final class RegionPlanner {
  /** TileDB works on the product of the dimensions' spans, so it is kept to this many boxes. */
  private static final int MAX_BOXES = 2048;

  private RegionPlanner() {}

  static Region plan(Layout layout, List<Span> box, Map<Integer, Domain> domains) {
    Map<Integer, List<Span>> wanted = new TreeMap<>();
    domains.forEach(
        (position, domain) -> {
          StoredColumn column = layout.columns().get(position);
          if (column.isDimension() && !isTakenForSorted(layout, column)) {
            spans(column, domain, box.get(column.dimension()))
                .ifPresent(spans -> wanted.put(column.dimension(), spans));
          }
        });
    // Without a span, a dimension of a dense array would be read to the ends of its domain.
    for (int dimension = 0; layout.schema().dense() && dimension < box.size(); dimension++) {
      wanted.putIfAbsent(dimension, List.of(box.get(dimension)));
    }
    List<Region.Restriction> restrictions = new ArrayList<>();
    int allowance = MAX_BOXES;
    for (Map.Entry<Integer, List<Span>> entry : wanted.entrySet()) {
      List<Span> spans = coarsen(entry.getValue(), allowance);
      allowance /= Math.max(1, spans.size());
      CellType type = layout.schema().dimensionFields().get(entry.getKey()).type();
      restrictions.add(new Region.Restriction(entry.getKey(), type, spans));
    }
    return new Region(restrictions);
  }

  /**
   * TileDB assumes that the strings of the dimension that runs slowest are sorted. Where two cells
   * are equal, it gives those between them the same verdict. But the tiles of a numeric dimension
   * come first in the order, so a range on such strings would lose rows.
   */
  private static boolean isTakenForSorted(Layout layout, StoredColumn column) {
    List<Field> dimensions = layout.schema().dimensionFields();
    // Another program's array may be in column-major order.
    boolean slowest =
        column.dimension() == 0
            || (!layout.madeByLara() && column.dimension() == dimensions.size() - 1);
    return slowest
        && column.field().type().isString()
        && !dimensions.stream().allMatch(field -> field.type().isString());
  }

  private static Optional<List<Span>> spans(StoredColumn column, Domain domain, Span limits) {
    if (!column.hasOrderedCoordinates() || !isUsable(limits, column.field().type())) {
      return Optional.empty();
    }
    List<Span> spans = new ArrayList<>();
    for (Range range : domain.ranges()) {
      Span span =
          new Span(
                  range.low() == null ? limits.low() : column.coordinateOf(range.low()),
                  range.high() == null ? limits.high() : column.coordinateOf(range.high()))
              .intersect(limits);
      if (span.isEmpty()) {
        continue;
      }
      Span last = spans.isEmpty() ? null : spans.get(spans.size() - 1);
      if (last != null && ValueOrder.compare(span.low(), last.high()) <= 0) {
        spans.set(spans.size() - 1, new Span(last.low(), span.high()));
      } else {
        spans.add(span);
      }
    }
    return Optional.of(spans);
  }

  /**
   * TileDB takes an empty string for a missing bound, and a long cannot order all unsigned ones.
   */
  private static boolean isUsable(Span limits, CellType type) {
    if (limits.low() instanceof byte[] low) {
      return low.length > 0;
    }
    return type != CellType.UINT64 || (Long) limits.high() >= 0;
  }

  /** Joins neighbours until no more than {@code allowance} are left. */
  private static List<Span> coarsen(List<Span> spans, int allowance) {
    int group = (spans.size() + allowance - 1) / allowance;
    List<Span> joined = new ArrayList<>();
    for (int first = 0; first < spans.size(); first += group) {
      joined.add(
          new Span(
              spans.get(first).low(), spans.get(Math.min(first + group, spans.size()) - 1).high()));
    }
    return joined;
  }
}
