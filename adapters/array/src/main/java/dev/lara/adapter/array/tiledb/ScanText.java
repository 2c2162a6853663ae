package dev.lara.adapter.array.tiledb;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.scan.ScanRequest;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Describes a read for EXPLAIN. */
record ScanText(ScanRequest request) {
  static String of(ScanRequest request) {
    return new ScanText(request).text();
  }

  private String text() {
    TileDbStore.Shape shape = (TileDbStore.Shape) request.table().handle();
    List<String> ranges = new ArrayList<>();
    List<String> checks = new ArrayList<>();
    request
        .domains()
        .forEach(
            (column, domain) ->
                (shape.dimensionColumns().contains(column) ? ranges : checks)
                    .add(names(List.of(column)) + " IN " + domain));
    request
        .keySets()
        .forEach(
            keys ->
                (Collections.disjoint(shape.dimensionColumns(), keys.columns()) ? checks : ranges)
                    .add("(" + names(keys.columns()) + ") IN input " + keys.input()));
    return "READ "
        + (shape.dense() ? "DENSE " : "SPARSE ")
        + request.table().name()
        + " ("
        + names(request.columns())
        + ")"
        + (ranges.isEmpty() ? "" : " SUBARRAY " + String.join(" AND ", ranges))
        + (checks.isEmpty() ? "" : " WHERE " + String.join(" AND ", checks))
        + (request.limit() == Plan.Sort.NO_LIMIT ? "" : " LIMIT " + request.limit());
  }

  private String names(List<Integer> columns) {
    return columns.stream().map(request.table().header().names()::get).collect(joining(", "));
  }
}
