package dev.lara.language.bind;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraTable;
import dev.lara.algebra.Shape;
import dev.lara.algebra.Supports;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import dev.lara.sql.BoundQuery;
import dev.lara.sql.rewrite.Normalizer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The tables and scalars that a run has computed. Plans read them by number, as Inputs and
 * Parameters, so that a loop's queries differ from one iteration to the next in nothing else.
 */
final class Intermediates {
  /** Scalars are small, so they are swept only once this many have been made. */
  private static final int IDLE_SCALARS = 64;

  private final Machine machine;
  private final Coercions coercions;
  private final Recorder recorder = new Recorder();
  private final Set<String> rulesSinceStage = new LinkedHashSet<>();
  private final Map<Integer, Machine.Held> tables = new HashMap<>();
  private final Map<Integer, Optional<Expr.Literal>> scalars = new HashMap<>();
  private Supplier<Set<Integer>> repeating = Set::of;
  private int next;
  private int sweptAt;
  private boolean heldSinceSweep;
  private boolean guessed;
  private boolean muted;
  private boolean pretended;

  /** The first slots are the statement's parameters, of which a dry run may have no values. */
  Intermediates(
      Machine machine,
      Coercions coercions,
      int parameters,
      List<Expr.Literal> values,
      Instant now) {
    this.machine = machine;
    this.coercions = coercions;
    scalars.put(Scalars.NOW.index(), Optional.of(new Expr.Literal(now, DataType.TIMESTAMPTZ)));
    for (; next < parameters; next++) {
      scalars.put(next, next < values.size() ? Optional.of(values.get(next)) : Optional.empty());
    }
  }

  /** A parameter of the statement. It is untyped while it has no value. */
  Expr parameter(int index) {
    Optional<Expr.Literal> value = requireNonNull(scalars.get(index));
    return value.filter(Literals::isNull).isPresent()
        ? value.get()
        : new Expr.Parameter(
            index, value.map(Expr::type).orElse(DataType.VARCHAR), "?" + (index + 1));
  }

  /** Runs a loop, in whose steps the given tables do not change. */
  void repeating(Supplier<Stream<LaraRel>> tables, Runnable steps) {
    Supplier<Set<Integer>> outer = repeating;
    repeating =
        () -> tables.get().flatMap(table -> Reads.of(table).stream()).collect(Collectors.toSet());
    try {
      steps.run();
    } finally {
      repeating = outer;
    }
  }

  Recorder recorder() {
    return recorder;
  }

  /** Whether steps are written down, to be run in each round of a loop. */
  boolean isRecording() {
    return recorder.isRecording() && !muted;
  }

  boolean isMuted() {
    return muted;
  }

  /** Whether a dry run has gone on with headings that a run might not have. */
  boolean hasGuessed() {
    return guessed;
  }

  void noteGuess() {
    guessed |= !muted;
  }

  /** Whether nothing is being computed. */
  boolean isPretending() {
    return muted || machine.isDryRun();
  }

  /** Whether a dry run has left out something that a run must do. */
  boolean hasPretended() {
    return pretended;
  }

  void notePretence() {
    pretended |= !muted;
  }

  /** Binds something for its checks or its shape alone. The machine gets no query. */
  <T> T muted(Supplier<T> binding) {
    boolean before = muted;
    muted = true;
    try {
      return binding.get();
    } finally {
      muted = before;
    }
  }

  /** A scalar that is not NULL, under a name. */
  Expr scalar(String name, DataType type, Optional<Expr.Literal> value) {
    if (value.isEmpty()) {
      notePretence();
    }
    scalars.put(next, value);
    return new Expr.Parameter(next++, type, name);
  }

  /** A slot for a scalar that a recorded step will compute. */
  Expr.Parameter openScalar(String name, DataType type) {
    recorder.noteOpen(next);
    scalars.put(next, Optional.empty());
    return new Expr.Parameter(next++, type, name);
  }

  /** A slot for a table that a recorded step will compute. */
  Plan.Input openTable(List<DataType> types) {
    tables.put(next, () -> {});
    return new Plan.Input(next++, types);
  }

  void setScalar(int slot, Expr.Literal value) {
    scalars.put(slot, Optional.of(value));
  }

  Machine.Held table(int slot) {
    return requireNonNull(tables.get(slot));
  }

