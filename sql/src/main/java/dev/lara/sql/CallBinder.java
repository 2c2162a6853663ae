package dev.lara.sql;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.scalar.Aggregates;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.CompositeAggregates;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.algebra.scalar.Padding;
import dev.lara.algebra.scalar.RowValues;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Frame;
import dev.lara.plan.SortKey;
import dev.lara.sql.named.NamedPlans;
import dev.lara.sql.text.Form;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelectKeyword;
import org.apache.calcite.sql.SqlWindow;
import org.jspecify.annotations.Nullable;

/**
 * Binds a call of an aggregate or window function, with its DISTINCT, ORDER BY, FILTER and OVER.
 */
final class CallBinder {
  /**
   * What a clause takes.
   *
   * @param grouping where its aggregates go; null if it takes none
   * @param windows the named windows; null if it takes no window function
   * @param expansion where a function that gives rows goes; null if it takes none
   */
  record Allowed(
      String clause,
      @Nullable Grouping grouping,
      @Nullable SqlNodeList windows,
      @Nullable Expansion expansion) {}

  /** The aggregates whose result shows the order of their rows. */
  private static final Set<AggregateFunction> COLLECTING =
      Set.of(AggregateFunction.STRING_AGG, AggregateFunction.ARRAY_AGG);

  /** The window functions to which all rows are equal unless the window itself has an order. */
  private static final Set<AggregateFunction> RANKING =
      Set.of(
          AggregateFunction.RANK,
          AggregateFunction.DENSE_RANK,
          AggregateFunction.PERCENT_RANK,
          AggregateFunction.CUME_DIST);

  /** No subquery has this scope, so it marks a part of an aggregate until that has its place. */
  private static final int PART = -2;

  private final BindContext source;
  private final Scope scope;
  private final Allowed allowed;

  CallBinder(BindContext source, Scope scope, Allowed allowed) {
    this.source = source;
    this.scope = scope;
    this.allowed = allowed;
  }

  static boolean handles(SqlCall call) {
    return switch (call.getKind()) {
      case OVER, FILTER, WITHIN_GROUP -> true;
      default ->
          call.getOperator() instanceof SqlFunction
              && (Aggregates.named(Syntax.operatorName(call)).isPresent()
                  || CompositeAggregates.has(Syntax.operatorName(call)));
    };
  }

  Expr bind(SqlCall call) {
    if (call.getKind() == SqlKind.OVER) {
      return over(call.operand(0), call.operand(1));
    }
    Scope.Correlation outward = scope.enclosing();
    int passed = outward == null ? 0 : outward.arguments().size();
    List<Aggregation> parts = new ArrayList<>();
    Expr value =
        aggregate(
            call,
            List.of(),
            Exprs.TRUE,
            new ExprBinder(source, scope, "another aggregate"),
            CompositeAggregates.RealSum.BY_SIZE,
            part -> {
              parts.add(part);
              return new Expr.Outer(PART, parts.size() - 1, part.type());
            });
    List<Expr> read = parts.stream().flatMap(part -> part.exprs().stream()).toList();
    List<Expr> results =
        outward != null
                && Exprs.columns(read).isEmpty()
                && read.stream().anyMatch(Facts::isCorrelated)
            ? ofEnclosing(parts, outward, passed)
            : parts.stream().map(part -> grouped(part, allowed.grouping, allowed.clause)).toList();
    return Exprs.rewrite(
        value,
        part ->
            part instanceof Expr.Outer mark && mark.scope() == PART
                ? results.get(mark.index())
                : part);
  }

