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
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/**
 * Runs one loop. A dry run goes through its body once, knowing nothing of the scalars that change.
 *
 * @param carried the variables that one iteration hands to the next
 * @param sweep drops what an iteration has superseded
 */
record Loops(
    Context context,
    Set<String> carried,
    Map<String, LaraRel> variables,
    Terms terms,
    Runnable body,
    Runnable sweep) {
  void run(Step.Loop loop) {
    if (loop instanceof Step.For counted) {
      count(counted);
    } else {
      repeat((Step.DoWhile) loop);
    }
  }

  private void count(Step.For loop) {
    String counter = loop.counter().text();
    Optional<Long> from = bound(loop.from());
    Optional<Long> to = bound(loop.to());
    if (from.isPresent() && to.isPresent() && from.get() > to.get()) {
      return;
    }
    carry();
    if (context.intermediates().isPretending()) {
      variables.put(
          counter,
          context.scalarTable(
              counter, context.intermediates().scalar(counter, DataType.BIGINT, Optional.empty())));
      dryRun(body);
      return;
    }
    LongStream.rangeClosed(from.orElseThrow(), to.orElseThrow())
        .forEach(
            step -> {
              context.machine().checkCancelled();
              variables.put(
                  counter,
                  context.scalarTable(
                      counter,
                      context
                          .intermediates()
                          .scalar(counter, DataType.BIGINT, Optional.of(Literals.bigint(step)))));
              body.run();
              sweep.run();
            });
  }

  private Optional<Long> bound(Term term) {
    return term.position()
        .around(() -> Values.whole(context, "the bound of a loop", terms.constant(term)));
  }

  private void repeat(Step.DoWhile loop) {
    carry();
    Supplier<Expr> iteration =
        () -> {
          body.run();
          return context
              .intermediates()
              .known(new RowBinder(terms, Optional.empty(), Map.of()).condition(loop.condition()));
        };
    if (context.intermediates().isPretending()) {
      dryRun(() -> Objects.requireNonNull(iteration.get()));
      return;
    }
    for (long done = 1; iteration.get().equals(Exprs.TRUE); done++) {
      if (done >= context.maxIterations()) {
        throw new LaraException(
                ErrorKind.LIMIT_EXCEEDED, "the loop has not ended after " + done + " iterations")
            .withHint("check its condition, or SET max_iterations higher");
      }
      context.machine().checkCancelled();
      sweep.run();
    }
  }

  /** Puts what is carried into slots, as later iterations find it, so that one plan serves all. */
  private void carry() {
    for (String name : Names.common(List.copyOf(carried), variables.keySet())) {
      LaraRel table = context.resident(name, requireNonNull(variables.get(name)));
      Intermediates intermediates = context.intermediates();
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
    Intermediates intermediates = context.intermediates();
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
