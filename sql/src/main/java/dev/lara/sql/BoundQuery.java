package dev.lara.sql;

import static java.util.stream.Collectors.joining;

import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Erasure;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.sql.named.NamedPlans;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A plan with the names of its columns.
 *
 * @param shown the types that a client is told, where they say more than the plan's own
 */
public record BoundQuery(Plan plan, List<String> names, Optional<List<DataType>> shown) {
  public BoundQuery(Plan plan, List<String> names) {
    this(plan, names, Optional.empty());
  }

  /** The query as the optimizer takes it, without named types. */
  BoundQuery plain() {
    return new BoundQuery(NamedPlans.plain(plan), names);
  }

  /** The same, but each value of a named type stays its exact text, and keeps the type's name. */
  BoundQuery exact() {
    List<DataType> types = plan.types();
    return new BoundQuery(
        types.stream().anyMatch(Types::holdsNumerics)
            ? NamedPlans.carried(plan)
            : NamedPlans.plain(plan),
        names,
        Optional.of(types.stream().map(BoundQuery::asNamedText).toList()));
  }

  /**
   * As {@link #plain}, except for the columns at some positions, which keep a {@code numeric}'s
   * digits.
   */
  BoundQuery exactWhere(IntPredicate position) {
    List<DataType> types = plan.types();
    List<DataType> shown =
        IntStream.range(0, types.size())
            .mapToObj(
                i -> position.test(i) ? asNamedText(types.get(i)) : Erasure.shown(types.get(i)))
            .toList();
    return new BoundQuery(
        NamedPlans.castTo(NamedPlans.carried(plan), shown.stream().map(DataType::plain).toList()),
        names,
        Optional.of(shown));
  }

  private static DataType asNamedText(DataType type) {
    if (type.element() != null) {
      return DataType.array(asNamedText(type.element()));
    }
    return type.named() == null || type.named().isSystem()
        ? type
        : DataType.VARCHAR.shownAs(type.named());
  }

  public Header header() {
    return header(plan.types());
  }

  /** The header that a client is told. */
  public Header shownHeader() {
    return header(shown.orElseGet(plan::types));
  }

  private Header header(List<DataType> types) {
    return Header.of(
        IntStream.range(0, names.size())
            .mapToObj(i -> new Column(names.get(i), types.get(i)))
            .toList());
  }

  /**
   * The expressions of the columns where the plan shows them, so that a bare literal can still be
   * typed.
   */
  List<Expr> outputs() {
    return plan instanceof Plan.Project project ? project.exprs() : Exprs.refs(plan.types());
  }

  /** Changes each column, given its position. */
  BoundQuery mapOutputs(BiFunction<Integer, Expr, Expr> change) {
    List<Expr> before = outputs();
    List<Expr> after =
        IntStream.range(0, before.size()).mapToObj(i -> change.apply(i, before.get(i))).toList();
    return after.equals(before)
        ? this
        : new BoundQuery(
            new Plan.Project(plan instanceof Plan.Project project ? project.input() : plan, after),
            names);
  }

  Plan castTo(List<DataType> types, Coercions coercions) {
    return mapOutputs((i, expr) -> coercions.cast(expr, types.get(i))).plan;
  }

  /** The rows as an INSERT into these columns stores them. */
  public BoundQuery assignedTo(List<Column> target, Coercions coercions) {
    requireWidth(names.size(), target);
    Plan assigned = mapOutputs((i, expr) -> coercions.assign(expr, target.get(i))).plan;
    return new BoundQuery(assigned, target.stream().map(Column::name).toList());
  }

  static void requireWidth(int width, List<Column> target) {
    if (width != target.size()) {
      throw new LaraException(
          ErrorKind.TYPE_MISMATCH,
          "each row has "
              + width
              + " values, but there are "
              + target.size()
              + " columns to fill: "
              + target.stream().map(Column::name).collect(joining(", ")));
    }
  }
}