  /** Puts tables into slots, and drops those that no slot holds any more. */
  void setTables(Map<Integer, Machine.Held> replacements) {
    List<Machine.Held> replaced = replacements.keySet().stream().map(this::table).toList();
    tables.putAll(replacements);
    drop(replaced);
  }

  private void drop(List<Machine.Held> former) {
    heldSinceSweep = true;
    former.stream()
        .distinct()
        .filter(table -> !tables.containsValue(table))
        .forEach(Machine.Held::close);
  }

  /** A recorded stage, over what its slots hold now. */
  Stage current(Stage stage) {
    return stage.with(
        only(stage.tables().keySet(), tables), only(stage.scalars().keySet(), scalars));
  }

  /** Computes an expression without columns: to a literal if it always has that value. */
  Expr constant(String name, Expr expr) {
    if (Literals.isConstant(expr)) {
      return expr;
    } else if (isRecording() && recorder.varies(expr)) {
      Expr.Parameter slot = openScalar(name, expr.type());
      recorder.add(new Instruction.Assign(Map.of(), Map.of(slot.index(), expr)));
      return slot;
    }
    Optional<Expr.Literal> value = muted ? Optional.empty() : valueOf(expr);
    boolean varies =
        Exprs.contains(
            expr, part -> part instanceof Expr.Parameter || Exprs.is(part, ScalarFunction.RANDOM));
    return value
        .filter(it -> !varies || it.value() == null)
        .<Expr>map(it -> it)
        .orElseGet(() -> scalar(name, expr.type(), value));
  }

  /** An expression without columns as a literal, or itself if a dry run cannot know its value. */
  Expr known(Expr expr) {
    return valueOf(expr).<Expr>map(it -> it).orElse(expr);
  }

  Optional<Expr.Literal> valueOf(Expr expr) {
    Expr filled = filled(expr);
    if (filled instanceof Expr.Literal literal) {
      return Optional.of(literal);
    } else if (recorder.varies(filled)) {
      return Optional.of(assumed(filled));
    }
    return isUnknown(filled)
        ? Optional.empty()
        : Optional.of(new Expr.Literal(machine.compile(filled).apply(), expr.type()));
  }

  /**
   * Binding needs a value that each round computes anew, such as the default {@code 0 / total}.
   * Most are the same whatever their scalars are, so it goes on with a sample, and each round
   * checks that.
   */
  private Expr.Literal assumed(Expr expr) {
    if (Exprs.contains(expr, part -> Exprs.is(part, ScalarFunction.RANDOM))) {
      throw new Rebind();
    }
    Expr sample =
        Exprs.rewrite(
            expr,
            part ->
                !recorder.isOpen(part)
                    ? part
                    : part.type().kind().isNumeric()
                        ? coercions.cast(Literals.bigint(1), part.type())
                        : Values.zero(part.type()));
    Expr.Literal value = valueOf(sample).orElseThrow(Rebind::new);
    if (!muted) {
      recorder.add(new Instruction.Expect(expr, value));
    }
    return value;
  }

  /** The expression with the values of its scalars, as far as they are known. */
  Expr filled(Expr expr) {
    return Exprs.rewrite(
        expr,
        part ->
            part instanceof Expr.Parameter slot
                ? requireNonNull(scalars.get(slot.index()))
                    .map(value -> coercions.cast(value, part.type()))
                    .orElse(part)
                : part);
  }

  boolean isUnknown(Expr expr) {
    return Exprs.contains(
        filled(expr), part -> part instanceof Expr.Parameter && !recorder.isOpen(part));
  }

  /** Computes a table, and gives a leaf that reads it. */
  LaraRel hold(String name, LaraRel table) {
    Shape shape = table.shape();
    if (shape.keys().isEmpty()) {
      return Leaves.ofConstants(table, row(name, table));
    }
    Stage whole = stage(name, table);
    Optional<Update> update =
        whole.loop().flatMap(loop -> Update.of(table, slot -> !whole.repeating().contains(slot)));
    return new LaraTable(name, hold(update.map(whole::with).orElse(whole)), shape);
  }

  /** Computes rows that are not yet known to be a table. */
  Plan hold(String name, Plan rows) {
    return hold(stage(name, rows));
  }

  private Plan hold(Stage stage) {
    if (isRecording()) {
      Plan.Input slot = openTable(stage.header().types());
      recorder.add(new Instruction.Hold(slot.id(), stage));
      return slot;
    }
    notePretence();
    heldSinceSweep = true;
    tables.put(next, muted ? () -> {} : machine.hold(stage));
    return new Plan.Input(next++, stage.header().types());
  }

