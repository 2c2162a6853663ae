package dev.lara.language.bind;

import dev.lara.error.Position;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Knows where in the loops of a program binding has got to. While a loop's body is bound for all
 * its rounds, nothing in it is computed: each step is written down as an {@link Instruction}.
 */
final class Recorder {
  /**
   * Where a step belongs.
   *
   * @param loop the name of the innermost loop around it
   * @param tape where it is written down, unless it is to be done at once
   */
  record Place(Optional<String> loop, Optional<List<Instruction>> tape) {}

  /** The slots that have no value until the recorded steps run. */
  private final Set<Integer> open = new HashSet<>();

  private Place place = new Place(Optional.empty(), Optional.empty());
  private Position position = Position.START;

  Place place() {
    return place;
  }

  boolean isRecording() {
    return place.tape.isPresent();
  }

  /** Notes a slot that a recorded step will set. */
  void noteOpen(int slot) {
    open.add(slot);
  }

  boolean isOpen(Expr part) {
    return part instanceof Expr.Parameter slot && open.contains(slot.index());
  }

  /** Whether an expression has no one value for the rounds that are being recorded. */
  boolean varies(Expr expr) {
    return isRecording()
        && Exprs.contains(expr, part -> isOpen(part) || Exprs.is(part, ScalarFunction.RANDOM));
  }

  void add(Instruction step) {
    place.tape.orElseThrow().add(new Instruction.At(position, step));
  }

  /** Binds what stands at a position, at which an error of its recorded steps will point. */
  <T> T at(Position where, Supplier<T> binding) {
    Position before = position;
    position = where;
    try {
      return where.around(binding);
    } finally {
      position = before;
    }
  }

  void inLoop(String name, Runnable rounds) {
    within(new Place(Optional.of(name), place.tape), rounds);
  }

  /** The steps that some binding asks for. */
  List<Instruction> record(Runnable binding) {
    List<Instruction> tape = new ArrayList<>();
    boolean outermost = !isRecording();
    try {
      within(new Place(place.loop, Optional.of(tape)), binding);
    } finally {
      if (outermost) {
        open.clear();
      }
    }
    return tape;
  }

  /** Binds a term whose steps belong before a loop. */
  <T> T hoist(Place beforeLoop, Supplier<T> binding) {
    List<Instruction> steps = new ArrayList<>();
    List<T> result = new ArrayList<>();
    within(
        new Place(beforeLoop.loop, beforeLoop.tape.map(tape -> steps)),
        () -> result.add(binding.get()));
    beforeLoop.tape.ifPresent(tape -> tape.add(new Instruction.Hoisted(steps)));
    return result.get(0);
  }

  private void within(Place inner, Runnable work) {
    Place outer = place;
    place = inner;
    try {
      work.run();
    } finally {
      place = outer;
    }
  }
}
