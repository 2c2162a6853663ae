package dev.lara.it.guest;

import static java.util.stream.Collectors.joining;

import dev.lara.it.harness.Sql;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;

/** A test of one fresh store, which Lara knows as {@code db}. */
@Timeout(120)
abstract class WithStore {
  final TestLara lara = new TestLara();
  final TestStore db;

  WithStore(StoreType type) {
    db = lara.add("db", type);
  }

  @AfterEach
  void closeLara() {
    lara.close();
  }

  /** Registers the same database once more, with some options added or changed. */
  void alias(String name, Map<String, String> changes) {
    Map<String, String> options = new HashMap<>(db.options());
    options.putAll(changes);
    lara.add(new TestStore(name, db.type(), options));
  }

  /** The store's own answer, a line for each row. */
  List<String> stored(String query) {
    return db.queryNative(query).lines();
  }

  /** The last output of a Lara program whose outputs are these queries of one column. */
  List<String> lastOfProgram(String... queries) {
    String program =
        Arrays.stream(queries)
            .map(
                query ->
                    "sql("
                        + Sql.text("SELECT 1 AS k, q.v FROM (" + query + ") q (v)")
                        + ") as (k; v = 0);")
            .collect(joining(" ", "LARA { ", " }"));
    return lara.query(program).select(List.of("v")).lines();
  }

  /** A name for a role that no other test of the shared server uses. */
  static String newRole() {
    return "role_" + Long.toHexString(UUID.randomUUID().getLeastSignificantBits());
  }

  /** The name of a server's database. */
  String database() {
    return db.url().replaceFirst(".*/(\\w+)\\?.*", "$1");
  }
}
