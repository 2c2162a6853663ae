package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Lane;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Joins the atoms of a select. It starts from the smallest, and looks each further one up in an
 * index, so a large table that stays costs only the rows that are found in it.
 */
final class Joins {
  private static final Lane UNBOUND =
      new Lane(
          () -> {
            throw new IllegalStateException("a column was read before its table was joined");
          });

  private final Round round;
  private final Node.Select select;
  private final Round.@Nullable Term term;
  private final List<Atom> waiting;
  private final List<Expr> pending;
  private final IdentityHashMap<Atom, Relation> relations = new IdentityHashMap<>();
  private final BitSet bound = new BitSet();
  private Block rows;

  /** With a term, its atom is joined as an inner one, and has only the term's rows. */
  Joins(Round round, Node.Select select, Round.@Nullable Term term) {
    this.round = round;
    this.select = select;
    this.term = term;
    this.waiting = new ArrayList<>(select.atoms());
    this.pending = new ArrayList<>(select.conditions());
    this.rows = new Block(1, Collections.nCopies(select.width(), UNBOUND));
  }

  /** The columns of all atoms, side by side. */
  Block run() {
    if (term != null) {
      pending.addAll(term.atom().on());
      if (term.atom().source() instanceof Node.Slot && of(term.atom()) instanceof Version table) {
        narrowed(term.atom(), table, pending);
      }
      start(term.atom(), term.rows());
    } else if (select.inner().stream().noneMatch(this::isLookedUp)) {
      Atom first =
          select.inner().stream().min(Comparator.comparingInt(it -> of(it).size())).orElseThrow();
      start(first, narrowed(first, of(first), pending).all());
    }
    for (filter(); !waiting.isEmpty(); filter()) {
      Atom atom = next();
      join(atom);
      noteJoined(atom);
    }
    return rows;
  }

  /** Whether constants give an atom's whole key, or some key of a table that others may index. */
  private boolean isLookedUp(Atom atom) {
    List<Atom.Equality> known = usable(atom, pending);
    return atom.onWholeKey(known).isPresent()
        || (atom.keys() > 1 && !known.isEmpty() && of(atom) instanceof Fixed);
  }

  private void start(Atom atom, Block own) {
    round.read(own.rows());
    rows = with(new Block(own.rows(), rows.lanes()), atom, own);
    noteJoined(atom);
  }

  private void noteJoined(Atom atom) {
    waiting.removeIf(other -> other.offset() == atom.offset() && other.equals(atom));
    bound.set(atom.offset(), atom.end());
  }

  private Relation of(Atom atom) {
    Relation known = relations.get(atom);
    if (known == null) {
      known = round.relation(atom.source(), maskOf(atom));
      relations.put(atom, known);
    }
    return known;
  }

  /** A test of nothing but the keys of some groups can be made before they are computed. */
  private Round.@Nullable Mask maskOf(Atom atom) {
    if (!(atom.source() instanceof Node.Group group) || !atom.isInner()) {
      return null;
    }
    for (Atom test : select.atoms()) {
      BitSet read = Exprs.columns(test.on());
      read.clear(test.offset(), test.end());
      read.clear(atom.offset(), atom.offset() + group.keys());
      if (!test.kind().keepsRightColumns() && read.isEmpty()) {
        return keys -> {
          Joins alone = new Joins(round, select, null);
          alone.relations.put(test, of(test));
          alone.start(atom, keys);
          return alone.passing(test);
        };
      }
    }
    return null;
  }

  private boolean isBound(Expr expr) {
    return !Exprs.contains(expr, part -> part instanceof Expr.Ref ref && !bound.get(ref.index()));
  }

  private void filter() {
    for (Iterator<Expr> conditions = pending.iterator(); conditions.hasNext(); ) {
      Expr condition = conditions.next();
      if (isBound(condition)) {
        rows = round.filter(condition, rows);
        conditions.remove();
      }
    }
  }

  private List<Atom.Equality> usable(Atom atom, List<Expr> conditions) {
    return atom.equalities(conditions).stream().filter(it -> isBound(it.other())).toList();
  }

  /** Tests come before look-ups by key, those before other joins, and cross products last. */
  private Atom next() {
    return waiting.size() == 1
        ? waiting.get(0)
        : Collections.min(waiting, Comparator.comparingInt(this::rank));
  }

  private int rank(Atom atom) {
    if (!atom.isInner()) {
      BitSet missing = Exprs.columns(atom.on());
      missing.andNot(bound);
      missing.clear(atom.offset(), atom.end());
      return missing.isEmpty() ? 0 : 4;
    }
    List<Atom.Equality> equalities = usable(atom, pending);
    return equalities.isEmpty() ? 3 : atom.onWholeKey(equalities).isPresent() ? 1 : 2;
  }

  /**
   * How an atom's matches are found.
   *
   * @param rest the conditions that the index does not settle
   */
  private record Probe(Relation table, List<Expr> by, Block keys, List<Expr> rest) {
    Index index() {
      return table.index(by);
    }

