package dev.lara.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableStatistics;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.catalog.Namespace;
import dev.lara.catalog.Relation;
import dev.lara.data.DataType;
import dev.lara.data.Name;
import dev.lara.plan.Plan;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ProgramResultsTest {
  @Test
  void runsEachProgramOnceThoughTheQueryIsBoundAgainForItsDigits() {
    List<String> runs = new ArrayList<>();
    Environment.Evaluator evaluator =
        new Environment.Evaluator() {
          @Override
          public BoundQuery hold(String name, BoundQuery query) {
            return query;
          }

          @Override
          public BoundQuery program(String text, Namespace namespace, int firstParameter) {
            runs.add(text);
            return new BoundQuery(
                new Plan.Values(List.of(DataType.DOUBLE), List.of(List.of(Literals.floating(1)))),
                List.of("v" + runs.size()));
          }
        };
    SqlQuery.parse("SELECT p.v1::numeric, q.v2 FROM LARA { a } p, LARA { b } q")
        .bind(
            new NoTables(),
            new Environment(
                new Scalars(ZoneOffset.UTC), List.of(), evaluator, new Sharing(Set.of())));
    assertThat(runs).containsExactly("LARA { a }", "LARA { b }");
  }

  private static final class NoTables implements Namespace {
    @Override
    public Relation resolve(List<Name> name) {
      throw new AssertionError(name);
    }

    @Override
    public Store store(String name) {
      throw new AssertionError(name);
    }

    @Override
    public TableStatistics statistics(Table table) {
      throw new AssertionError(table);
    }
  }
}
