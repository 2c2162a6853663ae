package dev.lara.adapter.gremlin.read;

import dev.lara.adapter.gremlin.read.Term.Cell;
import dev.lara.adapter.gremlin.schema.Field;
import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.Restriction;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A condition that a server tests exactly. There is no negation, so NULL can be treated as false
 * throughout.
 */
sealed interface Condition {
  Stream<Cell> cells();

  /** The cells of which it looks at the value, and not only at whether there is one. */
  default Stream<Cell> comparedCells() {
    if (this instanceof Junction junction) {
      return junction.parts.stream().flatMap(Condition::comparedCells).distinct();
    }
    return this instanceof IsNull || (this instanceof In in && in.domain.equals(Domain.ALL))
        ? Stream.empty()
        : cells();
  }

  /** A cell has one of these values. */
  record In(Cell cell, Domain domain) implements Condition {
    @Override
    public Stream<Cell> cells() {
      return Stream.of(cell);
    }
  }

  /** A cell has one of the values that another site will send. It serves only for EXPLAIN. */
  record InSentKeys(Cell cell) implements Condition {
    @Override
    public Stream<Cell> cells() {
      return Stream.of(cell);
    }
  }

  record IsNull(Cell cell) implements Condition {
    @Override
    public Stream<Cell> cells() {
      return Stream.of(cell);
    }
  }

  record Comparison(Cell left, ScalarFunction operator, Cell right) implements Condition {
    @Override
    public Stream<Cell> cells() {
      return Stream.of(left, right);
    }
  }

  /** All of some conditions hold, or any of them does. */
  record Junction(boolean all, List<Condition> parts) implements Condition {
    @Override
    public Stream<Cell> cells() {
      return parts.stream().flatMap(Condition::cells);
    }
  }

  /** Reads an expression over these columns, or refuses it. */
  static Condition of(Expr expr, Function<Expr, Cell> columns) {
    Optional<Restriction> restriction = Restriction.of(expr);
    if (restriction.isPresent()) {
      return in(
          columns.apply(new Expr.Ref(restriction.get().column(), DataType.BOOLEAN)),
          restriction.get().domain());
    } else if (expr instanceof Expr.Ref) {
      return of(Exprs.test(ScalarFunction.EQUAL, expr, Exprs.TRUE), columns);
    }
    if (expr instanceof Expr.Call call) {
      ScalarFunction function = call.function();
      if (function == ScalarFunction.AND || function == ScalarFunction.OR) {
        return new Junction(
            function == ScalarFunction.AND,
            call.arguments().stream().map(part -> of(part, columns)).toList());
      } else if (function == ScalarFunction.NOT) {
        return of(negation(call.argument(0)), columns);
      } else if (function == ScalarFunction.IS_NULL) {
        return new IsNull(withoutStoredNulls(columns.apply(call.argument(0))));
      } else if (function.isComparison()) {
        return comparison(
            columns.apply(call.argument(0)), function, columns.apply(call.argument(1)));
      }
    }
    throw unknown();
  }

  private static Refusal unknown() {
    return new Refusal("a traversal only compares columns with constants and with each other");
  }

  private static Expr negation(Expr expr) {
    if (expr instanceof Expr.Ref) {
      return Exprs.test(ScalarFunction.EQUAL, expr, Exprs.FALSE);
    } else if (expr instanceof Expr.Call list && list.function() == ScalarFunction.IN) {
      return Exprs.and(
          list.arguments().stream()
              .skip(1)
              .<Expr>map(value -> Exprs.test(ScalarFunction.NOT_EQUAL, list.argument(0), value))
              .toList());
    }
    throw unknown();
  }

  private static Condition in(Cell cell, Domain domain) {
    if (domain.equals(Domain.ALL)) {
      return new In(withoutStoredNulls(cell), domain);
    } else if (Predicates.of(comparable(cell).field(), domain).isEmpty()) {
      throw new Refusal(
          "a graph does not order these values of \"" + cell.field().name() + "\" as Lara does");
    }
    return new In(cell, domain);
  }

  private static Condition comparison(Cell left, ScalarFunction operator, Cell right) {
    TypeKind kind = comparable(left).field().type().kind();
    TypeKind other = comparable(right).field().type().kind();
    boolean isEquality = operator == ScalarFunction.EQUAL || operator == ScalarFunction.NOT_EQUAL;
    if (!(kind.isExact() && other.isExact())
        && !(kind == other
            && isEquality
            && Set.of(TypeKind.VARCHAR, TypeKind.UUID, TypeKind.BOOLEAN, TypeKind.DATE)
                .contains(kind))) {
      throw new Refusal(
          "a graph does not compare two columns of type " + left.field().type() + " as Lara does");
    }
    return new Comparison(left, operator, right);
  }

  static Cell comparable(Cell cell) {
    if (!cell.field().is(Field.Trait.COMPARABLE)) {
      throw new Refusal(
          "the graph cannot compare the values of \""
              + cell.field().name()
              + "\" as "
              + cell.field().type());
    }
    return cell;
  }

  static Cell withoutStoredNulls(Cell cell) {
    if (cell.field().is(Field.Trait.HOLDS_NULL)) {
      throw new Refusal(
          "\"" + cell.field().name() + "\" is null on some elements, and missing on others");
    }
    return cell;
  }
}
