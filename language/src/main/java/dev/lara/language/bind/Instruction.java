package dev.lara.language.bind;

import dev.lara.error.Position;
import dev.lara.plan.Expr;
import java.util.List;
import java.util.Map;

/** A step of a loop whose body has been bound. It reads and writes slots, by their numbers. */
sealed interface Instruction {
  /** Computes a table. */
  record Hold(int slot, Stage stage) implements Instruction {}

  /** Computes the values of a table without keys. */
  record Fetch(List<Integer> slots, Stage stage) implements Instruction {}

  /** Sets some slots, all at once, to the tables of others and to scalar expressions. */
  record Assign(Map<Integer, Integer> tables, Map<Integer, Expr> scalars) implements Instruction {}

  /** Binding has assumed that an expression has this value. */
  record Expect(Expr value, Expr.Literal expected) implements Instruction {}

  /** Binding has assumed that a query gives no row. */
  record ExpectNone(Stage stage) implements Instruction {}

  /** A step that a term at some place of the program has asked for. */
  record At(Position position, Instruction step) implements Instruction {}

  /** Steps that were moved out of a loop, which might never have reached them. */
  record Hoisted(List<Instruction> steps) implements Instruction {}

  record If(Expr condition, List<Instruction> then, List<Instruction> otherwise)
      implements Instruction {}

  /**
   * A loop, as a node of the plan.
   *
   * @param carry hands what one round has computed to the next
   */
  record Loop(String name, Extent extent, List<Instruction> body, Assign carry)
      implements Instruction {}

  /** When a loop ends. */
  sealed interface Extent {}

  /** After a round for each value of a counter. There is at least one. */
  record Counted(int counter, Expr from, Expr to) implements Extent {}

  /** Once a condition fails. Some rounds may have been done before the body was bound for good. */
  record While(Expr condition, long done) implements Extent {}
}