  /** The values of a table without keys. */
  List<Expr> row(String name, LaraRel table) {
    return Leaves.constants(table).orElseGet(() -> computedRow(name, table));
  }

  private List<Expr> computedRow(String name, LaraRel table) {
    Stage stage = stage(name, table);
    Optional<List<@Nullable Object>> row =
        isRecording() ? Optional.empty() : fetch(stage).map(rows -> rows.get(0));
    List<Shape.Value> values = table.shape().values();
    List<Integer> slots = IntStream.range(next, next + values.size()).boxed().toList();
    List<Expr> cells = new ArrayList<>();
    for (Shape.Value value : values) {
      String label = values.size() == 1 ? name : name + "." + value.name();
      cells.add(
          isRecording()
              ? openScalar(label, value.type())
              : scalar(
                  label,
                  value.type(),
                  row.map(it -> new Expr.Literal(it.get(cells.size()), value.type()))));
    }
    if (isRecording()) {
      recorder.add(new Instruction.Fetch(slots, stage));
    }
    return cells;
  }

  /** The first row of a plan, if there is one and this is no dry run. */
  Optional<List<@Nullable Object>> first(String purpose, Plan plan) {
    if (isRecording()) {
      recorder.add(new Instruction.ExpectNone(stage(purpose, plan)));
      return Optional.empty();
    }
    return fetch(stage(purpose, plan)).flatMap(rows -> rows.stream().findFirst());
  }

  private Optional<List<List<@Nullable Object>>> fetch(Stage stage) {
    notePretence();
    return muted ? Optional.empty() : machine.fetch(stage);
  }

  /** The query for the support of a table. */
  Stage stage(String purpose, LaraRel table) {
    Shape shape = table.shape();
    Map<String, Object> defaults = new LinkedHashMap<>();
    shape
        .values()
        .forEach(
            value ->
                Literals.valueOf(value.defaultValue())
                    .ifPresent(known -> defaults.put(value.name(), known)));
    List<Column> columns =
        shape.names().stream()
            .map(name -> new Column(name, shape.ref(name).type(), false))
            .toList();
    return stage(
        purpose + " " + Headings.text(shape),
        Supports.of(table),
        new Header(columns, shape.keyNames(), defaults));
  }

  Stage stage(String purpose, Plan plan) {

    return stage(
        purpose,
        new BoundQuery(
            plan, IntStream.range(0, plan.types().size()).mapToObj(i -> "c" + i).toList()));
  }

  Stage stage(String purpose, BoundQuery query) {
    return stage(purpose, toAlgebra(query.plan()), query.header());
  }

  /** Takes rows that SQL describes into the algebra. */
  LaraRel toAlgebra(Plan plan) {
    RuleLog log = machine.newRuleLog();
    LaraRel bag = Normalizer.toAlgebra(machine.sized(plan), log);
    rulesSinceStage.addAll(muted ? List.of() : log.fired());
    return bag;
  }

  private Stage stage(String purpose, LaraRel expression, Header header) {
    List<String> rules = List.copyOf(rulesSinceStage);
    rulesSinceStage.clear();
    Set<Integer> read = Reads.of(expression.plan());
    Set<Integer> unchanging = new TreeSet<>(read);
    unchanging.retainAll(repeating.get());
    return new Stage(
        purpose,
        expression,
        rules,
        header,
        only(read, tables),
        unchanging,
        only(read, scalars),
        recorder.place().loop(),
        Optional.empty());
  }

  private static <T> Map<Integer, T> only(Set<Integer> numbers, Map<Integer, T> slots) {
    Map<Integer, T> some = new LinkedHashMap<>();
    numbers.stream()
        .filter(slots::containsKey)
        .forEach(number -> some.put(number, slots.get(number)));
    return some;
  }

  /** The number that the next slot will get. */
  int mark() {
    return next;
  }

  boolean isWorthSweeping() {
    return !isPretending() && !isRecording() && (heldSinceSweep || next - sweptAt > IDLE_SCALARS);
  }

  /** Drops the slots made since a mark that are no longer needed. */
  void sweep(int mark, IntPredicate needed) {
    sweptAt = next;
    Predicate<Integer> idle = number -> number >= mark && !needed.test(number);
    scalars.keySet().removeIf(idle);
    drop(tables.keySet().stream().filter(idle).toList().stream().map(tables::remove).toList());
    heldSinceSweep = false;
  }
}
