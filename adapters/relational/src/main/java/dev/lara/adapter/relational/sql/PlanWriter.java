package dev.lara.adapter.relational.sql;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Table;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Writes a plan from its leaves up. A node is merged into the SELECT of its input wherever that
 * keeps the meaning; elsewhere the input is nested as a subquery.
 */
final class PlanWriter {
  /** An expression longer than this is computed once in a subquery rather than repeated. */
  private static final int REPEATABLE_LENGTH = 160;

  private static final Pattern COLUMN = Pattern.compile("[a-z]\\d*\\.(.+)");

  private final String site;
  private final Dialect dialect;
  private final Scope scope;
  private final ExprWriter exprs;
  private final Map<Integer, Plan.Input> inputs = new TreeMap<>();

  PlanWriter(String site, Dialect dialect) {
    this.site = site;
    this.dialect = dialect;
    this.scope = new Scope(dialect);
    this.exprs = new ExprWriter(this, dialect, scope);
  }

  Map<Integer, Plan.Input> inputs() {
    return inputs;
  }

  ExprWriter exprs() {
    return exprs;
  }

  Select write(Plan plan) {
    Select select = merge(plan);
    if (select.columns.size() + select.order.size() > dialect.maxColumns()) {
      throw dialect.cannot("select more than " + dialect.maxColumns() + " columns");
    }
    return select;
  }

  private Select merge(Plan plan) {
    if (plan instanceof Plan.Scan scan) {
      return scan(scan);
    } else if (plan instanceof Plan.Input input) {
      Select select =
          table(input(input), "i", numbered("c", 0, input.types().size()), input.types());
      select.columns.replaceAll(column -> column.from(Origin.SHIPPED));
      return select;
    } else if (plan instanceof Plan.Values values) {
      return values(values);
    } else if (plan instanceof Plan.Filter filter) {
      return filter(filter);
    } else if (plan instanceof Plan.Project project) {
      return project(project);
    } else if (plan instanceof Plan.Join join) {
      return new JoinWriter(this, exprs, dialect, scope).join(join);
    } else if (plan instanceof Plan.Lateral lateral) {
      return new JoinWriter(this, exprs, dialect, scope).lateral(lateral);
    } else if (plan instanceof Plan.Aggregate aggregate) {
      return new GroupWriter(this, exprs, dialect).aggregate(aggregate);
    } else if (plan instanceof Plan.SetOperation operation) {
      return new GroupWriter(this, exprs, dialect).setOperation(operation);
    } else if (plan instanceof Plan.Sort sort) {
      return sort(sort);
    } else if (plan instanceof Plan.Unnest unnest) {
      return unnest(unnest);
    } else if (plan instanceof Plan.Recursion recursion) {
      return recursion(recursion);
    } else if (plan instanceof Plan.Previous previous) {
      dialect.require(Feature.RECURSION, "run a recursive query");
      return table(
          "recursion" + previous.scope(), "r", numbered("c", 0, plan.types().size()), plan.types());
    }
    throw dialect.cannot("run " + plan.getClass().getSimpleName());
  }

  private Select scan(Plan.Scan scan) {
    Table table = scan.table();
    if (!table.store().equals(site) || !(table.handle() instanceof SqlTable stored)) {
      throw new Refusal(table + " is not in " + site);
    }
    String alias = scope.alias(table.name().name());
    return new Select(
        stored.identifier() + " AS " + alias, RowText.columns(table, scan.columns(), alias + "."));
  }

  private String input(Plan.Input input) {
    dialect.checkInput(input.types());
    inputs.put(input.id(), input);
    return SqlStatement.gap(input.id());
  }

  private Select values(Plan.Values values) {
    List<List<Sql>> rows = Lists.map(values.rows(), row -> exprs.write(row, List.of()));
    if (rows.size() > 1) {
      List<List<Sql>> filled = Lists.map(rows, row -> row.isEmpty() ? List.of(Select.FILLER) : row);
      List<String> names = numbered("column", 1, values.types().size());
      return table("(" + dialect.values(filled) + ")", "v", names, values.types());
    }
    Select select =
        new Select(
            "",
            rows.isEmpty()
                ? Lists.map(values.types(), type -> dialect.literal(null, type))
                : rows.get(0));
    select.computed = true;
    if (rows.isEmpty()) {
      select.where.add(dialect.literal(false, DataType.BOOLEAN));
    }
    return select;
  }

