package dev.lara.adapter.array.resident;

import static java.util.Objects.requireNonNull;

import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/** The nodes of one query that have a quicker way than joining and grouping all their rows. */
final class Specialists {
  private final IdentityHashMap<Node, Product> products = new IdentityHashMap<>();
  private final IdentityHashMap<Node, Tally> tallies = new IdentityHashMap<>();
  private final IdentityHashMap<Node, Comparison> comparisons = new IdentityHashMap<>();

  private final IdentityHashMap<Node, Grouping> groupings = new IdentityHashMap<>();
  private final IdentityHashMap<Atom, Matches> matches = new IdentityHashMap<>();

  private record Matches(Index index, LastKeys<int[]> found) {}

  /** With {@code incremental}, a node may make use of what it found in an earlier round. */
  Specialists(Node root, boolean incremental) {
    for (Node node : root.all().toList()) {
      if (node instanceof Node.Group group) {
        ProductForm.of(group).ifPresent(form -> products.put(group, new Product(form)));
        Tally.of(group).filter(it -> incremental).ifPresent(it -> tallies.put(group, it));
      } else if (incremental && node instanceof Node.Select select) {
        Comparison.of(select).ifPresent(it -> comparisons.put(select, it));
      }
    }
  }

  Grouping grouping(Node.Group group) {
    return groupings.computeIfAbsent(group, unused -> new Grouping(group));
  }

  LastKeys<int[]> matches(Atom atom, Index index) {
    return requireNonNull(
            matches.compute(
                atom,
                (unused, known) ->
                    known != null && known.index.equals(index)
                        ? known
                        : new Matches(index, new LastKeys<>())))
        .found;
  }

  boolean hasProduct() {
    return !products.isEmpty();
  }

  @Nullable Product product(Node.Group group) {
    return products.get(group);
  }

  @Nullable Tally tally(Node.Group group) {
    return tallies.get(group);
  }

  @Nullable Comparison comparison(Node.Select select) {
    return comparisons.get(select);
  }
}
