package dev.lara.sql;

import dev.lara.adapter.scan.TextOrder;
import dev.lara.algebra.scalar.Padding;
import dev.lara.algebra.scalar.Types;
import dev.lara.catalog.Namespace;
import dev.lara.data.Column;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.sql.text.Phrase;
import dev.lara.sql.text.SqlText;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;

/** A SQL query that has been parsed, and can be bound any number of times. */
public final class SqlQuery {
  private final SqlText text;
  private final SqlNode tree;

  private final Use use;
  private final boolean exact;

  /** What the rows are for, which decides how {@link OwnDigits} are read. */
  enum Use {
    /** They change a table, and their query is not run again. */
    CHANGE,
    /** They must have the types that the query's header has. */
    PLAIN,
    /** The same, and a number that does not fit its type is an error. */
    UNROUNDED,
    /** The same, even if that type is the double of a quotient. */
    EVERY_DIGIT,
    /** A client sees them, so a run that overflows may be repeated with other types. */
    SHOWN,
    OVERFLOWED
  }

  private SqlQuery(SqlText text, Use use, boolean exact) {
    this.text = text;
    this.tree = text.tree();
    this.use = use;
    this.exact = exact;
  }

  /** The same query, whose columns keep their named types and a quotient's exact digits. */
  public SqlQuery exact() {
    return new SqlQuery(text, shown().use, true);
  }

  /** The same query, as one whose rows go to a client. */
  public SqlQuery shown() {
    return use == Use.PLAIN ? new SqlQuery(text, Use.SHOWN, exact) : this;
  }

  /** The same query, which fails where its column's decimal would round a {@code numeric}. */
  public SqlQuery unrounded() {
    return new SqlQuery(text, Use.UNROUNDED, exact);
  }

  /** The same query, which also fails where a double would round a quotient. */
  public SqlQuery withEveryDigit() {
    return new SqlQuery(text, Use.EVERY_DIGIT, exact);
  }

  /** The same query, as the list of a RETURNING clause, which changes nothing itself. */
  public SqlQuery returning() {
    return new SqlQuery(text, Use.SHOWN, exact);
  }

  /** The query to try after this one has met a number that its decimals do not hold. */
  public Optional<SqlQuery> afterOverflow(boolean assigned) {
    return use == Use.SHOWN || (use != Use.CHANGE && use != Use.OVERFLOWED && assigned)
        ? Optional.of(new SqlQuery(text, Use.OVERFLOWED, exact))
        : Optional.empty();
  }

  private BoundQuery bind(
      Namespace namespace, Environment environment, Function<Namespace, BoundQuery> binder) {
    Supplier<BoundQuery> named =
        () -> {
          AtomicBoolean firstReading = new AtomicBoolean(true);
          return environment
              .barrier()
              .check(
                  WrittenText.bind(
                      namespace,
                      names -> {
                        environment.programs().start(firstReading.getAndSet(false));
                        return binder.apply(names);
                      }));
        };
    BoundQuery query =
        environment.complete(
            environment.withinQuery(() -> environment.digits().bind(named, use, exact)));
    TextOrder.check(query.plan());
    return query;
  }

  /** Positions in errors, here and when binding, are relative to the text. */
  public static SqlQuery parse(String sql) {
    return new SqlQuery(new SqlText(sql), Use.PLAIN, false);
  }

  public static SqlQuery of(Phrase query) {
    return new SqlQuery(query.parse(), Use.CHANGE, false);
  }

  public int parameterCount() {
    return text.parameterCount();
  }

  public BoundQuery bind(Namespace namespace, Environment environment) {
    return bind(namespace, environment, 0);
  }

  /** Binds a query that lies inside another text, which has this many parameters before it. */
  public BoundQuery bind(Namespace namespace, Environment environment, int firstParameter) {
    return bind(
        namespace,
        environment,
        names -> result(context(names, environment, firstParameter), i -> false));
  }

  /** Binds the whole query. A value such as a {@code regclass} leaves it as its text. */
  private BoundQuery result(BindContext source, IntPredicate keepsBlanks) {
    return new QueryBinder(source)
        .bind(tree, Scope.EMPTY)
        .mapOutputs(
            (i, value) ->
                NumberedElements.isPair(value.type())
                    ? NumberedElements.text(value, source.scalars())
                    : keepsBlanks.test(i) && Padding.applies(Types.innermost(value.type()))
                        ? value
                        : source
                            .casts()
                            .asResult(exact ? withBlanks(value, source) : Padding.trimmed(value)));
  }

  private static Expr withBlanks(Expr value, BindContext source) {
    return Exprs.cast(new Padding(source.scalars()).restored(value), value.type());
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
    return bind(
        namespace,
        environment,
        names -> {
          BindContext source = context(names, environment, 0);
          return tree.getKind() == SqlKind.VALUES
              ? new QueryBinder(source).values((SqlCall) tree, Scope.EMPTY, target)
              : result(
                      source, i -> i < target.size() && Padding.carriesBlanks(target.get(i).type()))
                  .assignedTo(target, environment.scalars().coercions());
        });
  }
}