  private Select filter(Plan.Filter filter) {
    Select select = readyFor(filter);
    if (select.isLimited()) {
      select = nest(select, filter.input());
    }
    List<Sql> terms = exprs.conditions(filter.condition(), select.columns);
    (select.stage == Select.Stage.GROUPS ? select.having : select.where).addAll(terms);
    if (Shapes.isRandom(filter.exprs())) {
      select.stage = Select.Stage.SEALED;
    }
    return select;
  }

  private Select project(Plan.Project project) {
    Optional<Plan.Project> split =
        dialect.has(Feature.PLAIN_WINDOW_KEYS)
                && Shapes.any(project.exprs(), Expr.Over.class::isInstance)
            ? Shapes.withWindowKeysBelow(project)
            : Optional.empty();
    return dialect.has(Feature.FRAME_SUMS) && Shapes.any(project.exprs(), FrameSumWriter::isSum)
        ? new FrameSumWriter(this, dialect, scope).write(split.orElse(project))
        : project(split.orElse(project), split.isPresent());
  }

  private Select project(Plan.Project project, boolean sealsInput) {
    List<Expr> items = project.exprs();
    Select select = readyFor(project);
    boolean windowed = Shapes.any(items, Expr.Over.class::isInstance);
    boolean losesTotal =
        select.isTotal()
            && (items.isEmpty() || items.stream().anyMatch(item -> Exprs.columns(item).isEmpty()));
    // A store computes the list before it limits the rows, so it could fail on a dropped row.
    boolean seesDroppedRows = select.isLimited() && Shapes.mayFail(items);
    // A column that the input computes would be written out among the window's keys.
    boolean hidesKeys = select.computed && dialect.has(Feature.PLAIN_WINDOW_KEYS);
    if (sealsInput
        || losesTotal
        || seesDroppedRows
        || (windowed && (hidesKeys || !select.isPlain()))) {
      select = nest(select, project.input());
    }
    List<Sql> row = select.columns;
    select.columns =
        Lists.map(
            items,
            item -> item instanceof Expr.Ref ref ? row.get(ref.index()) : exprs.write(item, row));
    select.computed |= !items.stream().allMatch(Expr.Ref.class::isInstance);
    if (windowed || Shapes.isRandom(items) || Shapes.crossesQueries(items)) {
      select.stage = Select.Stage.SEALED;
    }
    return select;
  }

  private Select sort(Plan.Sort sort) {
    Select select = readyFor(sort);
    if (select.isLimited()) {
      select = nest(select, sort.input());
    }
    if (!sort.keys().isEmpty()) {
      select.order = exprs.rowOrder(sort.keys(), select.columns);
    }
    select.offset = sort.offset();
    select.limit = sort.limit();
    return select;
  }

  private Select unnest(Plan.Unnest unnest) {
    dialect.require(Feature.UNNEST, "unnest an array");
    return new SeriesWriter(this, exprs, dialect)
        .write(unnest)
        .orElseGet(() -> unnestArray(unnest));
  }

  private Select unnestArray(Plan.Unnest unnest) {
    Select select = rows(unnest.input());
    Sql array = exprs.write(unnest.array(), select.columns);
    Sql element = dialect.unnest(array);
    select.columns = Lists.concat(select.columns, List.of(element));
    select.stage = Select.Stage.SEALED;
    return select;
  }

  private Select recursion(Plan.Recursion recursion) {
    dialect.require(Feature.RECURSION, "run a recursive query");
    String name = "recursion" + recursion.scope();
    List<String> names = numbered("c", 0, recursion.types().size());
    String terms =
        recursion.inputs().stream()
            .map(this::unordered)
            .map(term -> "(" + named(term, term.columns, names) + ")")
            .collect(joining(recursion.all() ? " UNION ALL " : " UNION "));
    return table(
        "(WITH RECURSIVE " + name + " AS (" + terms + ") SELECT * FROM " + name + ")",
        "r",
        names,
        recursion.types());
  }

