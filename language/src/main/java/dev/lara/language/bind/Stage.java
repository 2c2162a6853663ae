package dev.lara.language.bind;

import dev.lara.algebra.LaraRel;
import dev.lara.data.Header;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * One query of a program.
 *
 * @param purpose what EXPLAIN calls it
 * @param expression the algebra that the plan was lowered from, if any
 * @param tables what each {@link Plan.Input} stands for
 * @param repeating those tables that every step of a running loop reads again
 * @param scalars what each {@link Expr.Parameter} stands for, which a dry run may not know
 */
public record Stage(
    String purpose,
    Optional<LaraRel> expression,
    Plan plan,
    Header header,
    Map<Integer, Machine.Held> tables,
    Set<Integer> repeating,
    Map<Integer, Optional<Expr.Literal>> scalars) {}
