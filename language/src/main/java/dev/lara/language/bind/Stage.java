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
 */
public record Stage(
    String purpose,
    LaraRel expression,
    List<String> rules,
    Header header,
    Map<Integer, Machine.Held> tables,
    Set<Integer> repeating,
    Map<Integer, Optional<Expr.Literal>> scalars) {}
