package dev.lara.engine.program;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Maps;
import dev.lara.adapter.Execution;
import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.relational.DuckDbHub;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.catalog.Namespace;
import dev.lara.catalog.Relation;
import dev.lara.data.Name;
import dev.lara.engine.exec.Executor;
import dev.lara.engine.exec.Profile;
import dev.lara.engine.query.QueryContext;
import dev.lara.engine.query.Settings;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.bind.Evaluation;
import dev.lara.language.bind.Formula;
import dev.lara.language.bind.Machine;
import dev.lara.language.bind.Stage;
import dev.lara.language.program.Program;
import dev.lara.plan.Expr;
import dev.lara.sql.Sharing;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A loop's plans, its memory and the work of binding it do not grow with the iterations. */
class LoopCostTest {
  private static final String PROGRAM =
      """
      G := ext(ident(200); src := r, dst := r * r %% 200 + 1; w := 1.0) union[+] E(src, dst);
      R := G(src, _; 1) union[max] E(src);
      for step in 1 .. %d {
        Old := R;
        R := (G join[*] map(Old; w := w * 0.5) union[+] E(dst))(src; w) union[+] mapnz(Old; w := 1 / step);
        R := R join[/] (R union[+] E());
      }
      R""";

  @AutoClose private final DuckDbHub hub = new DuckDbHub();
  @AutoClose private final Executor executor = new Executor(hub, MemoryBudget.ofHeap());

  /** Passes stages on, and counts the tables that are held. */
  private static final class Counting implements Machine {
    final Machine machine;
    final Map<Held, Held> live = new HashMap<>();
    final Set<LaraRel> expressions = new HashSet<>();
    int fetches;
    int mostHeld;

    Counting(Machine machine) {
      this.machine = machine;
    }

    @Override
    public Held hold(Stage stage) {
      Held table = machine.hold(unwrapped(stage));
      Held counted =
          new Held() {
            @Override
            public void close() {
              live.remove(this).close();
            }
          };
      live.put(counted, table);
      mostHeld = Math.max(mostHeld, live.size());
      return counted;
    }

    @Override
    public Optional<List<List<Object>>> fetch(Stage stage) {
      fetches++;
      return machine.fetch(unwrapped(stage));
    }

    private Stage unwrapped(Stage stage) {
      expressions.add(stage.expression());
      return stage.with(Maps.transformValues(stage.tables(), live::get), stage.scalars());
    }

    @Override
    public Formula compile(Expr expr) {
      return machine.compile(expr);
    }

    @Override
    public boolean isDryRun() {
      return false;
    }

    @Override
    public RuleLog newRuleLog() {
      return new RuleLog(Set.of(), () -> {});
    }

    @Override
    public void checkCancelled() {}
  }

  private record Cost(int plans, int mostHeld, int expressions, int fetches) {}

  private Cost run(int iterations) {
    Namespace none =
        new Namespace() {
          @Override
          public Relation resolve(List<Name> name) {
            throw new LaraException(ErrorKind.UNKNOWN_NAME, "no table " + name);
          }

          @Override
          public Store store(String name) {
            throw new AssertionError(name);
          }

          @Override
          public TableStatistics statistics(Table table) {
            throw new AssertionError(table);
          }
        };
    QueryContext context =
        new QueryContext(
            none,
            Settings.DEFAULT,
            new Scalars(Settings.DEFAULT.timeZone()),
            hub,
            List.of(),
            executor);
    Profile profile = Profile.collecting();
    try (Execution execution = new Execution()) {
      Counting machine =
          new Counting(
              new ProgramRun(
                  context,
                  new PlanCache(context),
                  new Calculator(executor, execution),
                  execution,
                  profile,
                  /* hasLoop= */ true));
      new Evaluation(
              machine,
              none,
              context.scalars(),
              context.settings().maxIterations(),
              new Sharing(Set.of()),
              0,
              List.of(),
              Instant.EPOCH)
          .of(Program.parse(PROGRAM.formatted(iterations)));
      return new Cost(
          profile.explain(true).steps().size(),
          machine.mostHeld,
          machine.expressions.size(),
          machine.fetches);
    }
  }

  @Test
  void staysFlatFromTwentyIterationsToTwoHundred() {
    Cost few = run(20);
    Cost many = run(200);
    assertThat(many.fetches).isEqualTo(200);
    assertThat(many.plans).isEqualTo(few.plans).isLessThan(10);
    assertThat(many.mostHeld).isEqualTo(few.mostHeld).isLessThan(6);
    assertThat(many.expressions).isEqualTo(few.expressions).isLessThan(10);
  }
}
