package dev.lara.language.bind;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.data.DataType;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.function.JavaFunction;
import dev.lara.function.JavaTableFunction;
import dev.lara.language.program.Identifier;
import dev.lara.language.program.Step;
import dev.lara.language.program.TableTerm;
import dev.lara.language.program.Term;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Binds the scalar expressions of one row, or of none. A name is an attribute first, then a
 * variable.
 */
final class RowBinder {
  /** Functions that call functions can make a short text stand for an enormous expression. */
  private static final int MOST_NODES = 20_000;

  private static final Map<String, String> SYNONYMS =
      Map.of("~", "regexp_like", "min", "least", "max", "greatest");

  private final Terms terms;
  private final Context context;
  private final Optional<Ext> row;
  private final Map<String, Expr> attributes;
  private final Set<String> yielding = new HashSet<>();
  private final IdentityHashMap<Term, Expr> given = new IdentityHashMap<>();

  /**
   * Makes a binder.
   *
   * @param row the ext that takes any look-up whose key reads the row
   */
  RowBinder(Terms terms, Optional<Ext> row, Map<String, Expr> attributes) {
    this.terms = terms;
    this.context = terms.context();
    this.row = row;
    this.attributes = attributes;
  }

  static RowBinder over(Terms terms, Ext ext) {
    Map<String, Expr> attributes = new LinkedHashMap<>();
    ext.inputShape().names().forEach(name -> attributes.put(name, ext.ref(name)));
    return new RowBinder(terms, Optional.of(ext), attributes);
  }

  /** Lets a variable hide each of these attributes. */
  RowBinder yielding(List<String> names) {
    yielding.addAll(names);
    return this;
  }

  /** Says what one term stands for, as for an aggregate that has been computed. */
  void give(Term term, Expr expr) {
    given.put(term, expr);
  }

  Expr condition(Term term) {
    return term.position().around(() -> context.coercions().condition(bind(term), "a condition"));
  }

  Expr bind(Term term) {
    return term.position().around(() -> Values.widened(unwidened(term)));
  }

  List<Expr> bindAll(List<Term> all) {
    return all.stream().map(this::bind).toList();
  }

  private Expr unwidened(Term term) {
    if (given.containsKey(term)) {
      return given.get(term);
    } else if (term instanceof Term.Constant constant) {
      return literal(constant.value());
    } else if (term instanceof Term.Parameter parameter) {
      return terms.parameter(parameter.index());
    } else if (term instanceof Term.Cast cast) {
      return context.coercions().cast(bind(cast.value()), cast.type());
    } else if (term instanceof Term.Conditional choice) {
      return choice(choice);
    } else if (term instanceof Term.Call call) {
      return call(call);
    } else if (term instanceof Term.Aggregate aggregate) {
      throw misplacedAggregate(aggregate.call());
    } else if (term instanceof Term.Lookup lookup
        && lookup.keys().stream().anyMatch(this::readsRow)) {
      return lookup(lookup);
    } else if (term instanceof Term.Path path && path.simple().isPresent()) {
      return name(path, path.simple().get());
    }
    return single(term, terms.table(term));
  }

  private static Expr literal(@Nullable Object value) {
    return value instanceof Long whole
        ? Literals.bigint(whole)
        : value instanceof Double number
            ? Literals.floating(number)
            : value instanceof Boolean truth
                ? Literals.bool(truth)
                : new Expr.Literal(value, DataType.VARCHAR);
  }

  /** The attribute that a name means, if it does not mean a variable. */
  Optional<String> attribute(Term.Path path) {
    Identifier name = path.written().get(0);
    return path.simple()
        .filter(
            variable ->
                path.seesRow()
                    && ((attributes.containsKey(name.text()) && !yielding.contains(name.text()))
                        || terms.variable(variable.text()).isEmpty()))
        .flatMap(unused -> name.name().match(attributes.keySet()));
  }

  private Expr name(Term.Path path, Identifier variable) {
    Identifier name = path.written().get(0);
    Optional<String> attribute = attribute(path);
    if (attribute.isPresent()) {
      return requireNonNull(attributes.get(attribute.get()));
    } else if (terms.variable(variable.text()).isPresent() || terms.isInCatalog(name)) {
      return single(path, terms.table(path));
    } else if (name.text()
        .toLowerCase(Locale.ROOT)
        .matches("current_(date|timestamp)|localtime(stamp)?")) {
      return context.scalars().call(name.text().toLowerCase(Locale.ROOT));
    } else if (terms.variable(name.text()).isPresent()) {
      throw new LaraException(ErrorKind.UNKNOWN_NAME, "no variable \"" + name.text() + "\" here")
          .withHint("a function sees only what is assigned before it; pass it as an argument");
    }
    throw new LaraException(
            ErrorKind.UNKNOWN_NAME,
            "no "
                + (attributes.isEmpty() ? "" : "attribute or ")
                + "variable \""
                + name.text()
                + "\""
                + Suggestions.didYouMean(
                    name.text(),
                    Names.either(List.copyOf(attributes.keySet()), terms.variableNames())))
        .withHint(
            attributes.isEmpty()
                ? "a text goes in single quotes"
                : "the attributes here are " + String.join(", ", attributes.keySet()));
  }

