package dev.lara.sql;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.partitioningBy;

import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.RowValues;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.SortKey;
import dev.lara.sql.text.Form;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlSelect;

/** Binds one SELECT, with the ORDER BY and LIMIT that follow it. */
final class SelectBinder {
  private final BindContext source;
  private final SqlSelect select;
  private final Tail tail;
  private final FromBinder.Rows from;
  private final Scope scope;
  private final Grouping grouping;
  private final Expansion expansion;
  private final ExprBinder exprs;

  /** The constant outputs that GROUP BY names by their position or their alias. */
  private final Set<Scope.Field> namedKeys = new HashSet<>();

  SelectBinder(BindContext source, SqlSelect select, Scope outer, Tail tail) {
    this.source = source;
    this.select = select;
    this.tail = tail;
    FromBinder.Rows rows = new FromBinder(source).bind(select.getFrom(), outer);
    OrderedRows ordered = OrderedRows.of(rows.plan());
    this.from = new FromBinder.Rows(ordered.plan(), rows.fields());
    this.scope = outer.withFields(from.fields());
    this.grouping =
        new Grouping(
            from, ordered.order(), select.getGroup() != null || select.getHaving() != null);
    this.expansion = new Expansion(source.scalars());
    this.exprs =
        new ExprBinder(
            source,
            scope.withGrouping(grouping),
            new CallBinder.Allowed("SELECT", grouping, select.getWindowList(), expansion));
  }

  BoundQuery bind() {
    Plan plan = from.plan();
    if (select.getWhere() != null) {
      plan =
          new Plan.Filter(
              plan, new ExprBinder(source, scope, "WHERE").condition(select.getWhere(), "WHERE"));
    }
    List<SqlNode> items = select.getSelectList();
    List<SqlNode> distinctOn =
        Form.DISTINCT_ON.is(items.get(0)) ? Syntax.operands(items.get(0)) : List.of();
    List<Scope.Field> outputs =
        items.stream()
            .skip(distinctOn.isEmpty() ? 0 : 1)
            .flatMap(item -> Syntax.at(item, () -> outputs(item)).stream())
            .toList();
    grouping.groupBy(select.getGroup(), node -> groupKey(node, outputs));
    Expr having =
        select.getHaving() == null
            ? Exprs.TRUE
            : new ExprBinder(
                    source,
                    scope.withGrouping(grouping),
                    new CallBinder.Allowed("HAVING", grouping, null, null))
                .condition(select.getHaving(), "HAVING");
    List<Expr> columns = new ArrayList<>(outputs.stream().map(Scope.Field::expr).toList());
    if (select.isDistinct()) {
      outputs.stream()
          .filter(output -> RowValues.fieldsOf(output.expr()).isPresent())
          .forEach(row -> columns.addAll(RowValues.compared(row.expr())));
    }
    List<SortKey> order =
        tail.order().stream()
            .flatMap(
                term ->
                    RowValues.compared(Tail.sortKey(term, node -> sorted(node, outputs, columns)))
                        .stream())
            .map(key -> key.with(column(key.expr(), columns)))
            .toList();
    List<Expr> partition =
        distinctOn.stream()
            .flatMap(node -> RowValues.compared(sorted(node, outputs, columns)).stream())
            .map(value -> column(value, columns))
            .toList();
    boolean grouped = grouping.isNeeded();
    if (grouped) {
      grouping.admitDependents(Stream.concat(columns.stream(), Stream.of(having)).toList());
      for (int i = 0; i < columns.size(); i++) {
        columns.set(
            i,
            i < outputs.size() && namedKeys.contains(outputs.get(i))
                ? grouping.asKey(columns.get(i))
                : grouping.overGroups(columns.get(i)));
      }
      plan = grouping.aggregate(plan, expansion);
      plan = having.equals(Exprs.TRUE) ? plan : new Plan.Filter(plan, grouping.overGroups(having));
    }

    plan =
        expansion.project(plan, columns, grouped ? grouping::overGroups : UnaryOperator.identity());
    if (select.isDistinct()) {
      plan = distinct(plan, columns);
    } else if (!partition.isEmpty()) {
      plan = firstOfEach(plan, partition, order);
    }
    plan = tail.apply(plan, order);
    if (columns.size() > outputs.size()) {
      plan = new Plan.Project(plan, Exprs.refs(plan.types()).subList(0, outputs.size()));
    }
    return new BoundQuery(plan, outputs.stream().map(Scope.Field::name).toList());
  }

