package dev.lara.language.bind;

import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Shape;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Literals;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.program.Identifier;
import dev.lara.language.program.TableTerm;
import dev.lara.language.program.TableTerm.Definition;
import dev.lara.language.program.Term;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The special cases of ext: map, mapnz, filter, rename and promote. */
final class Exts {
  private final Terms terms;
  private final Context context;

  Exts(Terms terms) {
    this.terms = terms;
    this.context = terms.context();
  }

  LaraRel map(LaraRel input, List<Definition> values) {
    if (Leaves.isScalar(input)) {
      return mapScalar(input, values);
    }
    Ext ext = Ext.onKeysOf(input);
    RowBinder binder = RowBinder.over(terms, ext);
    boolean cancels = false;
    for (Definition definition : values) {
      Expr value = binder.bind(definition.valueOrName());
      Expr atDefaults = atDefaults(ext, value);
      String name = nameOf(definition, input.shape());
      ext.value(
          name, value, definition.name().position().around(() -> defaultOf(name, atDefaults)));
      cancels |=
          Defaults.isOpen(atDefaults)
              || Exprs.contains(atDefaults, Expr.Parameter.class::isInstance);
    }
    // What cancels at the defaults may be infinite, or a zero divisor, in a row beyond the support.
    return (cancels ? ext.onSupport() : ext).build();
  }

  /** The expression at a key outside the support. */
  private Expr atDefaults(Ext ext, Expr expr) {
    Shape shape = ext.inputShape();
    return Exprs.rewrite(
        expr,
        part -> {
          if (!(part instanceof Expr.Ref ref) || ref.index() < shape.keys().size()) {
            return part;
          } else if (ref.index() < shape.names().size()) {
            return shape.values().get(ref.index() - shape.keys().size()).defaultValue();
          }
          LaraExt.Lookup lookup = ext.lookups().get(ref.index() - shape.names().size());
          List<Expr> key =
              lookup.key().stream()
                  .map(each -> Defaults.reduce(context, atDefaults(ext, each)))
                  .toList();
          return key.stream().anyMatch(Defaults::isOpen)
              ? part
              : context
                  .intermediates()
                  .row("default", Entries.at(context, lookup.table(), key))
                  .get(0);
        });
  }

  private Expr defaultOf(String name, Expr atDefaults) {
    String mend = "use mapnz, which leaves the default alone";
    Expr reduced;
    try {
      reduced = Defaults.reduce(context, atDefaults);
    } catch (LaraException e) {
      throw e.kind() != ErrorKind.BAD_VALUE
          ? e
          : new LaraException(
                  e.kind(), "the default of \"" + name + "\" cannot be computed: " + e.reason())
              .withHint(mend);
    }
    if (Literals.isNull(reduced)) {
      throw new LaraException(ErrorKind.BAD_VALUE, "the default of \"" + name + "\" would be NULL")
          .withHint(mend);
    } else if (!Defaults.isOpen(reduced)) {
      return reduced;
    } else if (context.intermediates().isUnknown(reduced)) {
      return context.intermediates().scalar("default of " + name, reduced.type(), Optional.empty());
    }
    throw new LaraException(
            ErrorKind.UNBOUNDED_SUPPORT,
            "\""
                + name
                + "\" would differ from key to key outside the support, so it has no default")
        .withHint(mend);
  }

  /**
   * A scalar is computed first, since its row stands whether or not the new default can be
   * computed.
   */
  private LaraRel mapScalar(LaraRel input, List<Definition> definitions) {
    List<Expr> row = context.intermediates().row("scalar", input);
    Map<String, Expr> attributes = new LinkedHashMap<>();
    Map<String, Expr> defaults = new LinkedHashMap<>();
    for (Shape.Value value : input.shape().values()) {
      attributes.put(value.name(), row.get(attributes.size()));
      defaults.put(value.name(), value.defaultValue());
    }
    List<Shape.Value> values = new ArrayList<>();
    List<Expr> mapped = new ArrayList<>();
    for (Definition definition : definitions) {
      Expr value =
          new RowBinder(terms, Optional.empty(), attributes).bind(definition.valueOrName());
      Expr defaultValue =
          Defaults.orZero(
              context,
              Exprs.cast(
                  new RowBinder(terms, Optional.empty(), defaults).bind(definition.valueOrName()),
                  value.type()));
      Expr constant = context.intermediates().constant(definition.name().text(), value);
      values.add(new Shape.Value(nameOf(definition, input.shape()), defaultValue));
      mapped.add(Literals.isNull(constant) ? defaultValue : constant);
    }
    Shape shape = new Shape(List.of(), values, false);
    Names.requireDistinct(shape.names());
    return Leaves.ofConstants(shape, mapped);
  }