    /** Whether the keys sought are those of the table in their order, so each row meets its own. */
    boolean isAligned(Atom atom) {
      return table instanceof Fixed
          && atom.keys() > 0
          && by.equals(Exprs.refs(atom.source().types()).subList(0, atom.keys()))
          && LastKeys.areSame(keys, Formulas.project(by, table.all()));
    }
  }

  private Probe probe(Atom atom) {
    List<Expr> rest = new ArrayList<>(atom.isInner() ? pending : atom.on());
    Relation table = of(atom);
    List<Atom.Equality> all = usable(atom, rest);
    List<Atom.Equality> equalities = atom.onWholeKey(all).orElse(all);
    List<Expr> by = equalities.stream().map(Atom.Equality::own).toList();
    equalities.forEach(equality -> rest.remove(equality.condition()));
    if (table instanceof Version version && !version.canIndex(by)) {
      round.read(table.size());
      table = new Fixed(table.all(), round.room);
    }
    table = narrowed(atom, table, rest);
    round.read(rows.rows());
    Block keys = round.project(equalities.stream().map(Atom.Equality::other).toList(), rows);
    return new Probe(table, by, keys, rest);
  }

  /**
   * An input that does not change remembers which rows pass, so its own conditions leave the list.
   * So do those that all rows of a changing input are known to pass.
   */
  private static Relation narrowed(Atom atom, Relation table, List<Expr> conditions) {
    if (table instanceof Version version) {
      conditions.removeIf(it -> atom.covers(it) && version.alwaysPasses(atom.local(it)));
    }
    if (!(table instanceof Fixed fixed && atom.source() instanceof Node.Slot)) {
      return table;
    }
    List<Expr> own =
        conditions.stream().filter(it -> atom.isReadBy(it) && atom.determines(it)).toList();
    conditions.removeAll(own);
    return fixed.where(own.stream().map(atom::local).toList());
  }

  private void join(Atom atom) {
    if (!atom.kind().keepsRightColumns()) {
      rows = rows.select(passing(atom));
      return;
    }
    Probe probe = probe(atom);
    if (atom.isInner()) {
      pending.clear();
      pending.addAll(probe.rest);
    }
    if ((atom.isInner() || probe.rest.isEmpty()) && probe.isAligned(atom)) {
      rows = with(rows, atom, probe.table.all());
    } else if (atom.isInner()) {
      Index.Pairs pairs = pairs(probe);
      Block left =
          probe.index().isUnique() ? rows.select(pairs.probes()) : rows.gather(pairs.probes());
      rows = with(left, atom, probe.table.at(pairs.rows()));
    } else if (probe.index().isUnique()) {
      rows = with(rows, atom, probe.table.at(oneMatch(atom, probe)));
    } else {
      Index.Pairs pairs = matches(atom, probe, pairs(probe));
      int[] first = oneOf(pairs);
      int[] alone = Index.positions(first, false);
      int[] probes = IntStream.concat(IntStream.of(pairs.probes()), IntStream.of(alone)).toArray();
      int[] found = Arrays.copyOf(pairs.rows(), probes.length);
      Arrays.fill(found, pairs.rows().length, found.length, -1);
      rows = with(rows.gather(probes), atom, probe.table.at(found));
    }
  }

  /** The positions of the rows that a semi-join or an anti-join keeps. */
  private int[] passing(Atom atom) {
    Probe probe = probe(atom);
    Supplier<int[]> search =
        () -> {
          int[] found = oneMatch(atom, probe);
          return Index.positions(found, atom.kind() == JoinKind.SEMI);
        };
    return probe.table instanceof Fixed && probe.rest.isEmpty()
        ? round.matches(atom, probe.index(), probe.keys, search)
        : search.get();
  }

  /** For each row, one row of the atom that matches it, or -1. */
  private int[] oneMatch(Atom atom, Probe probe) {
    return probe.rest.isEmpty()
        ? probe.index().any(probe.keys, probe.table.size())
        : oneOf(matches(atom, probe, pairs(probe)));
  }

  private int[] oneOf(Index.Pairs pairs) {
    int[] found = new int[rows.rows()];
    Arrays.fill(found, -1);
    for (int i = 0; i < pairs.probes().length; i++) {
      found[pairs.probes()[i]] = pairs.rows()[i];
    }
    return found;
  }

  private Index.Pairs pairs(Probe probe) {
    return probe
        .index()
        .all(probe.keys, probe.table.size(), pairs -> round.admit(pairs, select.width()));
  }

  private Index.Pairs matches(Atom atom, Probe probe, Index.Pairs pairs) {
    if (probe.rest.isEmpty()) {
      return pairs;
    }
    Block both = with(rows.gather(pairs.probes()), atom, probe.table.at(pairs.rows()));
    int[] kept = Formulas.passing(round.bind(Exprs.and(probe.rest)), both);
    return new Index.Pairs(Index.pick(pairs.probes(), kept), Index.pick(pairs.rows(), kept));
  }

  private static Block with(Block rows, Atom atom, Block own) {
    List<Lane> lanes = new ArrayList<>(rows.lanes());
    for (int column = 0; column < own.lanes().size(); column++) {
      lanes.set(atom.offset() + column, own.lanes().get(column));
    }
    return new Block(own.rows(), lanes);
  }
}
