package dev.lara.sql;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Table;
import dev.lara.adapter.scan.NamedColumns;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.algebra.scalar.Overloads;
import dev.lara.algebra.scalar.RowValues;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.catalog.Relation;
import dev.lara.data.DataType;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Frame;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.sql.named.NamedPlans;
import dev.lara.sql.text.Form;
import dev.lara.sql.text.SqlText;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.sql.JoinConditionType;
import org.apache.calcite.sql.JoinType;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlSampleSpec;
import org.jspecify.annotations.Nullable;

/** Binds a FROM clause: tables, views, embedded programs, subqueries and joins. */
final class FromBinder {
  /** A plan, and the names by which its columns can be reached. */
  record Rows(Plan plan, List<Scope.Field> fields) {
    static Rows of(BoundQuery query, List<String> table) {
      List<Expr> columns = Exprs.refs(query.plan().types());
      return new Rows(
          query.plan(),
          IntStream.range(0, columns.size())
              .mapToObj(i -> new Scope.Field(table, query.names().get(i), columns.get(i), false))
              .toList());
    }

    BoundQuery query() {
      List<Scope.Field> shown = Scope.EMPTY.withFields(fields).columnsOf(List.of());
      List<Expr> exprs = shown.stream().map(Scope.Field::expr).toList();
      return new BoundQuery(
          exprs.equals(Exprs.refs(plan.types())) ? plan : new Plan.Project(plan, exprs),
          shown.stream().map(Scope.Field::name).toList());
    }
  }

  /** Planning takes more than the square of their number. */
  private static final int MAX_TABLES = 256;

  private static final Rows UNIT = new Rows(Plan.Values.UNIT, List.of());

  private final BindContext source;

  FromBinder(BindContext source) {
    this.source = source;
  }

  Rows bind(@Nullable SqlNode node, Scope scope) {
    if (node == null) {
      return UNIT;
    }
    return Syntax.at(
        node,
        () ->
            switch (node.getKind()) {
              case IDENTIFIER -> table((SqlIdentifier) node, scope);
              case AS -> aliased(Syntax.operands(node), scope);
              case JOIN -> join((SqlJoin) node, scope);
              case TABLESAMPLE -> sample((SqlCall) node, scope);
              case LATERAL -> bind(Syntax.operands(node).get(0), scope);
              case COLLECTION_TABLE -> function(((SqlCall) node).operand(0), scope);
              default -> {
                if (!Syntax.isQuery(node)) {
                  throw Syntax.unsupported("this kind of table in FROM");
                }
                yield Rows.of(new QueryBinder(source).bind(node, scope), List.of());
              }
            });
  }

  /** Each row is drawn by itself, for SYSTEM too, since only some stores have pages. */
  private Rows sample(SqlCall call, Scope scope) {
    Rows rows = bind(call.operand(0), scope);
    SqlSampleSpec.SqlTableSampleSpec spec =
        call.<SqlLiteral>operand(1).getValueAs(SqlSampleSpec.SqlTableSampleSpec.class);
    Scalars scalars = source.scalars();
    Expr share = Literals.decimal(spec.sampleRate);
    if (!spec.isRepeatable()) {
      return new Rows(
          new Plan.Filter(rows.plan, scalars.call("<", scalars.call("random"), share)),
          rows.fields);
    }
    // Stores promise no order, so a row is drawn by its values and its number among the rows that
    // equal it.
    List<Expr> columns = Exprs.refs(rows.plan.types());
    Expr text =
        Exprs.cast(
            new RowValues(scalars).of(Exprs.TRUE, rows.query().names(), columns), DataType.VARCHAR);
    Expr copy =
        new Expr.Over(
            Aggregation.of(AggregateFunction.ROW_NUMBER, DataType.BIGINT),
            List.of(text),
            List.of(),
            Frame.DEFAULT);
    Expr drawn = Overloads.exactly("$draw", text, copy, Literals.bigint(spec.getRepeatableSeed()));
    Plan all =
        new Plan.Project(rows.plan, Stream.concat(columns.stream(), Stream.of(drawn)).toList());
    Expr test = scalars.call("<", new Expr.Ref(columns.size(), DataType.DOUBLE), share);
    return new Rows(new Plan.Project(new Plan.Filter(all, test), columns), rows.fields);
  }

