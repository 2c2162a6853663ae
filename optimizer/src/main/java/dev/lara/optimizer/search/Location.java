package dev.lara.optimizer.search;

import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.plan.RelTrait;
import org.apache.calcite.plan.RelTraitDef;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.jspecify.annotations.Nullable;

/** The trait that says at which site a node's rows lie. */
record Location(String site) implements RelTrait {
  /** A node of the algebra, which has no site yet. Rows at any site satisfy it. */
  static final Location ANYWHERE = new Location("*");

  /** No store has an empty name. */
  static final Location HUB = new Location("");

  static final RelTraitDef<Location> DEFINITION =
      new RelTraitDef<>() {
        @Override
        public Class<Location> getTraitClass() {
          return Location.class;
        }

        @Override
        public String getSimpleName() {
          return "site";
        }

        /** {@link ShipToHub} adds the one conversion that there is. */
        @Override
        public @Nullable RelNode convert(
            RelOptPlanner planner, RelNode rel, Location to, boolean allowInfiniteCost) {
          return null;
        }

        @Override
        public boolean canConvert(RelOptPlanner planner, Location from, Location to) {
          return false;
        }

        @Override
        public Location getDefault() {
          return ANYWHERE;
        }
      };

  RelTraitSet traits(RelOptCluster cluster) {
    return cluster.traitSetOf(this);
  }

  @Override
  public RelTraitDef<Location> getTraitDef() {
    return DEFINITION;
  }

  @Override
  public boolean satisfies(RelTrait required) {
    return equals(required) || ANYWHERE.equals(required);
  }

  @Override
  public void register(RelOptPlanner planner) {}
}
