package dev.lara.adapter.relational.jdbc;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Translation;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** The rows of a query, which its own store can put into a table without sending them. */
public record ComputedRows(Header header, SqlStatement query, Supplier<BatchStream> source)
    implements Shipment {
  /** The rows of a plan, if each of its values is fit for a column of its own type. */
  public static Optional<Shipment> of(
      Header header, Translation plan, Predicate<Sql> fit, Execution execution) {
    return plan instanceof SqlQuery query
            && query.statement().columns().stream().allMatch(fit.and(ComputedRows::isReadExactly))
        ? Optional.of(
            new ComputedRows(header, query.statement(), () -> query.open(execution, Map.of())))
        : Optional.empty();
  }

  /** A column may hold what its Lara type cannot. Only reading it out finds such a value. */
  static boolean isReadExactly(Sql value) {
    return value
        .stored()
        .filter(
            stored ->
                stored.column().fidelity() == StoredColumn.Fidelity.OPAQUE
                    || SqlTable.of(stored.table()).finerColumns().contains(stored.column().name()))
        .isEmpty();
  }

  /** The statement that fills a table, given each value's form for its column. */
  public String insertInto(String table, Function<Sql, String> stored) {
    return "INSERT INTO " + table + " " + query.select((position, value) -> stored.apply(value));
  }

  @Override
  public OptionalLong rowCount() {
    return OptionalLong.empty();
  }

  @Override
  public BatchStream open() {
    return source.get();
  }
}
