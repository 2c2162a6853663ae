package dev.lara.algebra.rows;

import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Law 5. UNION ALL is associative, and an ext distributes over it, so that each branch stands by
 * itself where its store can run it.
 *
 * <pre>
 * Project(UnionAll(UnionAll(A, B), C), f)  →  UnionAll(Project(A, f), Project(B, f), Project(C, f))
 * </pre>
 *
 * <p>A projection with a window needs all the rows at once, and stays.
 */
public final class FlattenUnion implements Rule {
  @Override
  public Optional<Plan> apply(Plan node) {
    if (node instanceof Plan.Project project
        && Nodes.isUnionAll(project.input())
        && !Nodes.hasWindow(project)
        && project.exprs().stream().noneMatch(Nodes::hasSubquery)) {
      return Optional.of(
          project
              .input()
              .withInputs(project.input().inputs().stream().map(project::withInput).toList()));
    } else if (node instanceof Plan.SetOperation set && set.kind() == Plan.SetKind.UNION) {
      if (!set.all() && Nodes.stores(set).size() > 1 && !set.types().isEmpty()) {
        return Optional.of(
            Nodes.distinct(
                new Plan.SetOperation(Plan.SetKind.UNION, true, set.inputs()),
                Exprs.refs(set.types())));
      } else if (set.inputs().stream().anyMatch(Nodes::isUnionAll)) {
        return Optional.of(
            set.withInputs(
                set.inputs().stream()
                    .flatMap(
                        input ->
                            Nodes.isUnionAll(input) ? input.inputs().stream() : Stream.of(input))
                    .toList()));
      }
    }
    return Optional.empty();
  }
}
