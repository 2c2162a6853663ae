package dev.lara.language.bind;

import dev.lara.algebra.LaraEmpty;
import dev.lara.algebra.LaraRel;
import dev.lara.data.DataType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** The two operands of a union or a join. */
record Sides(LaraRel left, LaraRel right) {
  /** The operands with one type for each key in common, and these types for values. */
  Sides conformed(Context context, Map<String, DataType> valueTypes) {
    Map<String, DataType> keyTypes = new HashMap<>();
    for (String key : commonKeys()) {
      DataType a = left.shape().ref(key).type();
      DataType b = right.shape().ref(key).type();
      keyTypes.put(
          key,
          Leaves.isEmpty(right) && !(left instanceof LaraEmpty)
              ? a
              : Leaves.isEmpty(left) ? b : Values.common(key, a, b));
    }
    UnaryOperator<LaraRel> conform =
        side -> {
          Map<String, DataType> types = new HashMap<>(valueTypes);
          types.keySet().retainAll(side.shape().valueNames());
          types.putAll(keyTypes);
          return Ext.retyped(context, side, types);
        };
    return new Sides(conform.apply(left), conform.apply(right));
  }

  List<String> commonKeys() {
    return Names.common(left.shape().keyNames(), right.shape().keyNames());
  }

  List<String> commonValues() {
    return Names.common(left.shape().valueNames(), right.shape().valueNames());
  }

  List<String> allValues() {
    return Names.either(left.shape().valueNames(), right.shape().valueNames());
  }

  /** The keys that only the left side has. */
  List<String> ownKeys() {
    return Names.except(left.shape().keyNames(), right.shape().keyNames());
  }

  /** The left side's values that are keys on the right. */
  List<String> clashes() {
    return Names.common(left.shape().valueNames(), right.shape().keyNames());
  }

  Sides swapped() {
    return new Sides(right, left);
  }
}