  private Rows only(SqlNode name, Scope scope) {
    if (!(name instanceof SqlIdentifier identifier)) {
      throw new LaraException(ErrorKind.SYNTAX, "ONLY takes the name of a table");
    }
    Rows rows = table(identifier, scope);
    if (rows.plan instanceof Plan.Scan scan
        && scan.table().handle() instanceof NamedColumns parent
        && parent.hasChildren()) {
      throw Syntax.unsupported("ONLY on a table that others inherit from")
          .withHint("make a view of it in its store");
    }
    return rows;
  }

  Rows table(SqlIdentifier identifier, Scope scope) {
    Position position = Syntax.position(identifier);
    Optional<SqlText.Program> program = source.text().programAt(position);
    if (program.isPresent()) {
      try {
        return Rows.of(
            source
                .environment()
                .program(
                    program.get().text(),
                    source.namespace(),
                    source.firstParameter() + program.get().firstParameter()),
            List.of());
      } catch (LaraException e) {
        throw e.within(position);
      }
    }
    List<Name> name = Syntax.names(identifier);
    Optional<String> with =
        name.size() == 1 ? name.get(0).match(scope.tables().keySet()) : Optional.empty();
    if (with.isPresent()) {
      return Rows.of(
          withQuery(requireNonNull(scope.tables().get(with.get())), scope), List.of(with.get()));
    }
    Relation relation = source.namespace().resolve(name);
    if (relation instanceof Relation.View view) {
      Supplier<BoundQuery> binding =
          () ->
              source
                  .environment()
                  .barrier()
                  .around(view, source.environment().withinView(view, () -> view(view)));
      return Rows.of(
          SqlText.isProgram(view.text().strip())
              ? binding.get()
              : source.named().view(view, binding),
          name.stream().map(Name::preferred).toList());
    }
    Table table = ((Relation.Stored) relation).table();
    source.environment().uses(table);
    List<String> path =
        Stream.of(table.store(), table.name().schema(), table.name().name())
            .filter(part -> !part.isEmpty())
            .toList();
    return Rows.of(scan(table), path);
  }

  private BoundQuery scan(Table table) {
    return new BoundQuery(
        Plan.Scan.of(NamedPlans.named(source.environment().digits().of(table))),
        table.header().names());
  }

  private BoundQuery view(Relation.View view) {
    String text = view.text().strip();
    boolean program = SqlText.isProgram(text);
    return program
        ? source.environment().program(text, view.scope(), 0)
        : SqlQuery.parse(text).bindView(view.scope(), source);
  }

  private BoundQuery withQuery(Scope.With with, Scope scope) {
    Plan plan = with.query().plan();
    if (!Objects.equals(with.enclosing(), scope.enclosing())
        && !(plan instanceof Plan.Previous)
        && Facts.isCorrelated(plan)) {
      throw Syntax.unsupported("using a correlated WITH query inside another subquery");
    }
    return source.named().with(with);
  }

  /** A function's alias names its column too. */
  private Rows aliased(List<SqlNode> operands, Scope scope) {
    List<SqlNode> columns = operands.subList(2, operands.size());
    boolean namesItsColumn =
        operands.get(0).getKind() == SqlKind.COLLECTION_TABLE
            && columns.isEmpty()
            && !isStored(operands.get(0));
    BoundQuery rows = bind(operands.get(0), scope).query();
    if (namesItsColumn && RowSource.namesItsColumns(Syntax.operands(operands.get(0)).get(0))) {
      return withWholeRow(rows, Syntax.name(operands.get(1)).preferred());
    }
    BoundQuery query = QueryBinder.renamed(rows, namesItsColumn ? operands.subList(1, 2) : columns);
    return Rows.of(query, List.of(Syntax.name(operands.get(1)).preferred()));
  }

