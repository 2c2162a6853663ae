package dev.lara.language.bind;

import dev.lara.algebra.LaraRel;
import dev.lara.data.Header;
import dev.lara.plan.Expr;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * One query of a program.
 *
 * @param purpose what EXPLAIN calls it
 * @param rules those that SQL's front end applied on the way to the expression
 * @param tables what each {@link Plan.Input} stands for
 * @param repeating those tables that every step of a running loop reads again
 * @param scalars what each {@link Expr.Parameter} stands for, which a dry run may not know
 * @param loop the name of the loop that runs it in each round
 * @param update the same rows, as a change to one of the tables
 */
public record Stage(
    String purpose,
    LaraRel expression,
    List<String> rules,
    Header header,
    Map<Integer, Machine.Held> tables,
    Set<Integer> repeating,
    Map<Integer, Optional<Expr.Literal>> scalars,
    Optional<String> loop,
    Optional<Update> update) {

  /** The same query over other tables and values. */
  public Stage with(
      Map<Integer, Machine.Held> newTables, Map<Integer, Optional<Expr.Literal>> newScalars) {
    return new Stage(
        purpose, expression, rules, header, newTables, repeating, newScalars, loop, update);
  }

  Stage with(Update change) {
    return new Stage(
        purpose, expression, rules, header, tables, repeating, scalars, loop, Optional.of(change));
  }

  /** The heading that EXPLAIN gives it. */
  public String title() {
    return purpose + loop.map(name -> ", in the " + name).orElse("");
  }
}
