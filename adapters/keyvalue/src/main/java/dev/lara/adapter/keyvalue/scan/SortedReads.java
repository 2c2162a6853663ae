package dev.lara.adapter.keyvalue.scan;

import dev.lara.adapter.Table;
import dev.lara.adapter.Translation;
import dev.lara.adapter.scan.ScanRequest;
import java.util.List;

/** What {@link OrderedPlans} needs of a store that keeps its rows sorted by their keys. */
public interface SortedReads {
  /** The store's product, as the reasons for declining name it. */
  String product();

  /** The columns in whose ascending order a table's rows lie. */
  List<Integer> order(Table table);

  /** The columns by which equal values lie together, in whatever order. */
  default List<Integer> grouping(Table table) {
    return order(table);
  }

  Translation scan(ScanRequest request);

  /** A scan whose rows come in {@link #order}. */
  Translation scanInOrder(ScanRequest request);

  /** An aggregate of a request's rows, whose groups lie together. */
  Translation fold(ScanRequest request, Fold aggregate);
}
