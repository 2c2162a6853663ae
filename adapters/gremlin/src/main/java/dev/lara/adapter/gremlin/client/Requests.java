package dev.lara.adapter.gremlin.client;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.tinkerpop.gremlin.process.traversal.Traversal;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversal;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversalSource;
import org.apache.tinkerpop.gremlin.structure.util.empty.EmptyGraph;

/** A way to run traversals on a server. They go as bytecode, so a value is never read as code. */
public interface Requests {
  /** What traversals are built from. It holds no graph. */
  GraphTraversalSource G = EmptyGraph.instance().traversal();

  Results submit(Traversal<?, ?> traversal);

  /** Gives each result as often as it occurs. None may be null. */
  default void forEach(Traversal<?, ?> traversal, Consumer<Object> sink) {
    try (Results results = submit(traversal)) {
      while (results.next()) {
        for (long i = 0; i < results.bulk(); i++) {
          sink.accept(requireNonNull(results.value()));
        }
      }
    }
  }

  default List<Object> list(Traversal<?, ?> traversal) {
    List<Object> all = new ArrayList<>();
    forEach(traversal, all::add);
    return all;
  }

  /** The number of the traversal's results, which the server counts. */
  default long count(GraphTraversal<?, ?> traversal) {
    return ((Number) list(traversal.count()).get(0)).longValue();
  }

  default boolean exists(GraphTraversal<?, ?> traversal) {
    return count(traversal.limit(1)) > 0;
  }
}
