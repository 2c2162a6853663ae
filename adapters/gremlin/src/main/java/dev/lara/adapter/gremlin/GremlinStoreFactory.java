package dev.lara.adapter.gremlin;

import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.StoreFactory;
import dev.lara.adapter.gremlin.schema.GraphSchema;
import java.util.Set;

/** Makes the stores of type {@code gremlin}. */
public final class GremlinStoreFactory implements StoreFactory {
  @Override
  public String type() {
    return "gremlin";
  }

  @Override
  public Set<String> options() {
    return Set.of(
        "url",
        "traversalSource",
        "user",
        "password",
        "caFile",
        "timeout",
        "evaluationTimeout",
        "surveyLifetime");
  }

  @Override
  public Set<String> tableOptions() {
    return Set.of(GraphSchema.ELEMENT_OPTION);
  }

  @Override
  public Store create(StoreConfig config) {
    return new GremlinStore(config);
  }
}
