package dev.lara.language.bind;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Shape;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.language.program.Identifier;
import dev.lara.plan.Expr;
import dev.lara.sql.Environment;
import dev.lara.sql.Sharing;
import java.util.List;

/** What all the terms of a run share, those of the views and SQL queries inside it included. */
record Context(
    Environment environment, Machine machine, Intermediates intermediates, long maxIterations) {
  Scalars scalars() {
    return environment.scalars();
  }

  Coercions coercions() {
    return scalars().coercions();
  }

  /** The table, made so that using it twice computes it once. */
  LaraRel shared(String name, LaraRel table) {
    return Leaves.isStored(table) ? table : intermediates.hold(name, table);
  }

  /**
   * The value of a variable that is read twice: computed once, unless the engine chose otherwise.
   */
  LaraRel named(Identifier variable, LaraRel table) {
    if (Leaves.isStored(table) || !Checkpoints.mayBeRepeated(table)) {
      return shared(variable.text(), table);
    }
    Sharing.Name name = new Sharing.Name(variable.text(), variable.position(), true);
    environment.sharing().noteChoice(name);
    return environment.sharing().isComputedOnce(name) ? shared(variable.text(), table) : table;
  }

  /** The table, made so that using it again reaches no store. */
  LaraRel resident(String name, LaraRel table) {
    return Leaves.isAtHand(table) ? table : intermediates.hold(name, table);
  }

  /** A computed value as a table. */
  LaraRel scalarTable(String name, Expr expr) {
    Expr value = intermediates.constant(name, Values.widened(expr));
    Expr zero = Values.zero(value.type());
    return Leaves.ofConstants(
        new Shape(List.of(), List.of(new Shape.Value("v", zero)), false),
        List.of(Literals.isNull(value) ? zero : value));
  }
}
