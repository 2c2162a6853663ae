package dev.lara.adapter.array.lapack;

import dev.lara.adapter.ComputeSiteFactory;
import dev.lara.adapter.Execution;
import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Translation;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.function.MatrixFunction;
import dev.lara.plan.Plan;
import java.util.Map;
import java.util.Objects;

/** Makes the site {@code lapack}. */
public final class LapackSiteFactory implements ComputeSiteFactory {
  @Override
  public Site create() {
    return create(MemoryBudget.ofHeap());
  }

  @Override
  public Site create(MemoryBudget memory) {
    return new LapackSite(memory);
  }

  private record LapackSite(MemoryBudget memory) implements Site {
    @Override
    public String name() {
      return "lapack";
    }

    @Override
    public SiteKind kind() {
      return SiteKind.COMPUTE;
    }

    @Override
    public Translation translate(Plan plan) {
      return plan instanceof Plan.Apply apply
              && apply.function() instanceof MatrixFunction function
              && apply.input() instanceof Plan.Input input
          ? new Query(function, input.id(), memory)
          : new Translation.Declined("it runs only solve, inverse, cholesky, lu and svd");
    }
  }

  private record Query(MatrixFunction function, int input, MemoryBudget memory)
      implements NativeQuery {
    @Override
    public String text() {
      return function.name();
    }

    @Override
    public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
      return new ResultStream(
          function, Objects.requireNonNull(inputs.get(input)), memory, execution);
    }
  }
}