  /** The node's input, in a SELECT whose columns the node's expressions may use. */
  private Select readyFor(Plan.Unary node) {
    Select select = write(node.input());
    boolean nested =
        select.stage == Select.Stage.SEALED
            || (select.stage == Select.Stage.GROUPS && Shapes.crossesQueries(node.exprs()))
            || repeatsLongColumn(select, node);
    return nested ? nest(select, node.input()) : select;
  }

  private static boolean repeatsLongColumn(Select select, Plan node) {
    if (!select.computed) {
      return false;
    }
    int[] uses = Shapes.uses(node.exprs(), select.columns.size());
    // Any other node passes its columns on, which is one more use.
    int allowed = node instanceof Plan.Project ? 1 : 0;
    return IntStream.range(0, uses.length)
        .anyMatch(
            i -> uses[i] > allowed && select.columns.get(i).text().length() > REPEATABLE_LENGTH);
  }

  /** The plan as unordered rows that can be joined, filtered or grouped. */
  Select rows(Plan plan) {
    Select select = unordered(plan);
    return select.isPlain() && !select.from.isEmpty() ? select : nestUnordered(select, plan);
  }

  /** The plan without a sort that no limit depends on. */
  Select unordered(Plan plan) {
    Select select = write(plan);
    if (!select.isLimited()) {
      select.order = List.of();
    }
    return select;
  }

  Select nestUnordered(Select inner, Plan plan) {
    return subquery(inner, plan, inner.columns);
  }

  /** Reads a SELECT as a subquery, and sorts its rows again, since SQL forgets their order. */
  Select nest(Select inner, Plan plan) {
    List<OrderTerm> order = inner.order;
    List<Sql> items = new ArrayList<>(inner.columns);
    order.stream().map(OrderTerm::value).filter(key -> !items.contains(key)).forEach(items::add);
    if (!inner.isLimited()) {
      inner.order = List.of();
    }
    Select outer = subquery(inner, plan, items);
    List<Sql> all = outer.columns;
    outer.columns = all.subList(0, inner.columns.size());
    outer.order =
        Lists.map(
            order,
            term ->
                new OrderTerm(
                    all.get(items.indexOf(term.value())), term.descending(), term.nullsFirst()));
    return outer;
  }

  private Select subquery(Select inner, Plan plan, List<Sql> items) {
    checkNestable(plan);
    List<String> names = Scope.columnNames(items);
    Select outer =
        table("(" + named(inner, items, names) + ")", "t", names, Lists.map(items, Sql::type));
    for (int i = 0; i < items.size(); i++) {
      outer.columns.set(i, outer.columns.get(i).from(items.get(i).distantOrigin()));
    }
    return outer;
  }

  void checkNestable(Plan plan) {
    if (!dialect.has(Feature.CORRELATED_FROM) && scope.isCorrelated(plan)) {
      throw dialect.cannot("read an enclosing query's row from a subquery in FROM");
    }
  }

  /** A SELECT of these items under these names. */
  String named(Select select, List<Sql> items, List<String> names) {
    StringJoiner list = new StringJoiner(", ").setEmptyValue(Select.FILLER.text() + " AS c0");
    for (int i = 0; i < items.size(); i++) {
      Sql item = items.get(i);
      String name = names.get(i);
      Matcher column = COLUMN.matcher(item.text());
      boolean alreadyNamed = column.matches() && column.group(1).equals(name);
      list.add(alreadyNamed ? item.text() : item.text() + " AS " + name);
    }
    return select.writeList(list.toString(), dialect);
  }

  /** All columns of a table or of a query in parentheses. */
  Select table(String source, String aliasHint, List<String> names, List<DataType> types) {
    String alias = scope.alias(aliasHint);
    List<Sql> columns = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      columns.add(Sql.verbatim(types.get(i), alias + "." + names.get(i)));
    }
    return new Select(source + " AS " + alias, columns);
  }

  static List<String> numbered(String prefix, int first, int count) {
    return IntStream.range(first, first + count).mapToObj(i -> prefix + i).toList();
  }
}