  /** The alias of a function that has named its one column stands for that column too. */
  private static Rows withWholeRow(BoundQuery query, String alias) {
    Rows rows = Rows.of(query, List.of(alias));
    if (rows.fields.size() > 1 || query.names().contains(alias)) {
      return rows;
    }
    return new Rows(
        rows.plan,
        List.of(
            rows.fields.get(0),
            new Scope.Field(List.of(), alias, rows.fields.get(0).expr(), false, true)));
  }

  private Rows function(SqlCall call, Scope scope) {
    if (Form.NO_TABLE.is(call)) {
      return UNIT;
    } else if (Form.ONLY.is(call)) {
      return only(call.operand(0), scope);
    } else if (queriedStore(call).isPresent()) {
      return storeQuery(queriedStore(call).get(), call.getOperandList());
    }
    boolean numbered = Form.WITH_ORDINALITY.is(call);
    RowSource rows =
        Form.RECORDS.is(call)
            ? JsonRecords.listed(call, new ExprBinder(source, scope, "FROM"), source)
            : RowSource.bind(
                numbered ? call.operand(0) : call, new ExprBinder(source, scope, "FROM"), source);
    return Rows.of(
        numbered ? rows.numberedRows(source.scalars()) : rows.rows(), List.of(rows.name()));
  }

  /** The store, if a call is {@code store.query(...)}. */
  private static Optional<Name> queriedStore(SqlNode node) {
    return node instanceof SqlCall call && call.getOperator() instanceof SqlFunction function
        ? Optional.ofNullable(function.getSqlIdentifier())
            .filter(name -> name.names.size() == 2 && name.names.get(1).equalsIgnoreCase("query"))
            .map(Syntax::name)
        : Optional.empty();
  }

