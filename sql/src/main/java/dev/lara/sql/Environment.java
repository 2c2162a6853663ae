package dev.lara.sql;

import dev.lara.adapter.Table;
import dev.lara.algebra.scalar.Folding;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.catalog.Namespace;
import dev.lara.catalog.Relation;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.sql.system.SystemCatalog;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;

/** What all the texts of one statement share while they are bound: its views and programs too. */
public final class Environment {
  /** What a query needs computed before it can run. */
  public interface Evaluator {
    /** Computes a named query now, and gives one that reads its rows. */
    BoundQuery hold(String name, BoundQuery query);

    /** False if the other two methods end the binding, so that it starts again where they work. */
    default boolean hasStages() {
      return true;
    }

    /**
     * Gives the one output of a program that stands for a table, with positions in errors relative
     * to its text.
     *
     * @param text {@code LARA { ... }}
     * @param firstParameter the index in the statement of the program's first {@code ?}
     */
    BoundQuery program(String text, Namespace namespace, int firstParameter);
  }

  private final Scalars scalars;
  private final List<Expr.Literal> parameters;
  private final Evaluator evaluator;
  private final Sharing sharing;
  private final SecurityBarrier barrier;
  private final Set<Table> tables = new LinkedHashSet<>();
  private final Deque<String> openViews = new ArrayDeque<>();
  private final Set<Expr.Parameter> inlined = new LinkedHashSet<>();
  private OwnDigits digits = new OwnDigits();
  private ProgramResults programs = new ProgramResults();
  private boolean reusable = true;
  private int scopes;
  private List<Expr> lent = List.of();
  private Function<Expr, Optional<Expr.Literal>> lentValues = scalar -> Optional.empty();

  public Environment(
      Scalars scalars, List<Expr.Literal> parameters, Evaluator evaluator, Sharing sharing) {
    this.scalars = scalars;
    this.parameters = parameters;
    this.evaluator = evaluator;
    this.sharing = sharing;
    this.barrier = new SecurityBarrier(evaluator);
  }

  SecurityBarrier barrier() {
    return barrier;
  }

  public Scalars scalars() {
    return scalars;
  }

  /** A parameter, with the type of its present value. It is untyped while it has none. */
  public Expr parameter(int index) {
    if (index < lent.size()) {
      return lent.get(index);
    }
    return new Expr.Parameter(
        index, index < parameters.size() ? parameters.get(index).type() : DataType.VARCHAR);
  }

  /**
   * Binds a query inside a program, in which each {@code ?} stands for one of the program's
   * scalars.
   *
   * @param values gives the value of one, unless a dry run does not know it
   */
  public <T> T withScalars(
      List<Expr> scalars, Function<Expr, Optional<Expr.Literal>> values, Supplier<T> binding) {
    List<Expr> outer = lent;
    Function<Expr, Optional<Expr.Literal>> outerValues = lentValues;
    lent = scalars;
    lentValues = values;
    try {
      return binding.get();
    } finally {
      lent = outer;
      lentValues = outerValues;
    }
  }

  /** The value of a parameter on which the shape of the plan depends. */
  public Expr.Literal parameterValue(int index) {
    reusable = false;
    return lent.stream()
        .filter(scalar -> scalar instanceof Expr.Parameter slot && slot.index() == index)
        .findFirst()
        .flatMap(lentValues)
        .orElse(index < parameters.size() ? parameters.get(index) : Literals.NULL);
  }

  /** Notes the type of a parameter whose value has taken its place in the plan. */
  void inlines(Expr.Parameter parameter) {
    inlined.add(parameter);
  }

  /** The parameters that the plan does not show, in the types that their places gave them. */
  public List<Expr.Parameter> inlined() {
    return List.copyOf(inlined);
  }

  /** An expression with values in place of its parameters. */
  Expr withParameterValues(Expr expr) {
    return Exprs.rewrite(
        expr,
        part -> {
          if (part instanceof Expr.Parameter parameter && parameter.index() >= 0) {
            inlines(parameter);
            return scalars.coercions().cast(parameterValue(parameter.index()), part.type());
          }
          return Folding.fold(part);
        });
  }

  /** A query without named types, made ready to run if it reads the system catalog. */
  BoundQuery complete(BoundQuery query) {
    return new BoundQuery(
        SystemCatalog.complete(query.plan(), this::withParameterValues),
        query.names(),
        query.shown());
  }

  /** Whether the plan serves other values of the same types. */
  public boolean isReusable() {
    return reusable;
  }

  /** Notes that the plan rests on a table's present description. */
  public void uses(Table table) {
    tables.add(table);
  }

  public List<Table> tables() {
    return List.copyOf(tables);
  }

  /** A scope number for a subquery, unique in the statement. */
  public int newScope() {
    return scopes++;
  }

  BoundQuery program(String text, Namespace namespace, int firstParameter) {
    return programs.next(() -> evaluator.program(text, namespace, firstParameter));
  }

  /**
   * Binds one query. One that a program runs in the meantime leaves alone what is known of this
   * one.
   */
  BoundQuery withinQuery(Supplier<BoundQuery> binding) {
    OwnDigits outerDigits = digits;
    ProgramResults outerPrograms = programs;
    digits = new OwnDigits();
    programs = new ProgramResults();
    try {
      return binding.get();
    } finally {
      digits = outerDigits;
      programs = outerPrograms;
    }
  }

  ProgramResults programs() {
    return programs;
  }

  BoundQuery hold(String name, BoundQuery query) {
    return evaluator.hold(name, complete(query));
  }

  OwnDigits digits() {
    return digits;
  }

  public Sharing sharing() {
    return sharing;
  }

  /** Binds the text of a view, refusing one that reads itself. */
  public <T> T withinView(Relation.View view, Supplier<T> binding) {
    if (openViews.contains(view.name())) {
      throw new LaraException(ErrorKind.BAD_CATALOG, "view \"" + view.name() + "\" reads itself");
    }
    openViews.push(view.name());
    try {
      return binding.get();
    } catch (LaraException e) {
      LaraException named =
          new LaraException(
              e.kind(), "in view \"" + view.name() + "\": " + e.reason(), e.getCause());
      String place = e.position().map(position -> " (" + position + " of the view)").orElse("");
      // The place is one in the view's text, which the statement's own must not be mistaken for.
      List<String> rest = e.withSource(view.text().strip()).getMessage().lines().skip(1).toList();
      throw rest.isEmpty()
          ? named
          : named.withDetail("In " + view.name() + place + ":\n" + String.join("\n", rest));
    } finally {
      openViews.pop();
    }
  }
}
