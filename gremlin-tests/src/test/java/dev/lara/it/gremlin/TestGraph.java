package dev.lara.it.gremlin;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.testkit.TestGremlin;
import dev.lara.adapter.testkit.TestGremlin.Flavor;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.util.List;
import java.util.Map;

/** A graph that Lara knows as the store {@code g}, and that a test reaches as another program. */
final class TestGraph implements AutoCloseable {
  final TestLara lara = new TestLara();
  final Map<String, String> options;

  TestGraph(Flavor flavor) {
    options = TestGremlin.shared().newGraph(flavor);
    lara.add(new TestStore("g", StoreType.GREMLIN, options));
  }

  /** The text of each result of a Groovy script. */
  List<String> run(String script) {
    return TestGremlin.run(options, script);
  }

  /** Adds elements by a script that knows the graph as {@code graph}. */
  void fill(String script) {
    run("def graph = g.getGraph()\n" + script + "\nnull");
  }

  /** Writes the store's file with these lines under {@code tables}. */
  void declare(String tables) {
    lara.write(
        "g.yaml",
        "type: gremlin\nurl: %s\ntraversalSource: %s\ntables:\n%s"
            .formatted(options.get("url"), options.get("traversalSource"), tables.indent(2)));
    lara.reconnect();
  }

  /** The name and the type of each column. */
  String columns(String table) {
    return lara.query("DESCRIBE " + table).values().stream()
        .map(column -> column.get(0) + " " + column.get(1))
        .collect(joining(", "));
  }

  @Override
  public void close() {
    lara.close();
  }
}
