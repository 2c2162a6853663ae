package dev.lara.adapter.relational.postgresql;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * A plan's SQL with a JDBC parameter for each key that it looks for, and for the rows that it is
 * sent. The server then plans it once for all of them.
 *
 * @param slots what each {@code ?} stands for, in order
 */
record Template(Plan shape, String sql, List<Sql> columns, List<Slot> slots) {
  /** A column of an input, or with {@link #CONSTANT} as the input, a constant by its number. */
  record Slot(int input, int index) {}

  /** A plan with parameters in the place of some constants, and the values of those. */
  record Split(Plan shape, List<Object> constants) {}

  private static final int CONSTANT = -1;

  /** No name or literal is ever written with this character in it. */
  private static final String MARK = "\0";

  private static final Set<ScalarFunction> RANGES =
      EnumSet.of(
          ScalarFunction.LESS,
          ScalarFunction.LESS_OR_EQUAL,
          ScalarFunction.GREATER,
          ScalarFunction.GREATER_OR_EQUAL);

  static Split split(Plan plan) {
    List<Object> constants = new ArrayList<>();
    return new Split(withoutKeys(plan, constants), constants);
  }

  /**
   * Only conditions get parameters. The server would not see that two copies of a group's key are
   * the same.
   */
  private static Plan withoutKeys(Plan plan, List<Object> constants) {
    Plan step = plan.withInputs(Lists.map(plan.inputs(), input -> withoutKeys(input, constants)));
    return step instanceof Plan.Filter || step instanceof Plan.Join
        ? step.mapExprs(condition -> Exprs.rewrite(condition, part -> withoutKey(part, constants)))
        : step;
  }

  private static Expr withoutKey(Expr part, List<Object> constants) {
    if (part instanceof Expr.Call call
        && call.arguments().size() == 2
        && call.argument(1) instanceof Expr.Literal key
        && key.value() != null
        && isKey(call.function(), key.type(), key.value())) {
      constants.add(key.value());
      return Exprs.test(
          call.function(), call.argument(0), new Expr.Parameter(constants.size() - 1, key.type()));
    }
    return part;
  }

  private static boolean isKey(ScalarFunction comparison, DataType type, Object value) {
    if (comparison != ScalarFunction.EQUAL) {
      return RANGES.contains(comparison) && type.kind().isWhole();
    }
    return type.kind().isWhole()
        || type.equals(DataType.UUID)
        || (type.equals(DataType.VARCHAR) && value.toString().indexOf('\0') < 0);
  }

  /** Empty if the server cannot run the plan. */
  static Optional<Template> of(Plan shape, String store) {
    return SqlStatement.write(shape, store, PostgresDialect.of(shape))
        .map(statement -> of(shape, statement));
  }

  private static Template of(Plan shape, SqlStatement statement) {
    List<Slot> marked = new ArrayList<>();
    Function<Slot, String> mark =
        slot -> {
          marked.add(slot);
          return MARK + (marked.size() - 1) + MARK + (slot.input == CONSTANT ? "" : "::text");
        };
    List<String> pieces =
        List.of(
            statement
                .bind(
                    input ->
                        PostgresDialect.unnesting(
                            input, column -> mark.apply(new Slot(input.id(), column))),
                    input -> PostgresDialect.keyArray(input, mark.apply(new Slot(input.id(), 0))),
                    index -> mark.apply(new Slot(CONSTANT, index)),
                    PostgresDialect.POSTGRES::output)
                .split(MARK, -1));
    StringBuilder sql = new StringBuilder(pieces.get(0));
    List<Slot> slots = new ArrayList<>();
    for (int i = 1; i < pieces.size(); i += 2) {
      slots.add(marked.get(Integer.parseInt(pieces.get(i))));
      sql.append('?').append(pieces.get(i + 1));
    }
    return new Template(shape, sql.toString(), statement.columns(), slots);
  }

  /** The value of each {@code ?}. */
  List<Object> values(List<Object> constants, Map<Integer, Shipment> inputs) {
    return Lists.map(
        slots,
        slot ->
            slot.input == CONSTANT
                ? constants.get(slot.index)
                : PostgresDialect.arrayText(requireNonNull(inputs.get(slot.input)), slot.index));
  }
}
