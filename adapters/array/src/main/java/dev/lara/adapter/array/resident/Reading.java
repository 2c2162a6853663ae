package dev.lara.adapter.array.resident;

import static java.util.Objects.requireNonNull;

import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one run of a query has read, which a later run compares with what it is given. */
record Reading(Map<Integer, Stamp> inputs, List<Expr> parameters) {
  /** The inputs and the parameters of a query. */
  record Sources(List<Integer> inputs, List<Expr> parameters) {
    static Sources of(Node.Select query) {
      List<Expr> parameters = new ArrayList<>();
      query
          .all()
          .flatMap(node -> node instanceof Node.Select select ? select.exprs() : Stream.of())
          .forEach(
              expr ->
                  Exprs.visit(
                      expr,
                      part -> {
                        if (part instanceof Expr.Parameter) {
                          parameters.add(part);
                        }
                      }));
      return new Sources(
          query.all().flatMap(it -> Stream.ofNullable(idOf(it))).distinct().toList(), parameters);
    }

    Reading in(Round round) {
      Map<Integer, Stamp> stamps = new HashMap<>();
      inputs.forEach(id -> stamps.put(id, round.input(id).stamp()));
      return new Reading(stamps, parameters.stream().map(round::bind).toList());
    }
  }

  static @Nullable Integer idOf(Node node) {
    return node instanceof Node.Slot slot ? slot.id() : null;
  }

  Stamp of(int input) {
    return requireNonNull(inputs.get(input));
  }
}