  /**
   * An aggregate of only the enclosing query's columns belongs to that query, which then passes its
   * result in their place.
   */
  private static List<Expr> ofEnclosing(
      List<Aggregation> parts, Scope.Correlation outward, int passed) {
    List<Expr> arguments = outward.retractAfter(passed);
    List<Aggregation> moved =
        parts.stream()
            .map(
                part ->
                    part.mapExprs(
                        expr ->
                            Exprs.rewrite(
                                expr,
                                inner -> {
                                  if (inner instanceof Expr.Subquery) {
                                    throw Syntax.unsupported(
                                        "a subquery in an aggregate of an enclosing query");
                                  }
                                  return inner instanceof Expr.Outer outer
                                          && outer.scope() == outward.id
                                      ? arguments.get(outer.index())
                                      : inner;
                                })))
            .toList();
    if (moved.stream().allMatch(part -> Exprs.columns(part.exprs()).isEmpty())) {
      throw Syntax.unsupported("an aggregate of a query that is more than one level out");
    }
    return moved.stream()
        .map(part -> outward.pass(grouped(part, outward.grouping(), "this subquery")))
        .toList();
  }

  private static Expr grouped(Aggregation call, @Nullable Grouping grouping, String clause) {
    if (grouping == null) {
      throw new LaraException(ErrorKind.SYNTAX, "an aggregate cannot stand in " + clause);
    }
    if (Aggregates.needsWindow(call.function())) {
      throw new LaraException(
          ErrorKind.SYNTAX, call.function().name().toLowerCase(Locale.ROOT) + " needs OVER (...)");
    }

    if (!(COLLECTING.contains(call.function()) || CompositeAggregates.sumsReals(call))
        || !call.order().isEmpty()) {
      return grouping.add(call);
    }
    // PostgreSQL finds distinct values by sorting them.
    List<SortKey> order =
        call.distinct()
            ? List.of(SortKey.ascending(call.arguments().get(0)))
            : grouping.inputOrder();
    return grouping.add(
        new Aggregation(
            call.function(), call.arguments(), call.distinct(), call.filter(), order, call.type()));
  }

  /** The value of a call, of whose one or more parts {@code place} gives the results. */
  private Expr aggregate(
      SqlCall call,
      List<SqlNode> order,
      Expr filter,
      ExprBinder exprs,
      CompositeAggregates.RealSum realSum,
      Function<Aggregation, Expr> place) {
    if (call.getKind() == SqlKind.WITHIN_GROUP) {
      return aggregate(
          call.operand(0), call.<SqlNodeList>operand(1), filter, exprs, realSum, place);
    } else if (call.getKind() == SqlKind.FILTER) {
      return aggregate(
          call.operand(0),
          order,
          exprs.condition(call.operand(1), "FILTER"),
          exprs,
          realSum,
          place);
    }
    String name = Syntax.operatorName(call);
    if (Aggregates.named(name).isEmpty() && !CompositeAggregates.has(name)) {
      throw new LaraException(
          ErrorKind.UNKNOWN_NAME, "no aggregate or window function \"" + name + "\"");
    }
    List<Expr> arguments =
        call.getOperandList().stream()
            .filter(
                node ->
                    !(name.equals("count")
                        && node instanceof SqlIdentifier star
                        && star.isStar()
                        && star.names.size() == 1))
            .map(node -> name.equals("count") ? counted(node, exprs) : exprs.bind(node))
            .map(argument -> source.casts().forAggregate(name, argument))
            .toList();
    List<SortKey> keys = sortKeys(order, exprs);
    SqlLiteral quantifier = call.getFunctionQuantifier();
    boolean distinct = quantifier != null && quantifier.getValue() == SqlSelectKeyword.DISTINCT;
    Function<Aggregation, Expr> complete = part -> place.apply(filtered(part, distinct, filter));
    return new CompositeAggregates(source.scalars(), name, arguments, keys, realSum, complete)
        .bind()
        .orElseGet(
            () ->
                complete.apply(
                    new Aggregates(source.coercions())
                        .call(
                            Aggregates.named(name).orElseThrow(),
                            name.equals("lag") || name.equals("lead")
                                ? source.beside(arguments, i -> i != 1)
                                : arguments,
                            keys)));
  }