  /** A row that is made here is told apart by its fields, which are among the columns too. */
  private static Plan distinct(Plan rows, List<Expr> columns) {
    List<Expr> all = Exprs.refs(rows.types());
    Map<Boolean, List<Expr>> byRow =
        all.stream()
            .collect(
                partitioningBy(
                    column -> RowValues.fieldsOf(columns.get(all.indexOf(column))).isPresent()));
    List<Expr> keys = requireNonNull(byRow.get(false));
    List<Expr> shown = requireNonNull(byRow.get(true));
    Plan groups =
        new Plan.Aggregate(
            rows,
            keys,
            shown.stream()
                .map(row -> Aggregation.of(AggregateFunction.ANY_VALUE, row.type(), row))
                .toList());
    List<Expr> grouped = Stream.concat(keys.stream(), shown.stream()).toList();
    return shown.isEmpty()
        ? groups
        : new Plan.Project(
            groups,
            all.stream()
                .<Expr>map(column -> new Expr.Ref(grouped.indexOf(column), column.type()))
                .toList());
  }

  /** DISTINCT ON keeps the first row of each partition in the query's order. */
  private static Plan firstOfEach(Plan rows, List<Expr> partition, List<SortKey> order) {
    List<SortKey> within = order.stream().dropWhile(key -> partition.contains(key.expr())).toList();
    List<Expr> leading =
        order.stream().limit(order.size() - within.size()).map(SortKey::expr).toList();
    if (!within.isEmpty() && !leading.containsAll(partition)) {
      throw new LaraException(
          ErrorKind.SYNTAX, "ORDER BY must start with the expressions of DISTINCT ON");
    }
    return Tail.firstRows(rows, AggregateFunction.ROW_NUMBER, partition, within, 1);
  }

  private List<Scope.Field> outputs(SqlNode item) {
    if (Form.NO_COLUMNS.is(item)) {
      return List.of();
    } else if (item instanceof SqlIdentifier star && star.isStar()) {
      List<Scope.Field> columns = scope.star(Syntax.names(star));
      if (columns.isEmpty()) {
        throw star.names.size() > 1
            ? scope.noTable(Syntax.names(star))
            : new LaraException(ErrorKind.SYNTAX, "SELECT * needs a table in FROM");
      }
      return columns.stream()
          .map(field -> new Scope.Field(List.of(), field.name(), field.expr(), false))
          .toList();
    }
    if (Form.FIELDS.is(item)) {
      Expr row = exprs.bind(Syntax.operands(item).get(0));
      RowValues.Fields fields =
          RowValues.fieldsOf(row)
              .orElseThrow(
                  () ->
                      Syntax.unsupported(
                          "taking the fields from a value of the type " + row.type()));
      return IntStream.range(0, fields.names().size())
          .mapToObj(
              i -> new Scope.Field(List.of(), fields.names().get(i), fields.values().get(i), false))
          .toList();
    }
    SqlNode value = item.getKind() == SqlKind.AS ? Syntax.operands(item).get(0) : item;
    Expr expr = exprs.bind(value);
    return List.of(new Scope.Field(List.of(), Labels.of(item, scope), expr, false));
  }

  /** In GROUP BY a name is a column of FROM first, and an output only if there is none. */
  private Expr groupKey(SqlNode node, List<Scope.Field> outputs) {
    boolean isInput =
        Syntax.isSimpleName(node)
            && Scope.EMPTY.withFields(from.fields()).find(List.of(Syntax.name(node))).isPresent();
    Optional<Expr> output = isInput ? Optional.empty() : Tail.output(node, outputs);
    if (output.isPresent()) {
      List<Scope.Field> numbered =
          IntStream.range(0, outputs.size())
              .mapToObj(i -> outputs.get(i).with(Literals.integer(i)))
              .toList();
      if (Literals.isConstant(output.get())
          && Tail.output(node, numbered).flatMap(Literals::valueOf).orElse("")
              instanceof Long position) {
        namedKeys.add(outputs.get(position.intValue()));
      }
    }
    return output.orElseGet(
        () ->
            new ExprBinder(source, scope, new CallBinder.Allowed("GROUP BY", null, null, expansion))
                .bind(node));
  }

  /** What a term of ORDER BY or DISTINCT ON stands for. */
  private Expr sorted(SqlNode node, List<Scope.Field> outputs, List<Expr> columns) {
    Expr expr = Tail.output(node, outputs).orElseGet(() -> exprs.bind(node));
    if (select.isDistinct() && !columns.contains(expr)) {
      throw new LaraException(
              ErrorKind.SYNTAX, "with DISTINCT, ORDER BY takes only what is selected")
          .at(Syntax.position(node));
    }
    return expr;
  }

  /** The column that holds a value, which is added after the outputs if it is none of them. */
  private static Expr column(Expr expr, List<Expr> columns) {
    if (!columns.contains(expr)) {
      columns.add(expr);
    }
    return new Expr.Ref(columns.indexOf(expr), expr.type());
  }
}
