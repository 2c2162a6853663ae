package dev.lara.language.bind;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Shape;
import dev.lara.algebra.scalar.Literals;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.program.Step;
import dev.lara.language.program.Term;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.function.Supplier;

/**
 * Runs one loop. Its body is bound once, into an {@link Instruction.Loop}. A round is bound by
 * itself if it changes a heading, as a first round may, and so is every round of a body that has an
 * output. A dry run goes through the body once, knowing nothing of the scalars that change.
 */
final class Loops {
  /** Headings that have not settled after this many rounds are not expected to. */
  private static final int MOST_ATTEMPTS = 3;

  private final Context context;
  private final Intermediates intermediates;
  private final Map<String, LaraRel> variables;
  private final Awaited awaited;
  private final Terms terms;
  private final Step.Loop loop;
  private final String title;
  private final Set<String> carried;
  private final Set<String> results;
  private final Runnable body;
  private final Runnable sweep;
  private final LoopRecording recording;
  private int attempts;

  /** With {@code sweep}, it drops what a round has superseded. */
  Loops(
      Context context,
      Uses uses,
      Map<String, LaraRel> variables,
      Terms terms,
      Step.Loop loop,
      Runnable body,
      Runnable sweep) {
    this.context = context;
    this.intermediates = context.intermediates();
    this.variables = variables;
    this.awaited = terms.awaited();
    this.terms = terms;
    this.loop = loop;
    this.title =
        loop.position().line() > 0
            ? "loop at line " + loop.position().line()
            : "loop of a function";
    this.carried = uses.carriedBy(loop);
    this.results = uses.resultsOf(loop);
    this.body = body;
    this.sweep = sweep;
    this.recording = new LoopRecording(context, variables);
  }

  void run() {
    if (loop instanceof Step.For counted) {
      Expr from = bound(counted.from());
      Expr to = bound(counted.to());
      inLoop(() -> count(counted.counter().text(), from, to));
    } else {
      inLoop(() -> repeat(((Step.DoWhile) loop).condition()));
    }
  }

  private void inLoop(Runnable rounds) {
    if (!intermediates.isMuted()) {
      context.machine().noteLoop(title, 0, 0);
    }
    intermediates.recorder().inLoop(title, () -> awaited.within(carried, rounds));
  }

  /** A literal, unless only a run, or a round of an outer loop, will know the value. */
  private Expr bound(Term term) {
    return term.position()
        .around(
            () -> {
              Expr value = terms.constant(term);
              return intermediates.isRecording()
                      && intermediates.recorder().varies(value)
                      && value.type().equals(DataType.BIGINT)
                  ? intermediates.constant("bound", value)
                  : Values.whole(context, "the bound of a loop", value)
                      .<Expr>map(Literals::bigint)
                      .orElse(value);
            });
  }

  private void count(String counter, Expr from, Expr to) {
    Optional<Long> first = Literals.valueOf(from).map(Long.class::cast);
    Optional<Long> last = Literals.valueOf(to).map(Long.class::cast);
    if (first.isPresent() && last.isPresent() && first.get() > last.get()) {
      return;
    } else if (intermediates.isRecording()) {
      Runnable rounds = () -> recording.count(title, carried, counter, from, to, body);
      if (first.isPresent() && last.isPresent()) {
        rounds.run();
      } else {
        recording.choose(context.scalars().call("<=", from, to), results, rounds, () -> {});
      }
      return;
    }
    carry();
    if (intermediates.isPretending()) {
      setCounter(counter, Optional.empty());
      try {
        awaited.untilAssigned(() -> dryRun(body));
      } catch (LaraException e) {
        // A loop that may have no round guards its body as an if does.
        if ((first.isPresent() && last.isPresent()) || !awaited.excusesOuter(e)) {
          throw e;
        }
      }
      return;
    }
    for (long step = first.orElseThrow(); ; step++) {
      Expr.Literal value = Literals.bigint(step);
      if (runsRecorded(() -> recording.count(title, carried, counter, value, to, body))) {
        return;
      }
      setCounter(counter, Optional.of(value));
      roundByItself();
      sweep.run();
      if (step == last.orElseThrow()) {
        return;
      }
    }
  }

  private void setCounter(String counter, Optional<Expr.Literal> value) {
    variables.put(
        counter,
        context.scalarTable(counter, intermediates.scalar(counter, DataType.BIGINT, value)));
  }

