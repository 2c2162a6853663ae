package dev.lara.adapter.array.resident;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.ValueFault;
import dev.lara.data.Header;
import dev.lara.data.LongVector;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import dev.lara.resident.Merge;
import dev.lara.resident.ResidentQuery;
import dev.lara.resident.ResidentTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A plan that has been flattened and examined once, for all the rounds that run it. */
final class CompiledQuery implements ResidentQuery {
  /** A matrix with more entries is read whole only by a product with a vector. */
  private static final int FEW_ROWS = 20_000;

  private final Node.Select query;
  private final Optional<Merge> merge;
  private final Optional<Node.Slot> target;
  private final Optional<Frontier> frontier;
  private final Optional<Refinement> refinement;
  private final Specialists specialists;
  private final MemoryBudget memory;
  private final Activity activity = new Activity();

  private final Mode mode;

  private boolean ran;

  CompiledQuery(
      Plan plan,
      Map<Integer, Integer> keys,
      Optional<Merge> merge,
      Mode mode,
      MemoryBudget memory) {
    Node.Select rows = new Flattener(keys).flatten(plan);
    this.merge = merge;
    this.target =
        merge.map(
            it ->
                new Node.Slot(it.target(), rows.types().size() - it.folds().size(), rows.types()));
    this.query = merge.map(it -> masked(rows, it, target.orElseThrow())).orElse(rows);
    this.frontier =
        mode != Mode.CHANGES
            ? Optional.empty()
            : merge.isPresent() ? Frontier.ofMerge(query, merge.get()) : Frontier.ofSieved(query);
    this.refinement =
        mode == Mode.CHANGES && merge.isEmpty() && frontier.isEmpty()
            ? Refinement.of(query)
            : Optional.empty();
    this.specialists = new Specialists(query, mode == Mode.CHANGES);
    this.memory = memory;
    this.mode = mode;
  }

  /**
   * Under {@code first}, only keys that the target lacks matter, which a product can make use of.
   */
  private static Node.Select masked(Node.Select rows, Merge merge, Node.Slot target) {
    if (!merge.folds().equals(List.of(Merge.Fold.FIRST))
        || rows.all().noneMatch(Node.Group.class::isInstance)) {
      return rows;
    }
    List<Expr> columns = Exprs.refs(Flattener.concat(target.types(), target.types()));
    int width = target.types().size();
    List<Expr> terms = new ArrayList<>();
    for (int key = 0; key < target.keys(); key++) {
      terms.add(Exprs.test(ScalarFunction.EQUAL, columns.get(key), columns.get(width + key)));
    }
    terms.add(
        Exprs.test(ScalarFunction.NOT_EQUAL, columns.get(2 * width - 1), merge.defaults().get(0)));
    return Flattener.join(JoinKind.ANTI, rows, Node.Select.of(target), Exprs.and(terms));
  }

  private boolean followsChanges() {
    return frontier.isPresent() || mode == Mode.RECURSION;
  }

  /**
   * A plan of the optimizer's would read all inputs in every round, so a frontier may cost more.
   */
  private int fanOut() {
    return mode == Mode.RECURSION ? Integer.MAX_VALUE : frontier.isPresent() ? 8 : 2;
  }

  @Override
  public boolean suits(Map<Integer, Size> inputs) {
    boolean gains =
        merge.isPresent()
            || specialists.hasProduct()
            || inputs.values().stream().allMatch(it -> it.resident() || it.rows() <= FEW_ROWS);
    return followsChanges() || (gains && suits(query, null, inputs));
  }

  private boolean suits(Node node, @Nullable Atom matrix, Map<Integer, Size> inputs) {
    if (node instanceof Node.Group group) {
      Product product = specialists.product(group);
      return suits(group.input(), product == null ? null : product.form().matrix(), inputs);
    } else if (node instanceof Node.Select select && specialists.comparison(select) == null) {
      for (Atom atom : select.inner()) {
        if (atom.source() instanceof Node.Slot
            && atom.keys() != 1
            && !atom.equals(matrix)
            && size(atom, inputs).rows() > FEW_ROWS
            && !isReadInPart(select, atom, inputs)) {
          return false;
        }
      }
    }
    return node.children().stream().allMatch(child -> suits(child, null, inputs));
  }

