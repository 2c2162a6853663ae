package dev.lara.language.bind;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Shape;
import dev.lara.algebra.scalar.Literals;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.program.TableTerm;
import dev.lara.language.program.TableTerm.Place;
import dev.lara.plan.Expr;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Positional references, {@code A(i, _; x, 1)}. Each is one ext. */
final class References {
  private final Terms terms;
  private final Context context;

  References(Terms terms) {
    this.terms = terms;
    this.context = terms.context();
  }

  /**
   * Names a table's attributes by position.
   *
   * @param keepsBlanks whether a value {@code _} stays under a name of its own, to keep the support
   */
  LaraRel refer(LaraRel input, TableTerm.Reference reference, boolean keepsBlanks) {
    Shape shape = input.shape();
    requirePlaces(shape, reference);
    Ext ext = new Ext(input);
    RowBinder binder = binder(ext, reference);
    Map<String, Expr> seen = new HashMap<>();
    for (int i = 0; i < shape.keys().size(); i++) {
      Expr key = ext.ref(shape.keyNames().get(i));
      Place place = reference.keys().get(i);
      Expr equal =
          place instanceof TableTerm.Computed computed
              ? binder.bind(computed.value())
              : seen.putIfAbsent(nameOf(place), key);
      if (equal == null) {
        ext.key(nameOf(place), key);
      } else if (!Leaves.isEmpty(input)) {
        ext.where(context.scalars().call("=", key, requireConstant(place, equal)));
      }
    }
    for (int i = 0; i < shape.values().size(); i++) {
      Shape.Value value = shape.values().get(i);
      Place place = reference.values().get(i);
      if (place instanceof TableTerm.Computed computed) {
        ext.value(
            value.name(),
            computed
                .value()
                .position()
                .around(() -> replacement(value, binder.bind(computed.value()))),
            value.defaultValue());
      } else if (place instanceof TableTerm.Named || keepsBlanks) {
        ext.keepAs(value.name(), nameOf(place));
      }
    }
    return (reference.values().stream().anyMatch(TableTerm.Computed.class::isInstance)
            ? ext.onSupport()
            : ext)
        .build();
  }

  private static void requirePlaces(Shape shape, TableTerm.Reference reference) {
    if (reference.keys().size() != shape.keys().size()
        || reference.values().size() != shape.values().size()) {
      throw wrongPlaces(shape, reference.keys().size(), reference.values().size());
    }
  }

  static LaraException wrongPlaces(Shape shape, int keys, int values) {
    return new LaraException(
            ErrorKind.ARITY,
            "the table has "
                + count(shape.keys().size(), shape.values().size())
                + ", but there are places for "
                + count(keys, values))
        .withHint(
            "write ("
                + String.join(", ", shape.keyNames())
                + "; "
                + String.join(", ", shape.valueNames())
                + "), with _ for what you do not need");
  }

  private static String count(int keys, int values) {
    return keys
        + (keys == 1 ? " key and " : " keys and ")
        + values
        + (values == 1 ? " value" : " values");
  }

  /** A key may be dropped only if the other keys still tell the rows apart. */
  private static Expr requireConstant(Place place, Expr expr) {
    if (place instanceof TableTerm.Computed computed && Defaults.isOpen(expr)) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED, "an expression in the place of a key may not read the row")
          .at(computed.value().position())
          .withHint("name the key and use filter, or add a computed key with ext");
    }
    return expr;
  }

  private String nameOf(Place place) {
    return place instanceof TableTerm.Named named
        ? named.name().text()
        : terms.unsharedName(((TableTerm.Blank) place).number());
  }

  /**
   * Expressions see the new names, and the old names of other attributes unless a variable has one.
   */
  private RowBinder binder(Ext ext, TableTerm.Reference reference) {
    List<String> old = ext.inputShape().names();
    List<Place> places =
        Stream.concat(reference.keys().stream(), reference.values().stream()).toList();
    Map<String, Expr> attributes = new LinkedHashMap<>();
    for (int i = 0; i < old.size(); i++) {
      if (places.get(i) instanceof TableTerm.Named named) {
        attributes.put(named.name().text(), ext.ref(old.get(i)));
      }
    }
    List<String> unnamed = Names.except(old, attributes.keySet());
    unnamed.forEach(name -> attributes.put(name, ext.ref(name)));
    return new RowBinder(terms, Optional.of(ext), attributes).yielding(unnamed);
  }

  private Expr replacement(Shape.Value value, Expr expr) {
    if (value.type().kind().isWhole()
        && Literals.valueOf(expr)
            .filter(number -> number instanceof Double it && it != Math.rint(it))
            .isPresent()) {
      throw new LaraException(
              ErrorKind.TYPE_MISMATCH,
              "\""
                  + value.name()
                  + "\" keeps its type, "
                  + value.type()
                  + ", which cannot hold "
                  + Values.text(expr))
          .withHint("use mapnz to give it another type");
    }
    return context.coercions().cast(expr, value.type());
  }
}
