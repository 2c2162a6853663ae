package dev.lara.sql;

import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Literals;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueOrder;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import dev.lara.sql.text.Form;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNumericLiteral;
import org.apache.calcite.sql.fun.SqlCase;

/**
 * In PostgreSQL each number has a scale of its own, so {@code coalesce(price, 0)} shows {@code 0}
 * beside {@code 2.50}. A decimal column has one scale for all. Where a client asks for PostgreSQL's
 * text, a column that combines scales just before it is shown becomes a {@code numeric}. Elsewhere
 * it stays a decimal, with which any site computes quickly.
 */
final class Scales {
  private static final DataType NUMERIC = NamedType.NUMERIC.type();

  private Scales() {}

  /**
   * The type of a shown column that holds these values, given the type that they have in common.
   */
  static DataType combined(List<Expr> values, DataType common) {
    List<DataType> types =
        Exprs.types(values.stream().filter(value -> !Literals.isNull(value)).toList());
    boolean padded =
        common.kind() == TypeKind.DECIMAL
            && types.stream()
                .allMatch(type -> type.kind().isExact() && !type.equals(DataType.NUMERIC))
            && types.stream().anyMatch(type -> type.scale() != common.scale());
    return padded ? NUMERIC : common;
  }

  /** An output without the zeros that its type would pad it with, if there are any. */
  static Optional<Expr> unpadded(Expr output, SqlNode written, Coercions coercions) {
    if (Coercions.isWithoutScale(output)) {
      return Optional.of(Exprs.cast(coercions.cast(output, DataType.VARCHAR), NUMERIC));
    }
    boolean isCase = Exprs.is(output, ScalarFunction.CASE) && written instanceof SqlCase;
    if (!isCase && !Exprs.is(output, ScalarFunction.COALESCE)) {
      return Optional.empty();
    }
    List<SqlNode> branches = branches(written);
    // A cast that the query asks for looks like one that only makes the branches agree.
    if (output.type().kind() != TypeKind.DECIMAL
        || branches.isEmpty()
        || branches.stream().anyMatch(Form.CAST::is)) {
      return Optional.empty();
    }
    List<Expr> arguments = new ArrayList<>(output.children());
    List<Integer> values =
        IntStream.range(0, arguments.size())
            .filter(i -> !isCase || i % 2 == 1 || i == arguments.size() - 1)
            .boxed()
            .toList();
    values.forEach(i -> arguments.set(i, asWritten(arguments.get(i), branches)));
    if (!combined(values.stream().map(arguments::get).toList(), output.type()).equals(NUMERIC)) {
      return Optional.empty();
    }
    values.forEach(i -> arguments.set(i, coercions.cast(arguments.get(i), NUMERIC)));
    return Optional.of(new Expr.Call(((Expr.Call) output).function(), arguments, NUMERIC));
  }

  private static List<SqlNode> branches(SqlNode written) {
    if (written instanceof SqlCase choice) {
      return Stream.concat(
              choice.getThenOperands().stream(), Stream.ofNullable(choice.getElseOperand()))
          .toList();
    }
    boolean isCoalesce =
        written instanceof SqlCall call && Syntax.operatorName(call).equals("coalesce");
    return isCoalesce ? Syntax.operands(written) : List.of();
  }

  /** A branch before it was cast. A literal's cast has been computed, so its text is looked up. */
  private static Expr asWritten(Expr value, List<SqlNode> branches) {
    if (Exprs.is(value, ScalarFunction.CAST) && value.children().get(0).type().kind().isExact()) {
      return value.children().get(0);
    }
    return Literals.valueOf(value)
        .flatMap(
            number ->
                branches.stream()
                    .filter(SqlNumericLiteral.class::isInstance)
                    .map(branch -> LiteralBinder.bind((SqlNumericLiteral) branch))
                    .filter(
                        literal ->
                            ValueOrder.compare(Literals.valueOf(literal).orElseThrow(), number)
                                == 0)
                    .findFirst())
        .orElse(value);
  }
}
