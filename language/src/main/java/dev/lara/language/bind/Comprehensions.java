package dev.lara.language.bind;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Shape;
import dev.lara.algebra.scalar.Literals;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.bind.BuiltinOperation.Kind;
import dev.lara.language.program.Identifier;
import dev.lara.language.program.TableTerm;
import dev.lara.language.program.TableTerm.Definition;
import dev.lara.language.program.Term;
import dev.lara.plan.Expr;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * A comprehension. Each generator becomes the set of its rows, by promoting all its values. A join
 * of the sets gives the matches, an ext computes what is to be folded, a union folds it, and a last
 * ext computes the values from the folds. Where an aggregate is no ⊕, {@link SqlAggregates} does
 * the union's work.
 */
final class Comprehensions {
  private static final Map<String, String> OPERATORS =
      Map.of("sum", "+", "count", "+", "product", "*", "bool_and", "and", "bool_or", "or");
  private static final String MATCH = "#match";
  private static final String COUNT = "#count";

  /** A call of an aggregate, and the value of the union that holds its result. */
  private record Fold(Term.Call call, String name, Operation operator) {}

  private final Terms terms;
  private final Context context;
  private final TableTerm.Comprehension comprehension;
  private final List<Shape> generators = new ArrayList<>();
  private final List<Term> sqlCalls = new ArrayList<>();
  private final List<Fold> folds = new ArrayList<>();
  private final List<Term.Path> unfolded = new ArrayList<>();

  Comprehensions(Terms terms, TableTerm.Comprehension comprehension) {
    this.terms = terms;
    this.context = terms.context();
    this.comprehension = comprehension;
  }

  static boolean isAggregate(Term.Call call, Definitions definitions) {
    return operator(call, definitions).isPresent();
  }

  static Optional<Operation> operator(Term.Call call, Definitions definitions) {
    String name = call.function().toLowerCase(Locale.ROOT);
    boolean written = definitions.function(call.function()).isPresent();
    boolean fits =
        Character.isLetter(name.charAt(0))
            && (call.arguments().size() == 1
                || (name.equals("count") && call.arguments().isEmpty()));
    return fits
        ? definitions.findOperator(written ? call.function() : OPERATORS.getOrDefault(name, name))
        : Optional.empty();
  }

  LaraRel bind() {
    LaraRel matches = matches();
    comprehension.values().forEach(value -> scan(value.valueOrName()));
    Ext entries = Ext.onKeysOf(matches).identifiedBy(generatorKeys()).onSupport();
    RowBinder binder = RowBinder.over(terms, entries);

    // The name of each key of the result, and of its column until the last ext.
    Map<String, String> keys = new LinkedHashMap<>();
    for (Definition key : comprehension.keys()) {
      String column =
          key.value() == null
              ? Names.find(key.name(), "attribute", matches.shape().keyNames())
              : "#key" + keys.size();
      if (key.value() != null) {
        entries.key(column, binder.bind(key.value()));
      }
      if (keys.put(Exts.nameOf(key, matches.shape()), column) != null) {
        throw new LaraException(
                ErrorKind.NAME_CLASH, "\"" + key.name().text() + "\" is a key twice")
            .at(key.name().position());
      }
    }
    Map<String, String> visible = new LinkedHashMap<>(keys);
    unfolded.stream()
        .filter(name -> !keys.containsKey(name.written().get(0).text()))
        .forEach(
            name ->
                binder
                    .attribute(name)
                    .ifPresent(
                        attribute ->
                            visible.putIfAbsent(
                                requireDetermined(name.written().get(0), attribute, keys.values()),
                                attribute)));

    Map<String, Operation> operators = new LinkedHashMap<>();
    for (Fold fold : folds) {
      fold.call.position().around(() -> addEntry(entries, binder, fold));
      operators.put(fold.name, fold.operator);
    }
    entries.value(COUNT, Literals.bigint(1), Literals.bigint(0));
    operators.put(COUNT, new BuiltinOperation(Kind.PLUS, context.scalars()));
    List<String> groupKeys = List.copyOf(visible.values());
    if (sqlCalls.isEmpty()) {
      // Where each match is a group of its own there is nothing to fold, which no later rule could
      // tell of a table that is held.
      boolean apart =
          folds.isEmpty()
              && !keys.isEmpty()
              && determinedBy(keys.values()).containsAll(matches.shape().keyNames());
      LaraRel groups = apart ? entries.build() : Unions.onto(groupKeys, entries.build(), operators);
      return result(groups, keys, visible, ext -> Map.of());
    }
    SqlAggregates aggregates = new SqlAggregates(terms, entries, binder, generatorKeys());
    sqlCalls.forEach(aggregates::add);
    return result(aggregates.grouped(groupKeys, operators), keys, visible, aggregates::results);
  }

  /** The keys of the tables, which tell the matches apart and put them in order. */
  private List<String> generatorKeys() {
    return generators.stream().flatMap(shape -> shape.keyNames().stream()).distinct().toList();
  }

  private LaraRel matches() {
    Operation times = new BuiltinOperation(Kind.TIMES, context.scalars());
    LaraRel joined =
        comprehension.generators().stream()
            .map(this::rowsOf)
            .reduce(
                (left, right) ->
                    new Joins(context)
                        .multiply(new Sides(left, right), Map.of(MATCH, times), List.of(MATCH)))
            .orElseThrow();
    for (Term condition : comprehension.conditions()) {
      joined = new Exts(terms).filter(joined, condition, generatorKeys());
    }
    return joined;
  }

