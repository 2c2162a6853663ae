package dev.lara.optimizer.reuse;

import dev.lara.adapter.Site;
import dev.lara.adapter.Table;
import dev.lara.plan.Plan;
import java.util.Optional;

/** The engine's cache, as one statement may use it. */
public interface CacheAccess {
  /** For a statement that reads only the stores. */
  CacheAccess NONE =
      new CacheAccess() {
        @Override
        public long room(Table table) {
          return 0;
        }

        @Override
        public boolean holds(Plan.Scan columns) {
          return false;
        }

        @Override
        public Optional<Site> inFrontOf(Site store, Plan plan, double bytes, boolean whole) {
          return Optional.empty();
        }
      };

  /** The most bytes that a table may take to be kept whole; 0 if it is not to be. */
  long room(Table table);

  /** Whether these columns of a whole table lie in the cache now. */
  boolean holds(Plan.Scan columns);

  /**
   * A site that gives the rows of a store's plan from the cache, and fills the cache if need be.
   * Empty if those rows are not to be kept.
   *
   * @param bytes the expected size of the rows
   * @param whole whether the plan reads a table that the query was planned to have in the hub
   */
  Optional<Site> inFrontOf(Site store, Plan plan, double bytes, boolean whole);
}
