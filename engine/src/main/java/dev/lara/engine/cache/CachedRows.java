package dev.lara.engine.cache;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.algebra.rows.Nodes;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.hub.Hub;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;

/** Some columns of an entry that lies in the hub. The hub's queries can read it in place. */
public record CachedRows(Hub hub, Shipment table, List<Integer> columns, Execution execution)
    implements Shipment {
  /** These columns, from the whole entry as the input with an id. */
  public Plan from(int id) {
    List<DataType> types = table.header().types();
    return Nodes.project(
        new Plan.Input(id, types), columns.stream().map(Exprs.refs(types)::get).toList());
  }

  @Override
  public Header header() {
    return Header.of(columns.stream().map(table.header().columns()::get).toList());
  }

  @Override
  public OptionalLong rowCount() {
    return table.rowCount();
  }

  @Override
  public BatchStream open() {
    return ((NativeQuery) hub.translate(from(0))).open(execution, Map.of(0, table));
  }
}
