package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.data.TypeKind;
import dev.lara.plan.Expr;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The functions that search in {@code citext}, and so ignore case. As in PostgreSQL's extension,
 * they are made of those of text, and a second argument that is a column of text keeps the case.
 */
record CitextCalls(Scalars scalars) {
  private static final Map<String, Integer> PLACE_OF_FLAGS =
      Map.of(
          "regexp_match",
          2,
          "regexp_matches",
          2,
          "regexp_split_to_array",
          2,
          "regexp_split_to_table",
          2,
          "regexp_replace",
          3);

  private static boolean ignoresCase(List<Expr> a) {
    return a.size() > 1
        && isCitext(a.get(0))
        && (isCitext(a.get(1)) || Coercions.isUntyped(a.get(1)));
  }

  static boolean isCitext(Expr value) {
    return NamedType.CITEXT.equals(value.type().named());
  }

  /** The arguments with the flag i before the call's own flags, of which a c overrides it. */
  List<Expr> flagged(String name, List<Expr> a) {
    int place = PLACE_OF_FLAGS.getOrDefault(name, -1);
    if (!ignoresCase(a)
        || (a.size() != place && a.size() != place + 1)
        || a.get(a.size() - 1).type().kind() != TypeKind.VARCHAR) {
      return a;
    }
    List<Expr> flagged = new ArrayList<>(a.subList(0, place));
    flagged.add(
        scalars.call(
            "concat", Literals.text("i"), a.size() > place ? a.get(place) : Literals.text("")));
    return flagged;
  }

  /** The call, if it is of a function that takes no pattern but ignores case. */
  Optional<Expr> call(String name, List<Expr> a) {
    if (!ignoresCase(a) || a.size() != (name.equals("strpos") ? 2 : 3)) {
      return Optional.empty();
    }
    Expr text = NamedCasts.relabel(a.get(0), DataType.VARCHAR);
    return Optional.ofNullable(
        switch (name) {
          case "strpos" ->
              scalars.call(name, scalars.call("lower", text), scalars.call("lower", a.get(1)));
          case "replace" ->
              scalars.call("regexp_replace", text, quoted(a.get(1)), a.get(2), Literals.text("gi"));
          case "split_part" ->
              scalars.call(
                  "[]",
                  scalars.call("regexp_split_to_array", text, quoted(a.get(1)), Literals.text("i")),
                  a.get(2));
          case "translate" ->
              scalars.call(
                  name,
                  scalars.call(name, text, scalars.call("lower", a.get(1)), a.get(2)),
                  scalars.call("upper", a.get(1)),
                  a.get(2));
          default -> null;
        });
  }

  private Expr quoted(Expr text) {
    return scalars.call(
        "regexp_replace",
        NamedCasts.relabel(text, DataType.VARCHAR),
        Literals.text("([^a-zA-Z_0-9])"),
        Literals.text("\\\\\\1"),
        Literals.text("g"));
  }
}
