package dev.lara.builtin;

import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * All functions that are defined in Java. Those whose names start with {@code $} cannot be called
 * by name: casts, comparisons and aggregates are made of them.
 */
public final class Builtins {
  private static final Map<String, List<Builtin>> BY_NAME = new TreeMap<>();
  private static final Map<ScalarFunction, List<Builtin>> BY_PLANNED =
      new EnumMap<>(ScalarFunction.class);

  static {
    Stream.of(
            new NumericFunctions(),
            new PowerFunctions(),
            new FloatingFunctions(),
            new StringFunctions(),
            new QuotingFunctions(),
            new BinaryFunctions(),
            new PatternFunctions(),
            new FormattingFunctions(),
            new TimeFunctions(),
            new ArrayFunctions(),
            new PaddedFunctions(),
            new JsonFunctions(),
            new JsonEditingFunctions(),
            new JsonMakingFunctions(),
            new NetworkFunctions(),
            new SystemFunctions(),
            new RangeFunctions(),
            new NamedTypeFunctions())
        .forEach(section -> section.addTo(BY_NAME));
    BY_NAME.replaceAll((name, forms) -> List.copyOf(forms));
    BY_NAME.values().stream()
        .flatMap(List::stream)
        .forEach(
            form ->
                BY_PLANNED.computeIfAbsent(form.planned(), unused -> new ArrayList<>()).add(form));
  }

  private Builtins() {}

  /**
   * The forms of a function or an operator. Where several fit a call equally, the first is meant.
   */
  public static List<Builtin> named(String name) {
    return BY_NAME.getOrDefault(name, List.of());
  }

  public static Set<String> names() {
    return Collections.unmodifiableSet(BY_NAME.keySet());
  }

  static List<Builtin> planned(ScalarFunction function) {
    return BY_PLANNED.getOrDefault(function, List.of());
  }
}
