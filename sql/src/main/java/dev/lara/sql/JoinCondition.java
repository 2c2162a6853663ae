package dev.lara.sql;

import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Overloads;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.data.Name;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import dev.lara.sql.text.Form;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.calcite.sql.JoinType;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;

/** What ON, USING or NATURAL asks for, and the columns that the join then has. */
record JoinCondition(Expr expr, List<Scope.Field> fields) {
  static JoinCondition bind(
      SqlJoin join,
      Plan pairs,
      List<Scope.Field> left,
      List<Scope.Field> right,
      Scope scope,
      BindContext source) {
    for (Scope.Field field : right) {
      if (!field.table().isEmpty()
          && left.stream().anyMatch(other -> other.table().equals(field.table()))) {
        throw new LaraException(
                ErrorKind.AMBIGUOUS_NAME,
                "\"" + String.join(".", field.table()) + "\" is in FROM twice")
            .withHint("give each its own alias")
            .at(Syntax.position(join.getRight()));
      }
    }
    List<Scope.Field> both = Stream.concat(left.stream(), right.stream()).toList();
    SqlNode written = join.getCondition();
    if (join.isNatural()) {
      Scope rightScope = Scope.EMPTY.withFields(right);
      List<Name> shared =
          left.stream()
              .filter(field -> !field.merged())
              .map(field -> new Name(field.name(), Name.Spelling.LARA))
              .filter(name -> rightScope.find(List.of(name)).isPresent())
              .toList();
      return using(join, pairs, shared, left, right, source);
    } else if (written instanceof SqlNodeList names) {
      List<Name> columns = names.stream().map(Syntax::name).toList();
      String last = columns.get(columns.size() - 1).text();
      return last.startsWith(Form.ALIAS_MARK)
          ? using(join, pairs, columns.subList(0, columns.size() - 1), left, right, source)
              .aliased(columns.size() - 1, last.substring(Form.ALIAS_MARK.length()))
          : using(join, pairs, columns, left, right, source);
    } else if (written == null
        && join.getJoinType() != JoinType.COMMA
        && join.getJoinType() != JoinType.CROSS) {
      throw new LaraException(ErrorKind.SYNTAX, "this JOIN needs ON or USING")
          .withHint("write CROSS JOIN for every pair of rows");
    }
    return new JoinCondition(
        written == null
            ? Exprs.TRUE
            : new ExprBinder(source, scope.withFields(both), "ON").condition(written, "ON"),
        both);
  }

  /**
   * PostgreSQL takes the side that needs no cast, or else the left one. Of two numbers that are
   * declared differently, only a {@code numeric} without a precision needs none.
   */
  private static boolean takesRight(Expr left, Expr right, Plan pairs) {
    return isUnbounded(right, pairs) && left.type().kind().isExact() && !isUnbounded(left, pairs);
  }

  /**
   * Whether a value is a number with digits after the point, for which no precision is declared.
   */
  private static boolean isUnbounded(Expr value, Plan input) {
    if (value.type().kind() != TypeKind.DECIMAL) {
      return value.type().equals(Types.NUMERIC);
    } else if (value instanceof Expr.Ref ref) {
      return isUnbounded(input, ref.index());
    } else if (value instanceof Expr.Literal literal) {
      return !(literal.value() instanceof BigDecimal number)
          || Literals.decimal(number).type().equals(value.type());
    }
    // The casts that the binder adds by itself only make room, or give a rounded number its
    // decimal.
    return !Exprs.is(value, ScalarFunction.CAST)
        || Overloads.calls(value.children().get(0), "round")
        || Overloads.calls(value.children().get(0), "trunc")
        || value.type().precision() == DataType.MAX_PRECISION;
  }

  private static boolean isUnbounded(Plan plan, int column) {
    if (plan instanceof Plan.Project || plan instanceof Plan.Aggregate) {
      List<Expr> exprs = plan instanceof Plan.Aggregate groups ? groups.keys() : plan.exprs();
      return column >= exprs.size() || isUnbounded(exprs.get(column), plan.inputs().get(0));
    } else if (plan instanceof Plan.Values) {
      return true;
    } else if (plan instanceof Plan.Scan) {
      return plan.types().get(column).equals(DataType.NUMERIC);
    } else if (plan instanceof Plan.SetOperation) {
      return plan.inputs().stream().anyMatch(input -> isUnbounded(input, column));
    }
    int position = column;
    for (Plan input : plan.inputs()) {
      if (position < input.types().size()) {
        return isUnbounded(input, position);
      }
      position -= input.types().size();
    }
    return true;
  }

  private static JoinCondition using(
      SqlJoin join,
      Plan pairs,
      List<Name> names,
      List<Scope.Field> left,
      List<Scope.Field> right,
      BindContext source) {
    Scalars scalars = source.scalars();
    List<Expr> equalities = new ArrayList<>();
    List<Scope.Field> fields = new ArrayList<>();
    Set<Scope.Field> merged = new HashSet<>();
    for (Name name : names) {
      Scope.Field a = Scope.EMPTY.withFields(left).resolve(List.of(name));
      Scope.Field b = Scope.EMPTY.withFields(right).resolve(List.of(name));
      equalities.add(scalars.call("=", a.expr(), b.expr()));
      List<Expr> sides =
          scalars.coercions().unify(source.beside(List.of(a.expr(), b.expr())), "USING");
      Expr value =
          switch (join.getJoinType()) {
            case FULL -> scalars.call("coalesce", sides);
            case RIGHT -> sides.get(1);
            case INNER -> sides.get(takesRight(a.expr(), b.expr(), pairs) ? 1 : 0);
            default -> sides.get(0);
          };
      fields.add(new Scope.Field(List.of(), a.name(), value, false));
      merged.addAll(List.of(a, b));
    }
    Stream.concat(left.stream(), right.stream())
        .forEach(field -> fields.add(merged.contains(field) ? field.asMerged() : field));
    return new JoinCondition(Exprs.and(equalities), fields);
  }

  /** Gives the merged columns, which come first, a table's name. */
  private JoinCondition aliased(int merged, String alias) {
    List<Scope.Field> named = new ArrayList<>(fields);
    named
        .subList(0, merged)
        .replaceAll(field -> new Scope.Field(List.of(alias), field.name(), field.expr(), false));
    return new JoinCondition(expr, named);
  }
}
