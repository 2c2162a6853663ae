package dev.lara.hub;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Site;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import java.util.Map;

/** The site that runs whatever no store does, and holds the tables that pass between fragments. */
public interface Hub extends Site {
  /** Reads a shipment to its end into a new table, which the caller closes. */
  HeldTable hold(Shipment rows, Execution execution);

  /**
   * Runs one of this hub's queries into a new table, which the caller closes. The rows never leave
   * the hub.
   *
   * @param header names the query's columns
   */
  HeldTable hold(
      NativeQuery hubQuery, Header header, Map<Integer, Shipment> inputs, Execution execution);
}
