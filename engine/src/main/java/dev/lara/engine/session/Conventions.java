package dev.lara.engine.session;

import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.NamedType;
import dev.lara.error.LaraException;
import dev.lara.sql.SqlQuery;
import java.util.List;

/** How results and errors are presented where they leave the engine. The values are the same. */
enum Conventions {
  /** A quotient is the nearest double, JSON is text, and each kind of error has one SQLState. */
  LARA,

  /** Types and SQLStates are those that PostgreSQL gives. */
  POSTGRESQL;

  /** It tells the JDBC driver to give a {@code Timestamp}, as PostgreSQL's does. */
  private static final DataType INSTANT = DataType.TIMESTAMPTZ.shownAs(NamedType.of("timestamptz"));

  SqlQuery present(SqlQuery query) {
    return this == LARA ? query.shown() : query.exact();
  }

  /** Released programs rely on a quotient being a double, also when they read it from a table. */
  SqlQuery store(SqlQuery query) {
    return this == LARA ? query.unrounded() : query.withEveryDigit();
  }

  Header present(Header header) {
    if (this == LARA) {
      return header;
    }
    List<Column> columns =
        header.columns().stream()
            .map(
                column ->
                    column.type().equals(DataType.TIMESTAMPTZ)
                        ? new Column(column.name(), INSTANT, column.nullable())
                        : column)
            .toList();
    return new Header(columns, header.keys(), header.defaults());
  }

  LaraException present(LaraException error) {
    return this == LARA ? error : PostgresqlStates.of(error).map(error::withSqlState).orElse(error);
  }
}
