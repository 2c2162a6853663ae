package dev.lara.language.bind;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraTable;
import dev.lara.algebra.Shape;
import dev.lara.plan.Expr;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The slots in which some variables lie where two paths of a recorded program meet: at the start of
 * a round, or after an {@code if}. Each path ends by putting its own values there.
 */
final class Junction {
  private final Context context;
  private final Map<String, LaraRel> leaves = new LinkedHashMap<>();

  /** For those of the named variables that exist, with the headings that they have now. */
  Junction(Context context, Collection<String> names, Map<String, LaraRel> variables) {
    this.context = context;
    Intermediates slots = context.intermediates();
    for (String name : Names.common(List.copyOf(names), variables.keySet())) {
      LaraRel table = requireNonNull(variables.get(name));
      Shape shape = table.shape();
      if (Leaves.isEmpty(table) || shape.values().isEmpty()) {
        // The types of its keys are not settled yet.
        throw new Rebind();
      }
      leaves.put(
          name,
          Leaves.isScalar(table)
              ? Leaves.ofConstants(
                  table,
                  shape.values().stream()
                      .<Expr>map(it -> slots.openScalar(name, it.type()))
                      .toList())
              : new LaraTable(name, slots.openTable(shape.types()), shape));
    }
  }

  Map<String, LaraRel> variables() {
    return leaves;
  }

  /** Computes a path's variables, and gives the step that moves them here. */
  Instruction.Assign enter(Map<String, LaraRel> variables) {
    Intermediates slots = context.intermediates();
    Map<Integer, Integer> tables = new HashMap<>();
    Map<Integer, Expr> scalars = new HashMap<>();
    leaves.forEach(
        (name, leaf) -> {
          LaraRel table = variables.get(name);
          if (table == null || !table.shape().equals(leaf.shape())) {
            throw new Rebind();
          } else if (Leaves.isScalar(leaf)) {
            Iterator<Expr> values = slots.row(name, table).iterator();
            for (Expr slot : Leaves.constants(leaf).orElseThrow()) {
              scalars.put(((Expr.Parameter) slot).index(), values.next());
            }
          } else {
            LaraRel held = Update.slotOf(table).isPresent() ? table : slots.hold(name, table);
            tables.put(Update.slotOf(leaf).orElseThrow(), Update.slotOf(held).orElseThrow());
          }
        });
    return new Instruction.Assign(tables, scalars);
  }
}
