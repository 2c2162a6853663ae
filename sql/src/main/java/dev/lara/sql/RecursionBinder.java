package dev.lara.sql;

import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlSetOperator;

/** Binds a WITH RECURSIVE query: a first term, UNION, and a term that reads the rows found last. */
record RecursionBinder(BindContext source, Scope scope) {

  BoundQuery bind(String name, SqlCall union, List<SqlNode> columns) {
    QueryBinder queries = new QueryBinder(source);
    BoundQuery first = QueryBinder.renamed(queries.bind(union.operand(0), scope), columns);
    int id = source.environment().newScope();
    List<DataType> types = first.plan().types();
    BoundQuery next =
        next(name, union, new BoundQuery(new Plan.Previous(id, types), first.names()));
    long reads =
        Plans.find(next.plan(), Plan.Previous.class).stream()
            .filter(rows -> rows.scope() == id)
            .count();
    if (reads == 0) {
      return QueryBinder.renamed(queries.bind(union, scope), columns);
    } else if (reads > 1 || !Plans.isInsideRecursion(next.plan())) {
      throw new LaraException(
          ErrorKind.SYNTAX, "\"" + name + "\" may read itself only once, and only in FROM");
    }
    List<DataType> wider = QueryBinder.commonTypes(List.of(first, next), "UNION", source);
    if (!wider.equals(types)) {
      types = wider.stream().map(RecursionBinder::roomy).toList();
      next = next(name, union, new BoundQuery(new Plan.Previous(id, types), first.names()));
      for (List<DataType> settled = settled(types, next.plan().types());
          !settled.equals(types);
          settled = settled(types, next.plan().types())) {
        types = settled;
        next = next(name, union, new BoundQuery(new Plan.Previous(id, types), first.names()));
      }
    }
    boolean all = ((SqlSetOperator) union.getOperator()).isAll();
    return new BoundQuery(
        new Plan.Recursion(
            first.castTo(types, source.coercions()),
            next.castTo(types, source.coercions()),
            id,
            all),
        first.names());
  }

  private BoundQuery next(String name, SqlCall union, BoundQuery previous) {
    return new QueryBinder(source)
        .bind(union.operand(1), scope.withTable(name, Syntax.position(union), previous));
  }

  /** A decimal that is added to needs room for any number of rounds. */
  private static DataType roomy(DataType type) {
    return type.kind() == TypeKind.DECIMAL
        ? Types.decimal(DataType.MAX_PRECISION, type.scale())
        : type;
  }

  /**
   * A decimal that gains places in every round, as with compound interest, is a {@code numeric}.
   */
  private static List<DataType> settled(List<DataType> types, List<DataType> found) {
    return IntStream.range(0, types.size())
        .mapToObj(i -> gainsDigits(types.get(i), found.get(i)) ? Types.NUMERIC : types.get(i))
        .toList();
  }

  private static boolean gainsDigits(DataType before, DataType after) {
    return before.kind().isExact()
        && (after.scale() > before.scale() || after.equals(Types.NUMERIC));
  }
}
