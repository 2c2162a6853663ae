package dev.lara.language.bind;

import dev.lara.algebra.scalar.Literals;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Runs a loop whose body has been bound. The tables that the loop started from stay as they were,
 * so if an assumption of the binding fails, the loop can start again.
 */
record Replay(Context context) {
  private Intermediates slots() {
    return context.intermediates();
  }

  void run(List<Instruction> steps) {
    for (Instruction step : steps) {
      run(step);
    }
  }

  private void run(Instruction step) {
    Machine machine = context.machine();
    if (step instanceof Instruction.At at) {
      at.position()
          .around(
              () -> {
                run(at.step());
                return at;
              });
    } else if (step instanceof Instruction.Hold hold) {
      slots().setTables(Map.of(hold.slot(), machine.hold(slots().current(hold.stage()))));
    } else if (step instanceof Instruction.Fetch fetch) {
      List<@Nullable Object> row =
          machine.fetch(slots().current(fetch.stage())).orElseThrow().get(0);
      List<DataType> types = fetch.stage().header().types();
      for (int i = 0; i < types.size(); i++) {
        slots().setScalar(fetch.slots().get(i), new Expr.Literal(row.get(i), types.get(i)));
      }
    } else if (step instanceof Instruction.Assign assign) {
      assign(assign);
    } else if (step instanceof Instruction.If choice) {
      run(holds(choice.condition()) ? choice.then() : choice.otherwise());
    } else if (step instanceof Instruction.Loop loop) {
      loop(loop);
    } else {
      speculate(step);
    }
  }

  /** A value that is an error here may be none, or another, when each round is bound by itself. */
  private void speculate(Instruction step) {
    try {
      if (step instanceof Instruction.Hoisted hoisted) {
        run(hoisted.steps());
      } else if (step instanceof Instruction.Expect expect
          ? !Values.same(valueOf(expect.value()), expect.expected())
          : !context
              .machine()
              .fetch(slots().current(((Instruction.ExpectNone) step).stage()))
              .orElseThrow()
              .isEmpty()) {
        throw new Rebind();
      }
    } catch (LaraException e) {
      throw e.kind() == ErrorKind.BAD_VALUE || e.kind() == ErrorKind.NULL_KEY ? new Rebind() : e;
    }
  }

  private void assign(Instruction.Assign assign) {
    Map<Integer, Machine.Held> tables = new HashMap<>();
    Map<Integer, Expr.Literal> scalars = new HashMap<>();
    assign.tables().forEach((slot, source) -> tables.put(slot, slots().table(source)));
    assign.scalars().forEach((slot, value) -> scalars.put(slot, valueOf(value)));
    if (scalars.values().stream().anyMatch(Literals::isNull)) {
      // Binding counts on no slot being NULL.
      throw new Rebind();
    }
    slots().setTables(tables);
    scalars.forEach(slots()::setScalar);
  }

  private void loop(Instruction.Loop loop) {
    long rounds = 0;
    if (loop.extent() instanceof Instruction.Counted counted) {
      long last = whole(counted.to());
      for (long step = whole(counted.from()); ; step++) {
        // What is carried may read the counter, which must still be that of the last round.
        beginRound(loop, rounds++);
        slots().setScalar(counted.counter(), Literals.bigint(step));
        run(loop.body());
        if (step == last) {
          break;
        }
      }
    } else if (loop.extent() instanceof Instruction.While repeat) {
      do {
        if (rounds > 0) {
          Loops.checkMayGoOn(context, repeat.done() + rounds);
        }
        beginRound(loop, rounds++);
        run(loop.body());
      } while (holds(repeat.condition()));
    }
    context.machine().noteLoop(loop.name(), rounds, 0);
  }

  private void beginRound(Instruction.Loop loop, long done) {
    context.machine().checkCancelled();
    if (done > 0) {
      assign(loop.carry());
    }
  }

  private long whole(Expr bound) {
    if (valueOf(bound).value() instanceof Long number) {
      return number;
    }
    throw new Rebind();
  }

  private boolean holds(Expr condition) {
    return valueOf(condition).equals(Exprs.TRUE);
  }

  private Expr.Literal valueOf(Expr expr) {
    return slots().valueOf(expr).orElseThrow();
  }
}