  private Expr single(Term term, LaraRel table) {
    if (!Leaves.isSingleValue(table)) {
      throw new LaraException(ErrorKind.TYPE_MISMATCH, "a single value is needed here, not a table")
          .withDetail("Table: " + Headings.text(table.shape()))
          .withHint(
              "look one up with A[...], fold with A union[+] E(), or compute on its rows with map or join");
    }
    return context.intermediates().row(Terms.label(term), table).get(0);
  }

  private boolean readsRow(Term term) {
    return given.containsKey(term)
        || (term instanceof Term.Call call && row.isPresent() && isSeeded(call))
        || (term instanceof Term.Path path
            ? attribute(path).isPresent()
            : !(term instanceof TableTerm)
                && (term instanceof Term.Lookup lookup ? lookup.keys() : term.children())
                    .stream().anyMatch(this::readsRow));
  }

  static boolean isSeeded(Term.Call call) {
    return call.isRandom() && !call.arguments().isEmpty();
  }

  private Expr lookup(Term.Lookup lookup) {
    LaraRel table = terms.table(lookup.table());
    Entries.requireEntry(context, table, lookup.keys().size());
    List<Expr> key = new ArrayList<>(bindAll(lookup.keys()));
    if (Leaves.isEmpty(table) || key.stream().noneMatch(Defaults::isOpen)) {
      return Leaves.isEmpty(table)
          ? table.shape().values().get(0).defaultValue()
          : single(lookup, Entries.at(context, table, key));
    }
    Map<String, DataType> types = new HashMap<>();
    for (int i = 0; i < key.size(); i++) {
      String name = table.shape().keyNames().get(i);
      List<Expr> sides =
          context.coercions().comparable(List.of(table.shape().ref(name), key.get(i)), "[...]");
      types.put(name, sides.get(0).type());
      key.set(i, sides.get(1));
    }
    return row.orElseThrow(
            () ->
                new LaraException(
                        ErrorKind.UNSUPPORTED, "an operator cannot look up its operands in a table")
                    .withHint("join with the table instead"))
        .lookup(Ext.retyped(context, table, types), key);
  }

  private Expr choice(Term.Conditional choice) {
    Optional<Expr> subject = Optional.ofNullable(choice.subject()).map(this::bind);
    List<Expr> arguments = new ArrayList<>();
    Map<Integer, LaraException> unknown = new HashMap<>();
    for (Term.Branch branch : choice.branches()) {
      arguments.add(
          subject
              .map(it -> context.scalars().call("=", it, bind(branch.test())))
              .orElseGet(() -> condition(branch.test())));
      addBranch(branch.value(), arguments, unknown);
    }
    addBranch(choice.otherwise(), arguments, unknown);
    Expr all = context.scalars().call("case", arguments);
    unknown.forEach((place, error) -> arguments.set(place, Awaited.failure(error, all.type())));
    return bounded(unknown.isEmpty() ? all : context.scalars().call("case", arguments));
  }

  /** A branch that reads a variable of later rounds is an error only if it is taken. */
  private void addBranch(Term value, List<Expr> arguments, Map<Integer, LaraException> unknown) {
    try {
      arguments.add(bind(value));
    } catch (LaraException e) {
      if (context.intermediates().isRecording() || !terms.awaited().excuses(e)) {
        throw e;
      }
      context.intermediates().noteGuess();
      unknown.put(arguments.size(), e);
      arguments.add(Literals.NULL);
    }
  }

