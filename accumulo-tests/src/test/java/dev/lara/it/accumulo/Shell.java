package dev.lara.it.accumulo;

import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.apache.accumulo.core.client.AccumuloClient;
import org.apache.accumulo.core.client.BatchWriter;
import org.apache.accumulo.core.data.Mutation;
import org.apache.accumulo.core.security.ColumnVisibility;
import org.apache.hadoop.io.Text;

/**
 * Writes the tables of a namespace as another program would, by some commands of Accumulo's shell:
 * {@code createtable NAME}, {@code table NAME}, {@code insert ROW FAMILY QUALIFIER VALUE [-l
 * VISIBILITY]}, {@code addsplits ROW...} and {@code config -t NAME -s PROPERTY=VALUE}.
 */
final class Shell {
  private final String namespace;
  private final List<Mutation> pending = new ArrayList<>();
  private String table;

  Shell(String namespace) {
    this.namespace = namespace;
  }

  void run(String commands) {
    TestAccumulo.shared()
        .run(
            client -> {
              for (String line : commands.strip().lines().toList()) {
                run(
                    client,
                    Pattern.compile(" +")
                        .splitAsStream(line.strip())
                        .map(word -> word.equals("\"\"") ? "" : word)
                        .toList());
              }
              flush(client);
            });
  }

  private void run(AccumuloClient client, List<String> words) throws Exception {
    if (words.get(0).equals("insert")) {
      Mutation mutation = new Mutation(words.get(1));
      mutation.put(
          words.get(2),
          words.get(3),
          new ColumnVisibility(words.size() > 5 ? words.get(6) : ""),
          words.get(4));
      pending.add(mutation);
      return;
    }
    flush(client);
    switch (words.get(0)) {
      case "createtable" -> {
        table = namespace + "." + words.get(1);
        client.tableOperations().create(table);
      }
      case "table" -> table = namespace + "." + words.get(1);
      case "addsplits" ->
          client
              .tableOperations()
              .addSplits(table, new TreeSet<>(words.stream().skip(1).map(Text::new).toList()));
      case "config" -> {
        String[] property = words.get(4).split("=", 2);
        client
            .tableOperations()
            .setProperty(namespace + "." + words.get(2), property[0], property[1]);
      }
      default -> throw new IllegalArgumentException("no command " + words);
    }
  }

  private void flush(AccumuloClient client) throws Exception {
    if (!pending.isEmpty()) {
      try (BatchWriter writer = client.createBatchWriter(table)) {
        writer.addMutations(pending);
      }
      pending.clear();
    }
  }
}
