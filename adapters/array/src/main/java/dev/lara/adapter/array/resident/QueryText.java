package dev.lara.adapter.array.resident;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.function.IntFunction;

/** Writes a compiled query for EXPLAIN, in the words that the kernels use elsewhere. */
record QueryText(Specialists specialists, IntFunction<String> names) {
  String of(Node node) {
    if (node instanceof Node.Select select) {
      return of(select);
    } else if (node instanceof Node.Group group) {
      Product product = specialists.product(group);
      if (product == null) {
        return "reduce(" + of(group.input()) + ")";
      }
      ProductForm form = product.form();
      return "mxv["
          + form.semirings()
          + "; push or pull]("
          + of(form.matrix().source())
          + ", "
          + of(form.vector())
          + ")";
    } else if (node instanceof Node.Stack stack) {
      return stack.parts().stream().map(this::of).collect(joining(", ", "stack(", ")"));
    }
    return node instanceof Node.Slot slot ? names.apply(slot.id()) : "values";
  }

  private String of(Node.Select select) {
    List<Atom> inner = select.inner();
    String text = inner.stream().map(atom -> of(atom.source())).collect(joining(", "));
    text = inner.size() == 1 ? text : "index join(" + text + ")";
    for (Atom atom : select.atoms()) {
      String name =
          switch (atom.kind()) {
            case SEMI -> "mask";
            case ANTI -> "complement mask";
            default -> "look up";
          };
      text = atom.isInner() ? text : name + "(" + text + ", " + of(atom.source()) + ")";
    }
    return specialists.comparison(select) == null ? text : "where changed(" + text + ")";
  }
}