  private Rows storeQuery(Name store, List<SqlNode> operands) {
    if (operands.size() != 1 || !(operands.get(0) instanceof SqlCharStringLiteral text)) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "query(...) takes one quoted text, since its columns must be known before it runs");
    }
    Table table = source.namespace().query(store, Syntax.text(text)).table();
    source.environment().barrier().noteStoreQuery(table);
    source.environment().uses(table);
    return Rows.of(scan(table), List.of("query"));
  }

  private static void checkSize(SqlJoin join) {
    int tables = 1;
    for (SqlNode rest = join; rest instanceof SqlJoin before; rest = before.getLeft()) {
      tables++;
    }
    if (tables > MAX_TABLES) {
      throw new LaraException(
          ErrorKind.LIMIT_EXCEEDED,
          "a FROM clause joins " + tables + " tables; the limit is " + MAX_TABLES);
    }
  }

  private Rows join(SqlJoin join, Scope scope) {
    checkSize(join);
    if (join.getLeft() instanceof SqlJoin before
        && join.getJoinType() != JoinType.COMMA
        && endsWithComma(before)
        && !isLateral(before.getRight())
        && (join.isNatural()
            || join.getConditionType() == JoinConditionType.USING
            || join.getJoinType().generatesNullsOnLeft())) {
      // Calcite reads "a, b RIGHT JOIN c" from the left, but a comma binds loosest.
      SqlJoin tighter = (SqlJoin) join.clone(join.getParserPosition());
      tighter.setLeft(before.getRight());
      SqlJoin looser = (SqlJoin) before.clone(before.getParserPosition());
      looser.setRight(tighter);
      return join(looser, scope);
    }
    Rows left = bind(join.getLeft(), scope);
    Scope.Correlation sideways =
        new Scope.Correlation(scope.withFields(left.fields), source.environment().newScope());
    // A function on the right of a RIGHT or FULL join does not see the left side.
    boolean lateral =
        isLateral(join.getRight())
            && !(join.getJoinType().generatesNullsOnLeft() && isFunction(join.getRight()));
    Rows right = bind(join.getRight(), lateral ? sideways.inside() : scope);
    int width = left.plan.types().size();
    List<Scope.Field> rightFields =
        padded(right, join.getJoinType().generatesNullsOnRight()).stream()
            .map(field -> field.with(Exprs.remap(field.expr(), i -> i + width)))
            .toList();
    JoinCondition condition =
        JoinCondition.bind(
            join,
            new Plan.Join(JoinKind.INNER, left.plan, right.plan, Exprs.TRUE),
            padded(left, join.getJoinType().generatesNullsOnLeft()),
            rightFields,
            scope,
            source);
    Plan plan =
        lateral
            ? lateral(join, left.plan, right.plan, condition.expr(), sideways)
            : joined(join, left.plan, right.plan, condition.expr());
    return new Rows(plan, condition.fields());
  }

  private static boolean endsWithComma(SqlJoin join) {
    return join.getJoinType() == JoinType.COMMA;
  }

  private static boolean isFunction(SqlNode node) {
    return node.getKind() == SqlKind.AS
        ? isFunction(Syntax.operands(node).get(0))
        : node.getKind() == SqlKind.COLLECTION_TABLE;
  }

  private static boolean isLateral(SqlNode node) {
    return node.getKind() == SqlKind.AS
        ? isLateral(Syntax.operands(node).get(0))
        : node.getKind() == SqlKind.LATERAL
            || (node.getKind() == SqlKind.COLLECTION_TABLE && !isStored(node));
  }

  /** Whether a call in FROM stands for a store's table, and not for a function. */
  private static boolean isStored(SqlNode table) {
    SqlNode call = Syntax.operands(table).get(0);
    return Form.ONLY.is(call) || queriedStore(call).isPresent();
  }

  private static List<Scope.Field> padded(Rows side, boolean optional) {
    BitSet notNull = optional ? Facts.notNull(side.plan) : new BitSet();
    return side.fields.stream()
        .map(field -> optional ? field.padded(Nulls.neverNull(field.expr(), notNull)) : field)
        .toList();
  }

  private static Plan joined(SqlJoin join, Plan left, Plan right, Expr condition) {
    int leftWidth = left.types().size();
    int rightWidth = right.types().size();
    IntUnaryOperator swap = i -> i < leftWidth ? i + rightWidth : i - leftWidth;
    return switch (join.getJoinType()) {
      case INNER, CROSS, COMMA -> new Plan.Join(JoinKind.INNER, left, right, condition);
      case LEFT -> new Plan.Join(JoinKind.LEFT, left, right, condition);
      case FULL -> new Plan.Join(JoinKind.FULL, left, right, condition);
      case RIGHT ->
          new Plan.Project(
              new Plan.Join(JoinKind.LEFT, right, left, Exprs.remap(condition, swap)),
              Exprs.refs(new Plan.Join(JoinKind.INNER, left, right, condition).types()).stream()
                  .map(column -> Exprs.remap(column, swap))
                  .toList());
      default -> throw Syntax.unsupported(join.getJoinType().name().replace('_', ' '));
    };
  }

  private static Plan lateral(
      SqlJoin join, Plan left, Plan right, Expr condition, Scope.Correlation sideways) {
    if (join.getJoinType().generatesNullsOnLeft()) {
      throw new LaraException(ErrorKind.SYNTAX, "a LATERAL join is an inner or a left one");
    }
    int width = left.types().size();
    Expr inside =
        Exprs.rewrite(
            condition,
            part ->
                part instanceof Expr.Ref ref && ref.index() >= width
                    ? new Expr.Ref(ref.index() - width, ref.type())
                    : part instanceof Expr.Ref || part instanceof Expr.Outer
                        ? sideways.pass(part)
                        : part);
    return new Plan.Lateral(
        left,
        condition.equals(Exprs.TRUE) ? right : new Plan.Filter(right, inside),
        sideways.id,
        sideways.arguments(),
        join.getJoinType().generatesNullsOnRight());
  }
}
