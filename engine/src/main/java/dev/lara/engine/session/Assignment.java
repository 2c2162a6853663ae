package dev.lara.engine.session;

import dev.lara.adapter.Execution;
import dev.lara.builtin.Casts;
import dev.lara.data.Batch;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.ValueText;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import dev.lara.engine.exec.Profile;
import dev.lara.plan.Expr;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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

  /** By position, the floating type that a finer column is filled from. */
  private final Map<Integer, DataType> floating = new HashMap<>();

  Assignment(PlannedQuery query, List<Column> target, Set<String> finer) {
    List<Column> given = new ArrayList<>(target);
    List<Column> computed = new ArrayList<>(target);
    List<DataType> own = query.header().map(Header::types).orElse(List.of());
    for (int i = 0; i < given.size(); i++) {
      if (finer.contains(given.get(i).name())) {
        given.set(i, new Column(given.get(i).name(), DataType.VARCHAR));
        computed.set(
            i,
            !own.isEmpty() && own.get(i).kind().isNumeric()
                ? new Column(given.get(i).name(), own.get(i))
                : given.get(i));
        if (!own.isEmpty() && own.get(i).kind().isFloating()) {
          floating.put(i, own.get(i));
        }
      }
    }
    this.header = Header.of(given);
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
    if (unrounded.equals(declared)) {
      return declared.runForOne(parameters, execution, profile);
    }
    return Shipments.map(
        unrounded.runForOne(withoutNoise(parameters), execution, profile),
        header(),
        this::withoutNoise);
  }

  /** A parameter whose type differs between the two queries goes straight into a finer column. */
  List<Expr.Literal> withoutNoise(List<Expr.Literal> parameters) {
    List<Expr.Literal> plain = new ArrayList<>(parameters);
    for (int i = 0; i < plain.size(); i++) {
      if (plain.get(i).value() instanceof Double real
          && !declared.parameterTypes().get(i).equals(unrounded.parameterTypes().get(i))) {
        plain.set(i, new Expr.Literal(decimalText(real, plain.get(i).type()), DataType.VARCHAR));
      }
    }
    return plain;
  }

  private Batch withoutNoise(Batch batch) {
    List<Vector> vectors = new ArrayList<>(batch.vectors());
    floating.forEach(
        (position, type) -> {
          VectorBuilder texts = new VectorBuilder(DataType.VARCHAR);
          for (int row = 0; row < batch.rows(); row++) {
            texts.append(
                batch.vector(position).get(row) instanceof String text
                    ? withoutNoise(text, type)
                    : null);
          }
          vectors.set(position, texts.build());
        });
    return new Batch(batch.rows(), vectors);
  }

  /** VALUES may mix floating numbers with decimals, whose text is not that of a floating number. */
  private static String withoutNoise(String text, DataType type) {
    double value = (Double) ValueText.parse(text, type);
    return Casts.toText(value, type).equals(text) ? decimalText(value, type) : text;
  }

  /** The digits that a cast to a decimal keeps. Those after them are noise. */
  private static String decimalText(double value, DataType type) {
    return Double.isFinite(value)
        ? Casts.significant(value, type).stripTrailingZeros().toPlainString()
        : Double.toString(value);
  }
}