  private void repeat(Term condition) {
    Supplier<Expr> test =
        () -> new RowBinder(terms, Optional.empty(), Map.of()).condition(condition);
    LongConsumer record =
        done ->
            recording.loop(
                title,
                carried,
                () -> {
                  body.run();
                  return new Instruction.While(test.get(), done);
                });
    if (intermediates.isRecording()) {
      record.accept(0);
      return;
    }
    carry();
    if (intermediates.isPretending()) {
      awaited.untilAssigned(
          () ->
              dryRun(
                  () -> {
                    body.run();
                    intermediates.known(test.get());
                  }));
      return;
    }
    for (long done = 0; ; done++) {
      long before = done;
      if (runsRecorded(() -> record.accept(before))) {
        return;
      }
      roundByItself();
      if (!intermediates.known(test.get()).equals(Exprs.TRUE)) {
        return;
      }
      checkMayGoOn(context, done + 1);
      sweep.run();
    }
  }

  static void checkMayGoOn(Context context, long done) {
    if (done >= context.maxIterations()) {
      throw new LaraException(
              ErrorKind.LIMIT_EXCEEDED, "the loop has not ended after " + done + " iterations")
          .withHint("check its condition, or SET max_iterations higher");
    }
  }

  private void roundByItself() {
    context.machine().checkCancelled();
    body.run();
    context.machine().noteLoop(title, 1, 1);
  }

  /**
   * Binds the rounds that are left all at once, and runs them. If it cannot, nothing has changed.
   */
  private boolean runsRecorded(Runnable binding) {
    if (attempts++ >= MOST_ATTEMPTS || !context.machine().bindsLoopsOnce()) {
      attempts = MOST_ATTEMPTS;
      return false;
    }
    Map<String, LaraRel> before = new LinkedHashMap<>(variables);
    List<Instruction> steps;
    try {
      steps = intermediates.recorder().record(binding);
    } catch (Rebind | LaraException e) {
      // An error may lie in a branch that no round takes. If not, the round will meet it again.
      context.machine().checkCancelled();
      recording.restore(before);
      attempts =
          e instanceof LaraException error && !awaited.excuses(error) ? MOST_ATTEMPTS : attempts;
      return false;
    }
    try {
      new Replay(context).run(steps);
      return true;
    } catch (Rebind e) {
      attempts = MOST_ATTEMPTS;
      recording.restore(before);
      return false;
    }
  }

  /** Puts what is carried into slots, as later iterations find it, so that one plan serves all. */
  private void carry() {
    for (String name : Names.common(List.copyOf(carried), variables.keySet())) {
      LaraRel table = context.resident(name, requireNonNull(variables.get(name)));
      variables.put(
          name,
          Leaves.constants(table)
              .map(
                  row ->
                      Leaves.ofConstants(
                          table,
                          row.stream()
                              .map(
                                  value ->
                                      intermediates.scalar(
                                          name,
                                          value.type(),
                                          intermediates.isPretending()
                                              ? Optional.empty()
                                              : intermediates.valueOf(value)))
                              .toList()))
              .orElse(table));
    }
  }

  /**
   * What the body changed, further iterations may change again: after it, the dry run only guesses.
   */
  private void dryRun(Runnable iteration) {
    intermediates.notePretence();
    Map<String, LaraRel> before = new HashMap<>(variables);
    iteration.run();
    variables.replaceAll(
        (name, table) -> {
          LaraRel old = before.get(name);
          if (table.equals(old)) {
            return table;
          } else if (old != null
              && !(old.shape().names().equals(table.shape().names())
                  && old.shape().types().equals(table.shape().types()))) {
            intermediates.noteGuess();
          }
          List<Shape.Value> values =
              table.shape().values().stream()
                  .map(
                      value ->
                          old == null || old.shape().values().contains(value)
                              ? value
                              : new Shape.Value(
                                  value.name(),
                                  intermediates.scalar(
                                      "default of " + name, value.type(), Optional.empty())))
                  .toList();
          Shape shape = new Shape(table.shape().keys(), values, false);
          if (Leaves.constants(table).isPresent()) {
            return Leaves.ofConstants(
                shape,
                values.stream()
                    .map(value -> intermediates.scalar(name, value.type(), Optional.empty()))
                    .toList());
          }
          return shape.equals(table.shape()) ? table : LaraExt.as(table, shape);
        });
  }
}
