package dev.lara.sql;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.scalar.Aggregates;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Facts;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Frame;
import dev.lara.plan.SortKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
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
              && Aggregates.named(Syntax.operatorName(call)).isPresent();
    };
  }

  Expr bind(SqlCall call) {
    if (call.getKind() == SqlKind.OVER) {
      return over(call.operand(0), call.operand(1));
    }
    if (allowed.grouping == null) {
      throw new LaraException(ErrorKind.SYNTAX, "an aggregate cannot stand in " + allowed.clause);
    }
    Aggregation aggregation =
        aggregation(call, List.of(), new ExprBinder(source, scope, "another aggregate"));
    if (Aggregates.needsWindow(aggregation.function())) {
      throw new LaraException(
          ErrorKind.SYNTAX,
          aggregation.function().name().toLowerCase(Locale.ROOT) + " needs OVER (...)");
    }
    if (Exprs.columns(aggregation.exprs()).isEmpty()
        && aggregation.exprs().stream().anyMatch(Facts::isCorrelated)) {
      throw Syntax.unsupported("an aggregate over only the columns of an enclosing query");
    }
    return allowed.grouping.add(aggregation);
  }

  private Aggregation aggregation(SqlCall call, List<SqlNode> order, ExprBinder exprs) {
    if (call.getKind() == SqlKind.WITHIN_GROUP) {
      return aggregation(call.operand(0), call.<SqlNodeList>operand(1), exprs);
    } else if (call.getKind() == SqlKind.FILTER) {
      Aggregation all = aggregation(call.operand(0), order, exprs);
      return new Aggregation(
          all.function(),
          all.arguments(),
          all.distinct(),
          exprs.condition(call.operand(1), "FILTER"),
          all.order(),
          all.type());
    }
    String name = Syntax.operatorName(call);
    AggregateFunction function =
        Aggregates.named(name)
            .orElseThrow(
                () ->
                    new LaraException(
                        ErrorKind.UNKNOWN_NAME,
                        "no aggregate or window function \"" + name + "\""));
    List<SqlNode> arguments = new ArrayList<>(call.getOperandList());

    arguments.removeIf(
        argument ->
            function == AggregateFunction.COUNT
                && argument instanceof SqlIdentifier star
                && star.isStar()
                && star.names.size() == 1);
    Aggregation typed =
        new Aggregates(source.coercions())
            .call(
                function,
                arguments.stream().map(argument -> argument(function, argument, exprs)).toList(),
                sortKeys(order, exprs));
    SqlLiteral quantifier = call.getFunctionQuantifier();
    boolean distinct = quantifier != null && quantifier.getValue() == SqlSelectKeyword.DISTINCT;
    return new Aggregation(
        function, typed.arguments(), distinct, Exprs.TRUE, typed.order(), typed.type());
  }

  /**
   * A row can be counted. Its fields' texts stand for it, as long as equal values have equal texts.
   */
  private Expr argument(AggregateFunction function, SqlNode node, ExprBinder exprs) {
    if (function != AggregateFunction.COUNT || node.getKind() != SqlKind.ROW) {
      return exprs.bind(node);
    }
    List<Expr> texts = new ArrayList<>();
    for (Expr field : exprs.bindAll(Syntax.fields(node))) {
      if (field.type().kind().isFloating() || field.type().equals(DataType.INTERVAL)) {
        throw Syntax.unsupported("counting rows with a field of type " + field.type());
      }
      texts.add(Coercions.plainCast(field, DataType.VARCHAR));
    }
    return source.scalars().call("array", texts);
  }

  private static List<SortKey> sortKeys(List<SqlNode> terms, ExprBinder exprs) {
    return terms.stream().map(term -> Tail.sortKey(term, exprs::bind)).toList();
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
    Frame frame =
        window.getLowerBound() == null
            ? Frame.DEFAULT
            : new Frame(
                window.isRows(),
                bound(window.getLowerBound(), exprs),
                bound(window.getUpperBound(), exprs));
    Frame.Edge start = frame.start().edge();
    if (start.compareTo(frame.end().edge()) > 0
        || start == Frame.Edge.UNBOUNDED_FOLLOWING
        || frame.end().edge() == Frame.Edge.UNBOUNDED_PRECEDING) {
      throw new LaraException(ErrorKind.SYNTAX, "this window's frame ends before it starts");
    }
    return new Expr.Over(
        aggregation(call, List.of(), exprs),
        exprs.bindAll(window.getPartitionList()),
        sortKeys(window.getOrderList(), exprs),
        frame);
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

  private Frame.Bound bound(@Nullable SqlNode node, ExprBinder exprs) {
    if (node == null || SqlWindow.isCurrentRow(node)) {
      return new Frame.Bound(Frame.Edge.CURRENT_ROW, null);
    } else if (!(node instanceof SqlCall distance)) {
      return new Frame.Bound(
          SqlWindow.isUnboundedPreceding(node)
              ? Frame.Edge.UNBOUNDED_PRECEDING
              : Frame.Edge.UNBOUNDED_FOLLOWING,
          null);
    } else if (source.withParameterValues(exprs.bind(distance.operand(0)))
        instanceof Expr.Literal offset) {
      return new Frame.Bound(
          node.getKind() == SqlKind.PRECEDING ? Frame.Edge.PRECEDING : Frame.Edge.FOLLOWING,
          offset);
    }
    throw Syntax.unsupported("a window's offset that is not a literal");
  }
}
