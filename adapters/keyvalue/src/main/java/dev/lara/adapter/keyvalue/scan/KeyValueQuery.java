package dev.lara.adapter.keyvalue.scan;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Translation;
import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/**
 * A request that a key-value store has accepted.
 *
 * @param description is not asked for by a run that nobody explains
 * @param reader finds rows that include the wanted ones, with {@link Selection#columns}
 */
public record KeyValueQuery(
    Supplier<String> description,
    ScanRequest request,
    BiFunction<Selection, Execution, BatchStream> reader)
    implements NativeQuery {
  public static final Translation.Declined NOT_A_SCAN =
      new Translation.Declined(
          "a key-value store only picks rows and columns of one of its tables");

  /**
   * Describes a request as {@code LOOK UP orders BY id IN {1, 2} KEEP total IN (10 .. ) RETURN id}.
   *
   * @param access how the rows are found, such as {@code LOOK UP orders}
   * @param by the columns whose restrictions lead to them
   */
  public static String describe(String access, List<Integer> by, ScanRequest request) {
    List<String> names = request.table().header().names();
    List<String> leading = new ArrayList<>();
    List<String> kept = new ArrayList<>();
    request
        .domains()
        .forEach(
            (column, domain) ->
                (by.contains(column) ? leading : kept)
                    .add(
                        names.get(column)
                            + (domain.equals(Domain.ALL) ? " IS NOT NULL" : " IN " + domain)));
    for (ScanRequest.KeySet keys : request.keySets()) {
      (Collections.disjoint(by, keys.columns()) ? kept : leading)
          .add(
              keys.columns().stream()
                  .map(names::get)
                  .collect(joining(", ", "(", ") IN received keys")));
    }
    return access
        + clause(" BY ", " AND ", leading)
        + clause(" KEEP ", " AND ", kept)
        + clause(" RETURN ", ", ", request.columns().stream().map(names::get).toList())
        + (request.limit() == Plan.Sort.NO_LIMIT ? "" : " LIMIT " + request.limit());
  }

  /** Describes a request that seeks or looks up by these columns, by which rows are sorted. */
  public static String describeSorted(ScanRequest request, List<Integer> key) {
    int width = Selection.listedWidth(request, key);
    String name = request.table().name().toString();
    if (width > 0 && width == key.size()) {
      return describe("LOOK UP " + name, key, request);
    }
    boolean ranged =
        width < key.size()
            && !request.domains().getOrDefault(key.get(width), Domain.ALL).equals(Domain.ALL);
    List<Integer> by = key.subList(0, ranged ? width + 1 : width);
    return describe((by.isEmpty() ? "SCAN " : "SEEK ") + name, by, request);
  }

  private static String clause(String keyword, String separator, List<String> parts) {
    return parts.isEmpty() ? "" : keyword + String.join(separator, parts);
  }

  @Override
  public String text() {
    return description.get();
  }

  @Override
  public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
    Selection selection = new Selection(request, inputs);
    return selection.isEmpty()
        ? BatchStream.of(List.of())
        : selection.apply(reader.apply(selection, execution));
  }
}