  private LaraRel rowsOf(TableTerm.Reference generator) {
    LaraRel input = terms.table(generator.input());
    LaraRel named =
        terms.explained(
            generator, List.of(input), () -> new References(terms).refer(input, generator, true));
    generators.add(named.shape());
    return Leaves.isScalar(input)
        ? Exts.promotedForJoin(context, named, named.shape().valueNames(), MATCH)
        : Exts.promoted(named, named.shape().valueNames(), MATCH, true);
  }

  /** Finds the aggregates in a value, and the names outside them. */
  private void scan(Term term) {
    Optional<Operation> operator =
        term instanceof Term.Call call ? operator(call, terms.definitions()) : Optional.empty();
    if (operator.isPresent()) {
      folds.add(new Fold((Term.Call) term, "#" + folds.size(), operator.get()));
    } else if (term instanceof Term.Aggregate
        || (term instanceof Term.Call call && SqlAggregates.isAmong(call, terms.definitions()))) {
      sqlCalls.add(term);
    } else if (term instanceof Term.Path path) {
      unfolded.add(path);
    } else if (!(term instanceof TableTerm)) {
      (term instanceof Term.Lookup lookup ? lookup.keys() : term.children()).forEach(this::scan);
    }
  }

  /** The attributes that have one value for each value of some keys. */
  private Set<String> determinedBy(Collection<String> keys) {
    Set<String> determined = new HashSet<>(keys);
    for (int round = 0; round < generators.size(); round++) {
      generators.stream()
          .filter(shape -> determined.containsAll(shape.keyNames()))
          .forEach(shape -> determined.addAll(shape.valueNames()));
    }
    return determined;
  }

  /** An attribute outside an aggregate must have one value in each group. */
  private String requireDetermined(Identifier name, String attribute, Collection<String> keys) {
    if (!determinedBy(keys).contains(attribute)) {
      throw new LaraException(
              ErrorKind.OPERATOR_MISSING,
              "\"" + attribute + "\" can have several values for one key of the result")
          .at(name.position())
          .withHint("aggregate it, as in sum(" + attribute + "), or add keys");
    }
    return attribute;
  }

  /**
   * An aggregate folds every match, whatever its value. So an entry's default is the identity, or
   * NULL.
   */
  private Ext addEntry(Ext entries, RowBinder binder, Fold fold) {
    Expr entry =
        fold.call.arguments().isEmpty()
            ? Literals.bigint(1)
            : binder.bind(fold.call.arguments().get(0));
    if (fold.call.function().equalsIgnoreCase("count") && !fold.call.arguments().isEmpty()) {
      entry =
          context
              .scalars()
              .call(
                  "case",
                  context.scalars().call("is null", entry),
                  Literals.bigint(0),
                  Literals.bigint(1));
    }
    DataType type = fold.operator.sumType(entry.type());
    return entries.value(
        fold.name,
        entry,
        fold.operator
            .requiredDefault(type)
            .map(identity -> Values.cast(context, identity, type))
            .orElse(Literals.nullOf(type)));
  }

  private LaraRel result(
      LaraRel groups,
      Map<String, String> keys,
      Map<String, String> visible,
      Function<Ext, Map<Term, Expr>> sqlResults) {
    Ext ext = new Ext(groups).identifiedBy(List.copyOf(keys.values()));
    keys.forEach((name, column) -> ext.keepAs(column, name));
    Map<String, Expr> attributes = new LinkedHashMap<>();
    visible.forEach((name, column) -> attributes.put(name, ext.ref(column)));
    RowBinder binder = new RowBinder(terms, Optional.of(ext), attributes);
    folds.forEach(fold -> binder.give(fold.call, ext.ref(fold.name)));
    sqlResults.apply(ext).forEach(binder::give);
    for (Definition definition : comprehension.values()) {
      Expr value = binder.bind(definition.valueOrName());
      ext.value(
          definition.name().text(),
          value,
          terms
              .chosenDefault(definition, value.type())
              .orElseGet(() -> impliedDefault(definition, value)));
    }
    // Without keys there is a row even for no match.
    return (groups.shape().keys().isEmpty()
            ? ext.where(context.scalars().call(">", ext.ref(COUNT), Literals.bigint(0)))
            : ext)
        .build();
  }

  private Expr impliedDefault(Definition definition, Expr value) {
    Term written =
        definition.value() instanceof Term.Aggregate it ? it.call() : definition.valueOrName();
    Optional<Operation> whole =
        written instanceof Term.Call call ? operator(call, terms.definitions()) : Optional.empty();
    if (whole.isEmpty()) {
      return Values.zero(value.type());
    } else if (whole.get() instanceof BuiltinOperation builtin
        && (builtin.kind() == Kind.MIN || builtin.kind() == Kind.MAX)) {
      if (!value.type().kind().isNumeric()) {
        throw new LaraException(
                ErrorKind.TYPE_MISMATCH,
                builtin.symbol()
                    + " of "
                    + value.type()
                    + " values needs a default, since there is no infinite one")
            .at(definition.name().position())
            .withHint(
                "write "
                    + definition.name().text()
                    + " := "
                    + builtin.symbol()
                    + "(...) default "
                    + Values.text(Values.zero(value.type())));
      }
      return builtin.identity(DataType.DOUBLE).orElseThrow();
    }
    return whole
        .get()
        .requiredDefault(value.type())
        .map(identity -> Values.cast(context, identity, value.type()))
        .orElseGet(() -> Values.zero(value.type()));
  }
}
