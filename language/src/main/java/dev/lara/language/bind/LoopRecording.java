package dev.lara.language.bind;

import dev.lara.algebra.LaraRel;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Binds loops and {@code if} blocks once, for all the rounds that will pass through them. Whatever
 * makes that impossible is a {@link Rebind}.
 */
record LoopRecording(Context context, Map<String, LaraRel> variables) {
  private Recorder recorder() {
    return context.intermediates().recorder();
  }

  /** Records {@code for}, which must have a round. */
  void count(String name, Set<String> carried, String counter, Expr from, Expr to, Runnable body) {
    Expr.Parameter step = context.intermediates().openScalar(counter, DataType.BIGINT);
    loop(
        name,
        carried,
        () -> {
          variables.put(counter, context.scalarTable(counter, step));
          body.run();
          return new Instruction.Counted(step.index(), from, to);
        });
  }

  /** Records a loop, given what binds one round and then says when the loop ends. */
  void loop(String name, Set<String> carried, Supplier<Instruction.Extent> round) {
    Junction start = new Junction(context, carried, variables);
    recorder().add(start.enter(variables));
    variables.putAll(start.variables());
    List<Instruction.Extent> extent = new ArrayList<>();
    List<Instruction.Assign> carry = new ArrayList<>();
    List<Instruction> body =
        recorder()
            .record(
                () -> {
                  extent.add(round.get());
                  carry.add(start.enter(variables));
                });
    if (Names.common(List.copyOf(carried), variables.keySet()).size() > start.variables().size()) {
      // The second round would see a variable that the first does not.
      throw new Rebind();
    }
    recorder().add(new Instruction.Loop(name, extent.get(0), body, carry.get(0)));
    context.machine().noteLoop(name, 0, 1);
  }

  /**
   * Records a choice.
   *
   * @param live the variables that either path may assign, and that are read afterwards
   */
  void choose(Expr condition, Set<String> live, Runnable then, Runnable otherwise) {
    Map<String, LaraRel> before = new LinkedHashMap<>(variables);
    List<Junction> end = new ArrayList<>();
    List<Instruction> first =
        recorder()
            .record(
                () -> {
                  then.run();
                  end.add(new Junction(context, live, variables));
                  recorder().add(end.get(0).enter(variables));
                });
    restore(before);
    List<Instruction> second =
        recorder()
            .record(
                () -> {
                  otherwise.run();
                  recorder().add(end.get(0).enter(variables));
                });
    if (Names.common(List.copyOf(live), variables.keySet()).size()
        > end.get(0).variables().size()) {
      throw new Rebind();
    }
    restore(before);
    variables.putAll(end.get(0).variables());
    recorder().add(new Instruction.If(condition, first, second));
  }

  void restore(Map<String, LaraRel> before) {
    variables.clear();
    variables.putAll(before);
  }
}
