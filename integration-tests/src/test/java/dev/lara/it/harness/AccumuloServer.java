package dev.lara.it.harness;

import java.util.Map;
import java.util.ServiceLoader;

/** The cluster of {@code accumulo-tests}, whose libraries this module does not have. */
public interface AccumuloServer {
  static AccumuloServer find() {
    return ServiceLoader.load(AccumuloServer.class).findFirst().orElseThrow();
  }

  /** The options of an empty store. */
  Map<String, String> newStore();

  /** Runs commands of Accumulo's shell on a store's tables. */
  void run(Map<String, String> store, String commands);
}
