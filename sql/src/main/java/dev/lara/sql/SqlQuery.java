package dev.lara.sql;

import dev.lara.catalog.Namespace;
import dev.lara.data.Column;
import dev.lara.sql.text.Phrase;
import dev.lara.sql.text.SqlText;
import java.util.List;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;

/** A SQL query that has been parsed, and can be bound any number of times. */
public final class SqlQuery {
  private final SqlText text;
  private final SqlNode tree;

  private final boolean exact;

  private SqlQuery(SqlText text) {
    this(text, text.tree(), false);
  }

  private SqlQuery(SqlText text, SqlNode tree, boolean exact) {
    this.text = text;
    this.tree = tree;
    this.exact = exact;
  }

  /** The same query, whose columns keep their named types and a quotient's exact digits. */
  public SqlQuery exact() {
    return new SqlQuery(text, tree, true);
  }

  /** Positions in errors, here and when binding, are relative to the text. */
  public static SqlQuery parse(String sql) {
    return new SqlQuery(new SqlText(sql));
  }

  public static SqlQuery of(Phrase query) {
    return new SqlQuery(query.parse());
  }

  public int parameterCount() {
    return text.parameterCount();
  }

  public BoundQuery bind(Namespace namespace, Environment environment) {
    return bind(namespace, environment, 0);
  }

  /** Binds a query that lies inside another text, which has this many parameters before it. */
  public BoundQuery bind(Namespace namespace, Environment environment, int firstParameter) {
    return WrittenText.bindQuery(
        namespace,
        names ->
            new QueryBinder(context(names, environment, firstParameter)).bind(tree, Scope.EMPTY),
        query -> exact ? query.exact(environment.scalars().coercions()) : query.plain());
  }

  /** Binds a view's query, which shares the named queries of the one that reads it. */
  BoundQuery bindView(Namespace namespace, BindContext reader) {
    return new QueryBinder(
            new BindContext(text, 0, namespace, reader.environment(), reader.named()))
        .bind(tree, Scope.EMPTY);
  }

  private BindContext context(Namespace namespace, Environment environment, int firstParameter) {
    return new BindContext(
        text, firstParameter, namespace, environment, new NamedQueries(environment));
  }

  /** Binds the query as the rows of an INSERT into these columns. */
  public BoundQuery bindAssigned(
      Namespace namespace, Environment environment, List<Column> target) {
    return WrittenText.bindQuery(
        namespace,
        names -> {
          QueryBinder binder = new QueryBinder(context(names, environment, 0));
          return tree.getKind() == SqlKind.VALUES
              ? binder.values((SqlCall) tree, Scope.EMPTY, target)
              : binder
                  .bind(tree, Scope.EMPTY)
                  .assignedTo(target, environment.scalars().coercions());
        });
  }
}
