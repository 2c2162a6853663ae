package dev.lara.builtin;

import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * The functions of one part of PostgreSQL's manual. A definition is a {@link Signature}, before
 * which other names for the function may stand, and a body. That is all that binding, constant
 * folding and the hub need.
 */
abstract class Section {
  private Map<String, List<Builtin>> forms = Map.of();

  abstract void defineAll();

  final void addTo(Map<String, List<Builtin>> byName) {
    forms = byName;
    defineAll();
  }

  /** A function that gives NULL for a NULL argument, and may fail. */
  final void strict(String signature, Builtin.Body body) {
    add(signature, ScalarFunction.BUILTIN, true, true, body);
  }

  /** As {@link #strict}, for one that does not fail, so that the optimizer may move it. */
  final void total(String signature, Builtin.Body body) {
    add(signature, ScalarFunction.BUILTIN, true, false, body);
  }

  /** A function that is called for NULL arguments too. */
  final void lenient(String signature, Builtin.Body body) {
    add(signature, ScalarFunction.BUILTIN, false, true, body);
  }

  /** A strict function that plans have a name for, by which adapters know it. */
  final void planned(ScalarFunction function, String signature, Builtin.Body body) {
    add(signature, function, true, function.mayFail(), body);
  }

  private void add(
      String text, ScalarFunction planned, boolean strict, boolean mayFail, Builtin.Body body) {
    int bracket = text.indexOf('(');
    for (String name : text.substring(0, bracket).split(" ", -1)) {
      List<Builtin> named = forms.computeIfAbsent(name, unused -> new ArrayList<>());
      named.add(
          new Builtin(
              Signature.parse(name + text.substring(bracket)),
              named.size(),
              planned,
              strict,
              mayFail,
              body));
    }
  }
}