  /** Whether a large matrix is only looked up in, or else read once where it already lies. */
  private static boolean isReadInPart(Node.Select select, Atom atom, Map<Integer, Size> inputs) {
    List<Atom> others = select.inner().stream().filter(other -> !other.equals(atom)).toList();
    if (size(atom, inputs).resident() && ProductForm.areVectors(others)) {
      return true;
    }
    return others.isEmpty()
        ? !atom.equalities(select.conditions()).isEmpty()
        : others.stream().allMatch(it -> it.keys() == 1 && size(it, inputs).rows() <= FEW_ROWS);
  }

  private static Size size(Atom atom, Map<Integer, Size> inputs) {
    return requireNonNull(inputs.get(((Node.Slot) atom.source()).id()));
  }

  @Override
  public Optional<ResidentTable> run(
      Header header,
      Map<Integer, ResidentTable> inputs,
      Function<Expr.Parameter, Expr> parameters,
      Execution execution) {
    Map<Integer, Relation> relations = new HashMap<>();
    inputs.forEach((id, table) -> relations.put(id, ((Handle) table).relation()));
    if (!followsChanges() && relations.values().stream().anyMatch(this::isLargeAndDense)) {
      return Optional.empty();
    }
    Room passing = new Room(memory);
    Round round =
        new Round(relations, parameters, execution, passing, specialists, activity, fanOut());
    try {
      Relation result =
          refinement.map(it -> it.run(round, header, memory)).orElseGet(() -> result(round));
      ran = true;
      return Optional.of(new Handle(result, header));
    } catch (Declined | ValueFault e) {
      return Optional.empty();
    } finally {
      passing.leave();
    }
  }

  private Relation result(Round round) {
    Block rows = frontier.map(it -> it.rows(query, round)).orElseGet(() -> round.rows(query));
    Relation result =
        merge.isPresent() ? merge(merge.get(), rows, round) : Handle.fix(rows, memory);
    frontier.ifPresent(it -> it.note(round, result.stamp()));
    return result;
  }

  /**
   * A matrix with an entry in every cell needs no index, and the kernels have better loops for it.
   */
  private boolean isLargeAndDense(Relation table) {
    return specialists.hasProduct()
        && table.size() > FEW_ROWS
        && table instanceof Fixed fixed
        && fixed.derive("dense", Boolean.class, () -> fillsItsBox(fixed.all()));
  }

  private static boolean fillsItsBox(Block rows) {
    double cells = 1;
    for (int axis = 0; axis < 2; axis++) {
      if (rows.lanes().size() < 3
          || !(rows.lanes().get(axis).vector() instanceof LongVector keys)) {
        return false;
      }
      LongSummaryStatistics range =
          Arrays.stream(keys.values(), 0, rows.rows()).summaryStatistics();
      cells *= (double) range.getMax() - (double) range.getMin() + 1;
    }
    return cells == rows.rows();
  }

  private Relation merge(Merge how, Block entries, Round round) {
    round.read(entries.rows());
    Version merged =
        Version.merge(round.input(how.target()), target.orElseThrow(), entries, how, memory);
    if (how.refusesNaN() && merged.mayHoldNaN()) {
      merged.room().leave();
      throw new Declined();
    }
    if (how.folds().size() == 1) {
      Stream.concat(wholeInput(how, round).stream(), Stream.of(merged.stamp()))
          .forEach(
              stamp -> {
                stamp.mergedBy = how.folds().get(0);
                stamp.mergedInto = merged.stamp();
              });
    }
    return merged;
  }

  /** The input whose whole support the entries are, if they are nothing else. */
  private Optional<Stamp> wholeInput(Merge how, Round round) {
    Atom atom = query.atoms().get(0);
    List<Expr> columns = Exprs.refs(atom.source().types());
    boolean whole =
        query.atoms().size() == 1
            && atom.source() instanceof Node.Slot
            && query.outputs().equals(columns)
            && query.conditions().stream().allMatch(Frontier.support(atom, how)::equals);
    return whole ? Optional.of(round.relation(atom.source(), null).stamp()) : Optional.empty();
  }

  @Override
  public String text(IntFunction<String> inputNames) {
    String rows = new QueryText(specialists, inputNames).of(query);
    String text =
        merge
            .map(
                it ->
                    "merge in place["
                        + it.folds().stream()
                            .map(fold -> fold.name().toLowerCase(Locale.ROOT))
                            .collect(joining(", "))
                        + "]("
                        + rows
                        + ")")
            .orElse(rows);
    return ran ? text + "\n" + activity.text() : text;
  }

  @Override
  public boolean derivesFrontier() {
    return (frontier.isPresent() || activity.onFrontier > 0)
        && query
            .all()
            .anyMatch(it -> it instanceof Node.Select select && select.atoms().size() > 1);
  }
}
