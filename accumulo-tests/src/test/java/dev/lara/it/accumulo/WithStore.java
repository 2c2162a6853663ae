package dev.lara.it.accumulo;

import static java.util.stream.Collectors.joining;

import dev.lara.it.harness.TestLara;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.apache.accumulo.core.client.Scanner;
import org.apache.accumulo.core.client.security.tokens.PasswordToken;
import org.apache.accumulo.core.security.Authorizations;
import org.apache.accumulo.core.security.NamespacePermission;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;

/** Tests that share one store, {@code a}, which is a namespace of its own. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class WithStore {
  final TestAccumulo cluster = TestAccumulo.shared();
  final Map<String, String> options = cluster.newStore();
  final TestLara lara = new TestLara();

  @BeforeEach
  void resetStore() {
    configure("");
  }

  @AfterAll
  void close() {
    lara.close();
  }

  /** Writes the store's file, with some other options, and the entries of its tables. */
  void configure(String tables, String... changed) {
    Map<String, String> all = new TreeMap<>(options);
    for (int i = 0; i < changed.length; i += 2) {
      all.put(changed[i], changed[i + 1]);
    }
    lara.write(
        "a.yaml",
        all.entrySet().stream()
            .map(option -> option.getKey() + ": \"" + option.getValue() + "\"\n")
            .collect(joining("", "type: accumulo\n", "tables: {" + tables + "}\n")));
    lara.reconnect();
  }

  String namespace() {
    return options.get("namespace");
  }

  /** Accumulo's name for a table of the store. */
  String named(String table) {
    return namespace() + "." + table;
  }

  void shell(String commands) {
    new Shell(namespace()).run(commands);
  }

  /**
   * Makes a user whose password is its name backwards, and who may use all the store's tables so.
   */
  String[] newUser(Authorizations labels, NamespacePermission... permissions) {
    String name = "u" + UUID.randomUUID();
    String password = new StringBuilder(name).reverse().toString();
    cluster.run(
        root -> {
          root.securityOperations().createLocalUser(name, new PasswordToken(password));
          root.securityOperations().changeUserAuthorizations(name, labels);
          for (NamespacePermission permission : permissions) {
            root.securityOperations().grantNamespacePermission(name, namespace(), permission);
          }
        });
    return new String[] {"user", name, "password", password};
  }

  /** A table's cells as its own client reads them, without labels. */
  List<String> cells(String table) {
    List<String> cells = new ArrayList<>();
    cluster.run(
        root -> {
          try (Scanner scanner = root.createScanner(named(table), Authorizations.EMPTY)) {
            scanner.forEach((key, value) -> cells.add(key.toStringNoTime() + " " + value));
          }
        });
    return cells;
  }

  /** How many entries the tablet servers send for a query, by Lara's count. */
  long shipped(String query) {
    return lara.analyze(query).rowsShipped();
  }

  String analyzed(String query) {
    return (String) lara.query("EXPLAIN ANALYZE " + query).single();
  }
}
