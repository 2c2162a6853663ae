package dev.lara.adapter.array.kernels;

import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Comparisons;
import dev.lara.adapter.array.columns.Cores;
import dev.lara.adapter.array.columns.Domain;
import dev.lara.adapter.array.columns.Lane;
import dev.lara.adapter.array.columns.ValueFault;
import dev.lara.adapter.array.join.Trie;
import dev.lara.adapter.array.join.TrieJoin;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One run of a {@link CyclicShape} through a {@link TrieJoin}, whose bindings are folded as they
 * come.
 */
final class MultiwayJoin {
  /**
   * For each level of a trie: a row's code, its node and where that starts, and its place in a
   * sort.
   */
  private static final long BYTES_PER_LEVEL = 4 * Integer.BYTES;

  private final Run run;
  private final CyclicShape shape;
  private final List<Block> tables;
  private final Map<Object, Domain> domains = new HashMap<>();

  /** By the columns of its levels, so that the sides of a self-join share one. */
  private final Map<List<Lane>, Trie> tries = new HashMap<>();

  private final Map<Lane, int[]> codes = new HashMap<>();

  private MultiwayJoin(Run run, CyclicShape shape, List<Block> atoms) {
    this.run = run;
    this.shape = shape;
    this.tables =
        IntStream.range(0, atoms.size())
            .mapToObj(atom -> atoms.get(atom).filter(shape.onAtom(shape.filters().get(atom), atom)))
            .toList();
  }

  /**
   * Sums over the variables that the result does not show, if the values allow it, and otherwise
   * lists each combination of rows. Expressions of one atom are computed even for rows that match
   * nothing, so a {@link ValueFault} may be one that the plan does not have.
   */
  static Source<Block> of(Run run, CyclicShape shape, List<Block> atoms) {
    MultiwayJoin join = new MultiwayJoin(run, shape, atoms);
    try {
      Optional<JoinSums> sums =
          shape.sums().flatMap(terms -> JoinSums.of(run, shape, terms, join.tables));
      if (sums.isPresent()) {
        return join.fold(sums.get());
      }
    } catch (ValueFault perhapsOfTheSums) {
      // Listing the rows tells whether the plan has that error too.
    }
    run.note("row by row");
    return join.fold(null);
  }

  private Source<Block> fold(@Nullable JoinSums sums) {
    VariableOrder order =
        VariableOrder.of(shape, tables.stream().map(Block::rows).toList(), sums == null);
    TrieJoin join =
        new TrieJoin(
            IntStream.range(0, tables.size())
                .mapToObj(atom -> atom(atom, order, sums == null ? List.of() : sums.layers(atom)))
                .toList(),
            shape.comparisons().stream().map(comparison -> comparison(comparison, order)).toList(),
            order.variables().size(),
            order.listed());
    List<Aggregation> calls = sums == null ? shape.calls() : sums.calls();
    // The threads must not wait for each other to compute a column.
    tables.forEach(Block::vectors);
    int cores =
        Cores.worthUsing(
            (int) Math.min(Integer.MAX_VALUE, 8 * tables.stream().mapToLong(Block::rows).sum()));
    Reduction groups = new Reduction(run, shape.keys(), calls);
    AtomicInteger next = new AtomicInteger();
    Cores.runUntilFailure(
        cores,
        run.execution()::checkCancelled,
        (core, checkpoint) ->
            join.run(
                next,
                checkpoint,
                bindings -> groups.addShared(wideRows(bindings, sums).filter(shape.residual()))));
    Block result = groups.result();
    return Source.of(List.of(sums == null ? result : result.project(sums.columns())));
  }

  private Block wideRows(TrieJoin.Bindings bindings, @Nullable JoinSums sums) {
    Block rows =
        IntStream.range(0, tables.size())
            .mapToObj(atom -> tables.get(atom).gather(bindings.rows().get(atom)))
            .reduce(Block::beside)
            .orElseThrow();
    return sums == null ? rows : rows.beside(sums.partials(bindings));
  }

  private TrieJoin.Atom atom(int atom, VariableOrder order, List<double @Nullable []> layers) {
    Block table = tables.get(atom);
    List<Integer> levels = new ArrayList<>();
    List<Expr> members = new ArrayList<>();
    for (int variable : order.variables()) {
      Optional<Expr> member = variable < 0 ? Optional.empty() : shape.member(variable, atom);
      member.ifPresent(expr -> members.add(shape.onAtom(expr, atom)));
      if (member.isPresent() || variable == ~atom) {
        levels.add(order.variables().indexOf(variable));
      }
    }
    Block keys = table.project(members);
    boolean open = levels.size() > members.size();
    Trie trie =
        open || members.isEmpty()
            ? trie(keys, open)
            : tries.computeIfAbsent(keys.lanes(), unused -> trie(keys, false));
    return new TrieJoin.Atom(trie, levels, layers);
  }

  private Trie trie(Block keys, boolean open) {
    run.execution().checkCancelled();
    int levels = keys.lanes().size() + (open ? 1 : 0);
    run.reserve(BYTES_PER_LEVEL * levels * keys.rows());
    List<int[]> columns = new ArrayList<>();
    int[] sizes = new int[levels];
    for (Lane lane : keys.lanes()) {
      Domain domain = domains.computeIfAbsent(Domain.family(lane.vector().type()), this::domain);
      sizes[columns.size()] = domain.size();
      columns.add(
          codes.computeIfAbsent(
              lane, unused -> domain.codes(new Block(keys.rows(), List.of(lane)))));
    }
    if (open) {
      sizes[columns.size()] = keys.rows();
      columns.add(IntStream.range(0, keys.rows()).toArray());
    }
    return new Trie(keys.rows(), columns, sizes, run::tryReserve);
  }

  /**
   * All variables of a kind share one, so that they can be compared and their tables' tries shared.
   */
  private Domain domain(Object family) {
    List<Expr> members =
        shape.variables().stream()
            .flatMap(List::stream)
            .filter(member -> Domain.family(member.type()).equals(family))
            .toList();
    Map<List<Lane>, Block> columns = new LinkedHashMap<>();
    for (Expr member : members) {
      int atom = shape.query().atomOf(member);
      Block column = tables.get(atom).project(List.of(shape.onAtom(member, atom)));
      columns.put(column.lanes(), column);
    }
    return Domain.of(members.get(0).type(), List.copyOf(columns.values()));
  }

  private TrieJoin.Comparison comparison(Expr.Call term, VariableOrder order) {
    int left = order.variables().indexOf(shape.variableOf(term.argument(0)));
    int right = order.variables().indexOf(shape.variableOf(term.argument(1)));
    ScalarFunction function = left > right ? term.function() : term.function().mirrored();
    return new TrieJoin.Comparison(
        Math.max(left, right),
        Math.min(left, right),
        Comparisons.holds(function, -1),
        Comparisons.holds(function, 0),
        Comparisons.holds(function, 1));
  }
}
