package dev.lara.engine.session;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.scan.NamedColumns;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.engine.exec.Profile;
import dev.lara.plan.Expr;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * The query of an INSERT, with its values in the types that the store is given. Those are the
 * columns' own, except that a column which keeps more digits than its type gets each value's text.
 */
final class Assignment {
  /**
   * Cast to the columns' own types, which checks the query and gives its parameters their types.
   */
  private final PlannedQuery declared;

  private final PlannedQuery unrounded;
  private final Header header;

  /** For a store that computes the values itself, and so gives a finer column all their digits. */
  private final PlannedQuery inStore;

  Assignment(PlannedQuery query, List<Column> target, Table table, Set<String> finer) {
    Set<String> keepBlanks = NamedColumns.withoutLength(table);
    List<Column> given = new ArrayList<>(target);
    List<Column> computed = new ArrayList<>(target);
    List<DataType> own = query.header().map(Header::types).orElse(List.of());
    for (int i = 0; i < given.size(); i++) {
      if (finer.contains(given.get(i).name())) {
        given.set(i, new Column(given.get(i).name(), Types.asDigits(given.get(i).type())));
        computed.set(
            i,
            !own.isEmpty() && own.get(i).kind().isExact()
                ? new Column(given.get(i).name(), own.get(i))
                : given.get(i));
      } else if (keepBlanks.contains(given.get(i).name())) {
        given.set(i, new Column(given.get(i).name(), Types.withBlanks(given.get(i).type())));
        computed.set(i, given.get(i));
      }
    }
    this.header =
        Header.of(
            given.stream()
                .map(column -> new Column(column.name(), column.type().plain(), column.nullable()))
                .toList());
    this.declared = query.assignedTo(target);
    this.unrounded = given.equals(target) ? declared : query.assignedTo(given);
    this.inStore = computed.equals(given) ? unrounded : query.assignedTo(computed);
  }

  PlannedQuery inStore() {
    return inStore;
  }

  PlannedQuery declared() {
    return declared;
  }

  /** The columns of the rows that {@link #run} gives. */
  Header header() {
    return header;
  }

  Shipment run(List<Expr.Literal> parameters, Execution execution, Profile profile) {
    return unrounded.runForOne(parameters, execution, profile);
  }
}