  private Expr call(Term.Call call) {
    Optional<Definitions.Written> written = terms.definitions().function(call.function());
    if (written.isPresent()) {
      context.machine().checkCancelled();
      Step.Define function = written.get().step();
      List<Expr> arguments = new ArrayList<>(bindAll(call.arguments()));
      for (int i = 0; i < Math.min(arguments.size(), function.parameters().size()); i++) {
        if (function.body().reads(function.parameters().get(i).text()) > 1) {
          arguments.set(i, drawnOnce(arguments.get(i)));
        }
      }
      return bounded(written.get().binder(row, arguments).bind(function.body()));
    }
    String name = call.function().toLowerCase(Locale.ROOT);
    if (!context.scalars().has(SYNONYMS.getOrDefault(name, name)) && !name.equals("between")) {
      return foreign(call);
    } else if (Comprehensions.isAggregate(call, terms.definitions()) && !name.equals("concat")) {
      throw misplacedAggregate(call);
    }
    Scalars scalars = context.scalars();
    List<Expr> arguments = bindAll(call.arguments());
    return switch (name) {
      case "/" -> BuiltinOperation.quotient(scalars, arguments.get(0), arguments.get(1));
      case "rand", "random" -> arguments.isEmpty() ? scalars.call(name) : drawn(arguments);
      case "between" ->
          bounded(
              scalars.call(
                  "and",
                  scalars.call(">=", arguments.get(0), arguments.get(1)),
                  scalars.call("<=", arguments.get(0), arguments.get(2))));
      case "round", "trunc", "truncate", "floor", "ceil", "ceiling", "sign" ->
          likeOperand(scalars.call(name, arguments), arguments.get(0).type());
      default -> scalars.call(SYNONYMS.getOrDefault(name, name), arguments);
    };
  }

  /**
   * An argument that is written out at each use of its parameter, with the same random numbers at
   * all of them. In a row, they come from a seed that is drawn once.
   */
  private Expr drawnOnce(Expr argument) {
    return Exprs.rewrite(
        argument,
        part -> {
          if (!Exprs.is(part, ScalarFunction.RANDOM)) {
            return part;
          }
          Expr number = context.intermediates().constant("rand", part);
          return row.isPresent() ? drawn(List.of(number)) : number;
        });
  }

  /**
   * {@code rand(seed)}: a hash of the seed and of the row's keys, so it does not matter where, how
   * often or in which order it is computed.
   */
  private Expr drawn(List<Expr> seed) {
    List<Expr> texts =
        Stream.concat(seed.stream(), row.stream().flatMap(ext -> ext.identity().stream()))
            .map(
                part ->
                    part.type().equals(DataType.TIMESTAMPTZ)
                        ? context.scalars().call("timezone", Literals.text("UTC"), part)
                        : part.type().kind().isFloating()
                            // Negative zero is the same key as zero, but has another text.
                            ? context
                                .scalars()
                                .call(
                                    "case",
                                    context.scalars().call("=", part, Literals.floating(0)),
                                    Literals.floating(0),
                                    part)
                            : part)
            .map(part -> context.coercions().cast(part, DataType.VARCHAR))
            .toList();
    return context.scalars().call("$random", context.scalars().call("array", texts));
  }

  /** SQL rounds through decimals. A program's numbers stay what they were. */
  private static Expr likeOperand(Expr rounded, DataType operand) {
    return operand.equals(DataType.BIGINT) || operand.equals(DataType.DOUBLE)
        ? Exprs.cast(rounded, operand)
        : rounded;
  }

  /** A call of something that SQL has no function for. */
  private Expr foreign(Term.Call call) {
    Optional<JavaFunction> java = JavaFunctions.named(call.function());
    if (java.filter(JavaTableFunction.class::isInstance).isPresent()
        || call.function().equalsIgnoreCase(TableFunctions.TOKENIZE)) {
      throw new LaraException(
              ErrorKind.TYPE_MISMATCH, call.function() + " gives a table, not a single value")
          .withHint("write ext(A; " + call.function() + "(...))");
    } else if (Comprehensions.isAggregate(call, terms.definitions())
        || SqlAggregates.isAmong(call, terms.definitions())) {
      throw misplacedAggregate(call);
    } else if (java.isPresent()) {
      return JavaFunctions.call(context, java.get(), bindAll(call.arguments()));
    }
    Identifier name =
        new Identifier(new Name(call.function(), Name.Spelling.LARA), call.position());
    if (terms.variable(call.function()).isPresent() || terms.isInCatalog(name)) {
      throw References.wrongPlaces(
          terms.table(new Term.Path(List.of(name))).shape(), call.arguments().size(), 0);
    }
    // This fails, with the nearest name.
    return context.scalars().call(call.function());
  }

  private static LaraException misplacedAggregate(Term.Call call) {
    return new LaraException(
            ErrorKind.SYNTAX,
            call.function()
                + "(...) aggregates, so belongs directly among the values of a comprehension")
        .withHint("write { i; v := sum(x) | A(i, j; x) }, or fold with A union[+] E(i)");
  }

  private static Expr bounded(Expr expr) {
    int[] nodes = {0};
    if (Exprs.contains(expr, part -> !(part instanceof Expr.Literal) && ++nodes[0] > MOST_NODES)) {
      throw new LaraException(
              ErrorKind.LIMIT_EXCEEDED,
              "this expression has more than " + MOST_NODES + " parts once it is written out")
          .withHint("compute a part of it in a map of its own");
    }
    return expr;
  }
}