  /** Stores compute an argument for all rows, so one that may fail is guarded by the FILTER too. */
  private static Aggregation filtered(Aggregation part, boolean distinct, Expr filter) {
    Aggregation guarded =
        filter.equals(Exprs.TRUE) || Hazard.of(filter) == Hazard.VOLATILE
            ? part
            : part.mapExprs(
                value -> Hazard.of(value) == Hazard.NONE ? value : Nulls.unless(filter, value));
    return new Aggregation(
        part.function(),
        guarded.arguments(),
        distinct || part.distinct(),
        Exprs.and(List.of(filter, guarded.filter())),
        guarded.order(),
        part.type());
  }

  /**
   * A row can be counted. Its fields' texts stand for it, as long as equal values have equal texts.
   */
  private Expr counted(SqlNode node, ExprBinder exprs) {
    if (node.getKind() != SqlKind.ROW) {
      return exprs.bind(node);
    }
    List<Expr> texts = new ArrayList<>();
    for (Expr field : exprs.bindAll(Syntax.fields(node)).stream().map(Padding::trimmed).toList()) {
      if (field.type().kind().isFloating()
          || field.type().equals(DataType.INTERVAL)
          || !NamedPlans.equalsAsText(field.type())) {
        throw Syntax.unsupported("counting rows with a field of type " + field.type());
      }
      texts.add(Coercions.plainCast(field, DataType.VARCHAR));
    }
    return source.scalars().call("array", texts);
  }

  private static List<SortKey> sortKeys(List<SqlNode> terms, ExprBinder exprs) {
    return terms.stream()
        .flatMap(term -> RowValues.compared(Tail.sortKey(term, exprs::bind)).stream())
        .toList();
  }

  private Expr over(SqlCall call, SqlNode reference) {
    if (allowed.windows == null) {
      throw new LaraException(
          ErrorKind.SYNTAX, "a window function cannot stand in " + allowed.clause);
    }
    ExprBinder exprs =
        new ExprBinder(
            source, scope, new Allowed("another window function", allowed.grouping, null, null));
    SqlWindow window = window(reference, allowed.windows);
    List<Expr> partition =
        exprs.bindAll(window.getPartitionList()).stream()
            .flatMap(value -> RowValues.compared(value).stream())
            .toList();
    List<SortKey> order = sortKeys(window.getOrderList(), exprs);
    boolean groups =
        Stream.of(window.getLowerBound(), window.getUpperBound())
            .anyMatch(bound -> bound instanceof SqlCall edge && Form.GROUPS.is(edge.operand(0)));
    if (groups && order.isEmpty()) {
      throw new LaraException(ErrorKind.SYNTAX, "a frame of GROUPS needs ORDER BY");
    }
    // A distance in quotes is an interval between moments, and otherwise a number.
    DataType distance =
        window.isRows() || groups || order.isEmpty()
            ? DataType.BIGINT
            : order.get(0).expr().type().kind().isNumeric()
                ? (order.get(0).expr().type().isNamed()
                    ? DataType.NUMERIC
                    : order.get(0).expr().type())
                : DataType.INTERVAL;
    Frame frame =
        window.getLowerBound() == null
            ? Frame.DEFAULT
            : new Frame(
                window.isRows(),
                bound(window.getLowerBound(), distance, exprs),
                bound(window.getUpperBound(), distance, exprs),
                groups,
                exclusion(window));
    Frame.Edge start = frame.start().edge();
    if (start.compareTo(frame.end().edge()) > 0
        || start == Frame.Edge.UNBOUNDED_FOLLOWING
        || frame.end().edge() == Frame.Edge.UNBOUNDED_PRECEDING) {
      throw new LaraException(ErrorKind.SYNTAX, "this window's frame ends before it starts");
    }
    return aggregate(
        call,
        List.of(),
        Exprs.TRUE,
        exprs,
        start == Frame.Edge.UNBOUNDED_PRECEDING
                || frame.end().edge() == Frame.Edge.UNBOUNDED_FOLLOWING
            ? CompositeAggregates.RealSum.BY_SIZE
            : CompositeAggregates.RealSum.IN_TURN,
        part -> inInputOrder(new Expr.Over(part, partition, order, frame)));
  }

