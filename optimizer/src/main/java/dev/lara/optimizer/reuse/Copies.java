package dev.lara.optimizer.reuse;

import java.util.List;
import java.util.function.Supplier;

/**
 * What may answer a statement in place of its tables.
 *
 * @param views those that are fresh enough
 */
public record Copies(Supplier<List<MaterializedView>> views, CacheAccess cache) {
  public static final Copies NONE = new Copies(List::of, CacheAccess.NONE);
}