  /** A bare name keeps the spelling of the attribute that it means. */
  static String nameOf(Definition definition, Shape input) {
    Identifier name = definition.name();
    return definition.value() == null
        ? name.name().match(input.names()).orElse(name.text())
        : name.text();
  }

  LaraRel extend(LaraRel input, List<Definition> keys, List<Definition> values) {
    Ext ext = Ext.onKeysOf(input).onSupport();
    RowBinder binder = RowBinder.over(terms, ext);
    keys.forEach(key -> ext.key(nameOf(key, input.shape()), binder.bind(key.valueOrName())));
    for (Definition definition : values) {
      String name = nameOf(definition, input.shape());
      Expr value = binder.bind(definition.valueOrName());
      ext.value(
          name,
          value,
          terms
              .chosenDefault(definition, value.type())
              .or(
                  () ->
                      input
                          .shape()
                          .value(name)
                          .flatMap(
                              old -> Values.inherited(context, value.type(), old.defaultValue())))
              .orElseGet(() -> Values.zero(value.type())));
    }
    return ext.build();
  }

  LaraRel filter(LaraRel input, Term condition) {
    return filter(input, condition, input.shape().keyNames());
  }

  /** The same, for a table whose rows some of its keys tell apart. */
  LaraRel filter(LaraRel input, Term condition, List<String> identity) {
    Ext ext = new Ext(input).identifiedBy(identity).keep(input.shape().names());
    for (Expr test : Exprs.conjuncts(RowBinder.over(terms, ext).condition(condition))) {
      // A row beyond the support must not be the one that divides by zero.
      ext.where(
          Hazard.of(test) == Hazard.ERROR
              ? Exprs.call(
                  ScalarFunction.CASE, DataType.BOOLEAN, input.shape().support(), test, Exprs.FALSE)
              : test);
    }
    return (ext.lookups().isEmpty() ? ext : ext.onSupport()).build();
  }

  static LaraRel rename(LaraRel input, TableTerm.Rename rename) {
    List<String> names = input.shape().names();
    Map<String, String> renamed = new HashMap<>();
    for (Identifier old : rename.from()) {
      if (renamed.put(Names.find(old, "attribute", names), rename.to().get(renamed.size()).text())
          != null) {
        throw new LaraException(ErrorKind.NAME_CLASH, "\"" + old.text() + "\" is renamed twice")
            .at(old.position());
      }
    }
    Ext ext = new Ext(input);
    names.forEach(name -> ext.keepAs(name, renamed.getOrDefault(name, name)));
    return ext.build();
  }

  static LaraRel promote(LaraRel input, List<Identifier> values) {
    Shape shape = input.shape();
    return promoted(
        input,
        values.stream().map(value -> Names.find(value, "value", shape.valueNames())).toList(),
        Names.fresh("ind", shape.names()),
        true);
  }

  /** Under a join, a scalar is always in the support. */
  static LaraRel promotedForJoin(
      Context context, LaraRel input, List<String> names, String indicator) {
    boolean constant = Leaves.isScalar(input);
    return promoted(
        constant ? context.intermediates().hold("scalar", input) : input,
        names,
        indicator,
        !constant);
  }

  /** Makes values keys, and marks the rows with an indicator so that they stay in the support. */
  static LaraRel promoted(LaraRel input, List<String> names, String indicator, boolean onSupport) {
    Ext ext = Ext.onKeysOf(input);
    names.forEach(name -> ext.key(name, ext.ref(name)));
    ext.keep(Names.except(input.shape().valueNames(), names))
        .value(indicator, Literals.bigint(1), Literals.bigint(0));
    return (onSupport ? ext.onSupport() : ext).build();
  }
}