  private static Frame.Exclusion exclusion(SqlWindow window) {
    return SqlWindow.isExcludeNoOthers(window.getExclude())
        ? Frame.Exclusion.NO_OTHERS
        : SqlWindow.isExcludeCurrentRow(window.getExclude())
            ? Frame.Exclusion.CURRENT_ROW
            : SqlWindow.isExcludeGroup(window.getExclude())
                ? Frame.Exclusion.GROUP
                : Frame.Exclusion.TIES;
  }

  /** A window without an order of its own sees the rows in that of a sorted subquery. */
  private Expr inInputOrder(Expr.Over over) {
    AggregateFunction function = over.call().function();
    boolean showsOrder =
        over.frame().rows()
            || COLLECTING.contains(function)
            || CompositeAggregates.sumsReals(over.call())
            || Aggregates.needsWindow(function);
    if (allowed.grouping == null
        || !over.order().isEmpty()
        || !showsOrder
        || (!over.frame().isPlain()
            && !(over.frame().rows() && over.frame().exclusion() == Frame.Exclusion.CURRENT_ROW))
        || RANKING.contains(function)) {
      return over;
    }
    List<SortKey> order = allowed.grouping.ungroupedOrder();
    Frame whole =
        new Frame(
            true,
            new Frame.Bound(Frame.Edge.UNBOUNDED_PRECEDING, null),
            new Frame.Bound(Frame.Edge.UNBOUNDED_FOLLOWING, null));
    return order.isEmpty()
        ? over
        : new Expr.Over(
            over.call(), over.partition(), order, over.frame().rows() ? over.frame() : whole);
  }

  /** A window, with what it takes over from the one that it names. */
  private static SqlWindow window(SqlNode node, List<SqlNode> named) {
    if (node instanceof SqlWindow window) {
      if (window.getRefName() == null) {
        return window;
      }
      SqlWindow base = window(window.getRefName(), named);
      SqlWindow merged = (SqlWindow) window.clone(window.getParserPosition());
      merged.setPartitionList(base.getPartitionList());
      merged.setOrderList(
          window.getOrderList().isEmpty() ? base.getOrderList() : window.getOrderList());
      return merged;
    }
    List<String> names =
        named.stream()
            .map(
                window ->
                    Syntax.name(requireNonNull(((SqlWindow) window).getDeclName())).preferred())
            .toList();
    int index =
        names.indexOf(
            Syntax.name(node)
                .match(names)
                .orElseThrow(
                    () -> new LaraException(ErrorKind.UNKNOWN_NAME, "no window \"" + node + "\"")));
    return window(named.get(index), named.subList(0, index));
  }

  private Frame.Bound bound(@Nullable SqlNode node, DataType type, ExprBinder exprs) {
    if (node == null || SqlWindow.isCurrentRow(node)) {
      return new Frame.Bound(Frame.Edge.CURRENT_ROW, null);
    } else if (!(node instanceof SqlCall distance)) {
      return new Frame.Bound(
          SqlWindow.isUnboundedPreceding(node)
              ? Frame.Edge.UNBOUNDED_PRECEDING
              : Frame.Edge.UNBOUNDED_FOLLOWING,
          null);
    } else if (typed(
            source.withParameterValues(
                exprs.bind(
                    Form.GROUPS.is(distance.operand(0))
                        ? Syntax.operands(distance.operand(0)).get(0)
                        : distance.operand(0))),
            type)
        instanceof Expr.Literal offset) {
      return new Frame.Bound(
          node.getKind() == SqlKind.PRECEDING ? Frame.Edge.PRECEDING : Frame.Edge.FOLLOWING,
          offset);
    }
    throw Syntax.unsupported("a window's offset that is not a literal");
  }

  private Expr typed(Expr distance, DataType type) {
    return Coercions.isUntyped(distance) || distance.type().isNamed()
        ? source.coercions().cast(distance, type)
        : distance;
  }
}
