package dev.lara.sql;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Lets;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Padding;
import dev.lara.algebra.scalar.RowValues;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.sql.system.SystemCalls;
import dev.lara.sql.text.Form;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlDynamicParam;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.fun.SqlBetweenOperator;
import org.apache.calcite.sql.fun.SqlCase;
import org.apache.calcite.sql.fun.SqlLikeOperator;
import org.apache.calcite.sql.fun.SqlLiteralChainOperator;
import org.apache.calcite.sql.fun.SqlQuantifyOperator;

/** Binds a scalar expression over the columns of a scope. */
final class ExprBinder {
  private static final Set<String> CALLED_WITHOUT_BRACKETS =
      Set.of("current_date", "current_timestamp", "localtimestamp", "localtime");

  /**
   * The argument of each of these functions that shapes the plan, so a parameter's value is needed.
   */
  private static final Map<String, Integer> CONSTANT_ARGUMENTS =
      Map.of("round", 1, "trunc", 1, "date_trunc", 0, "date_part", 0, "timezone", 0);

  /** The types whose names also serve as functions that cast to them. */
  private static final Set<String> CASTS =
      Set.of("bool", "int2", "int4", "int8", "float4", "float8", "text");

  /** The functions that give their arguments as they are. */
  private static final Set<String> CHOICES = Set.of("coalesce", "greatest", "least", "array");

  /** The functions that make one array of the elements of their arguments. */
  private static final Set<String> JOINS =
      Set.of("||", "array_cat", "array_append", "array_prepend", "array_replace");

  private final BindContext source;
  private final Scope scope;
  private final CallBinder.Allowed allowed;
  private final Scalars scalars;

  /** For a clause that takes neither aggregates nor window functions. */
  ExprBinder(BindContext source, Scope scope, String clause) {
    this(source, scope, new CallBinder.Allowed(clause, null, null, null));
  }

  ExprBinder(BindContext source, Scope scope, CallBinder.Allowed allowed) {
    this.source = source;
    this.scope = scope;
    this.allowed = allowed;
    this.scalars = source.scalars();
  }

  Expr condition(SqlNode node, String clause) {
    return Syntax.at(node, () -> source.coercions().condition(bind(node), clause));
  }

  List<Expr> bindAll(List<SqlNode> nodes) {
    return nodes.stream().map(this::bind).toList();
  }

  Expr bind(SqlNode node) {
    return Syntax.at(
        node,
        () -> {
          if (node instanceof SqlIdentifier identifier) {
            return column(identifier);
          } else if (node instanceof SqlLiteral literal) {
            return LiteralBinder.bind(literal);
          } else if (node instanceof SqlDynamicParam parameter) {
            return source.environment().parameter(source.parameterIndex(parameter));
          } else if (Syntax.isQuery(node)) {
            return subqueries().scalar(node);
          } else if (node instanceof SqlCall call) {
            boolean aggregates = CallBinder.handles(call);
            return new Matrices(source)
                .rectangular(
                    aggregates ? new CallBinder(source, scope, allowed).bind(call) : call(call),
                    aggregates || Form.ARRAY_OF_QUERY.is(call));
          }
          throw Syntax.unsupported("a list in place of a value");
        });
  }

  private SubqueryBinder subqueries() {
    return new SubqueryBinder(source, scope);
  }

  private Expr column(SqlIdentifier identifier) {
    if (identifier.isStar()) {
      return new WholeRows(scope, scalars)
          .named(Syntax.names(identifier))
          .orElseThrow(() -> new LaraException(ErrorKind.SYNTAX, "* cannot stand here"));
    }
    List<Name> name = Syntax.names(identifier);
    boolean isCall =
        name.size() == 1
            && name.get(0).spelling() == Name.Spelling.SQL
            && CALLED_WITHOUT_BRACKETS.contains(name.get(0).preferred());
    return isCall
        ? scalars.call(name.get(0).preferred())
        : scope
            .find(name)
            .map(Scope.Field::expr)
            .or(() -> new WholeRows(scope, scalars).named(name))
            .or(() -> withoutBrackets(name))
            .orElseGet(() -> scope.resolve(name).expr());
  }

  private Optional<Expr> withoutBrackets(List<Name> name) {
    return name.size() == 1
            && name.get(0).spelling() == Name.Spelling.SQL
            && SystemCalls.WITHOUT_BRACKETS.contains(name.get(0).preferred())
        ? source.systemCalls().bind(name.get(0).preferred(), List.of())
        : Optional.empty();
  }

  private Expr call(SqlCall call) {
    String name = Syntax.operatorName(call);
    List<SqlNode> operands = call.getOperandList();
    Comparisons comparisons = new Comparisons(source, scope, this);
    return switch (call.getKind()) {
      case AND, OR ->
          scalars.call(name, bindAll(Syntax.chain(call, node -> node.getKind() == call.getKind())));
      case CASE -> choice((SqlCase) call);
      case EXISTS -> subqueries().exists(operands.get(0));
      case IN -> comparisons.in(operands.get(0), operands.get(1));
      case NOT_IN -> scalars.call("not", comparisons.in(operands.get(0), operands.get(1)));
      case SOME, ALL ->
          comparisons.quantified(
              (SqlQuantifyOperator) call.getOperator(), operands.get(0), operands.get(1));
      case BETWEEN -> comparisons.between((SqlBetweenOperator) call.getOperator(), operands);
      case LIKE, SIMILAR -> comparisons.like((SqlLikeOperator) call.getOperator(), operands);
      case OVERLAPS -> comparisons.overlaps(operands.get(0), operands.get(1));
      case EQUALS,
          NOT_EQUALS,
          LESS_THAN,
          LESS_THAN_OR_EQUAL,
          GREATER_THAN,
          GREATER_THAN_OR_EQUAL,
          IS_DISTINCT_FROM,
          IS_NOT_DISTINCT_FROM ->
          comparisons.compare(name, operands.get(0), operands.get(1));
      case LITERAL_CHAIN -> bind(SqlLiteralChainOperator.concatenateOperands(call));
      case ROW -> new WholeRows(scope, scalars).of(operands, this);
      default ->
          Form.of(call)
              .map(form -> form(form, operands))
              .orElseGet(() -> isSubscript(call) ? subscripted(call) : function(call));
    };
  }

  private static boolean isSubscript(SqlNode node) {
    return node instanceof SqlCall call && Set.of("[]", "[:]").contains(Syntax.operatorName(call));
  }

  /** Applies a chain of subscripts, as in {@code a[1][2]}. */
  private Expr subscripted(SqlCall last) {
    List<SqlCall> chain = new ArrayList<>();
    for (SqlNode node = last; isSubscript(node); node = chain.get(0).operand(0)) {
      chain.add(0, (SqlCall) node);
    }
    Expr array = bind(chain.get(0).operand(0));
    Expr value = array;
    for (SqlCall subscript : chain) {
      List<Expr> arguments = new ArrayList<>(List.of(value));
      arguments.addAll(bindAll(subscript.getOperandList().subList(1, subscript.operandCount())));
      String name = Syntax.operatorName(subscript);
      value =
          source.systemCalls().bind(name, arguments).orElseGet(() -> scalars.call(name, arguments));
    }
    return new Matrices(source)
        .subscripted(value, array.type(), chain.stream().map(Syntax::operatorName).toList());
  }

  private Expr form(Form form, List<SqlNode> operands) {
    return switch (form) {
      case CAST -> TypeBinder.cast(bind(operands.get(0)), Syntax.text(operands.get(1)), source);
      case INTERVAL ->
          LiteralBinder.interval(
              Syntax.text(operands.get(0)),
              Syntax.text(operands.get(1)),
              Syntax.text(operands.get(2)));
      case ROW -> new WholeRows(scope, scalars).of(operands, this);
      case FIELD -> field(bind(operands.get(0)), Syntax.text(operands.get(1)));
      case ARRAY_OF_QUERY -> subqueries().array(operands.get(0));
      case WITHOUT_TABLE -> {
        List<String> hidden = List.of(Syntax.text(operands.get(1)));
        Scope others =
            scope.withFields(
                scope.fields().stream().filter(field -> !field.table().equals(hidden)).toList());
        yield new ExprBinder(source, others, "a value that is written").bind(operands.get(0));
      }
      default ->
          throw new LaraException(
              ErrorKind.SYNTAX, form.name().replace('_', ' ') + " cannot stand here");
    };
  }

  private Expr function(SqlCall call) {
    String name = Syntax.operatorName(call);
    if (call.getFunctionQuantifier() != null) {
      throw new LaraException(
          ErrorKind.SYNTAX, name + " is no aggregate, so it takes neither DISTINCT nor ALL");
    } else if (CASTS.contains(name) && call.operandCount() == 1) {
      return TypeBinder.cast(bind(call.operand(0)), name, source);
    } else if (JsonRecords.populates(call) && !RowSource.isCall(call)) {
      RowSource row = JsonRecords.populated(call, this, source);
      return new RowValues(scalars)
          .of(Exprs.TRUE, row.columns(), row.values().apply(row.array().children().get(0)));
    } else if (!RowSource.isCall(call)) {
      if (call.operandCount() == 2 && Comparisons.isQuantified(call.operand(1))) {
        return new Comparisons(source, scope, this)
            .quantified(name, call.operand(0), call.operand(1));
      }
      List<Expr> arguments = new ArrayList<>();
      Map<String, Expr> named = new LinkedHashMap<>();
      for (SqlNode operand : call.getOperandList()) {
        if (!Form.NAMED_ARGUMENT.is(operand) && named.isEmpty()) {
          arguments.add(
              arguments.isEmpty() && name.equals("round") ? rounded(call) : bind(operand));
        } else if (!Form.NAMED_ARGUMENT.is(operand)
            || named.put(
                    Syntax.text(Syntax.operands(operand).get(0)),
                    bind(Syntax.operands(operand).get(1)))
                != null) {
          throw new LaraException(
              ErrorKind.SYNTAX, "named arguments come last, and each name once");
        }
      }
      int constant = CONSTANT_ARGUMENTS.getOrDefault(name, arguments.size());
      if (constant < arguments.size()) {
        Expr argument = arguments.get(constant);
        boolean counts =
            (name.equals("round") || name.equals("trunc")) && Coercions.isUntyped(argument);
        arguments.set(
            constant,
            source.withParameterValues(
                counts ? source.coercions().cast(argument, DataType.INTEGER) : argument));
      }
      if (CHOICES.contains(name) && named.isEmpty()) {
        followText(call.getOperandList(), arguments);
      }
      Matrices matrices = new Matrices(source);
      return (named.isEmpty() ? source.systemCalls().bind(name, arguments) : Optional.<Expr>empty())
          .or(() -> matrices.shape(name, arguments))
          .orElseGet(
              () ->
                  scalars.call(
                      name,
                      passesOn(name, arguments)
                          ? source.beside(arguments)
                          : matrices.arguments(name, arguments),
                      named));
    } else if (allowed.expansion() == null) {
      throw new LaraException(
          ErrorKind.SYNTAX, name + " gives rows, so it cannot stand in " + allowed.clause());
    }
    CallBinder.Allowed inside =
        new CallBinder.Allowed(
            "a function that gives rows", allowed.grouping(), null, allowed.expansion());
    RowSource rows = RowSource.bind(call, new ExprBinder(source, scope, inside), source);
    if (name.equals(NumberedElements.FUNCTION)) {
      return allowed.expansion().add(NumberedElements.asOneColumn(rows)).get(0);
    }
    List<Expr> columns = allowed.expansion().add(rows);
    return columns.size() == 1
        ? columns.get(0)
        : new RowValues(scalars).of(Exprs.TRUE, rows.columns(), columns);
  }

  /**
   * If the first value that has a type is text, each {@code char(n)} beside it becomes text too.
   */
  private void followText(List<SqlNode> nodes, List<Expr> values) {
    for (int i = 0; i < values.size() && Coercions.isUntyped(values.get(i)); i++) {
      if (isTextConstant(nodes.get(i), values.get(i))) {
        values.replaceAll(this::unpadded);
      }
    }
  }

  /** Once it is bound, a constant that was cast to text looks like a quoted literal. */
  private static boolean isTextConstant(SqlNode node, Expr value) {
    return Form.CAST.is(node) && Coercions.isUntyped(value);
  }

  private Expr unpadded(Expr value) {
    return Padding.applies(value.type()) ? source.coercions().cast(value, DataType.VARCHAR) : value;
  }

  private static boolean passesOn(String name, List<Expr> arguments) {
    return CHOICES.contains(name)
        || (JOINS.contains(name)
            && arguments.stream().anyMatch(argument -> argument.type().element() != null));
  }

  /** A field of a row, which has its fields only where it is made. */
  private Expr field(Expr row, String name) {
    Optional<RowValues.Fields> fields = RowValues.fieldsOf(row);
    return fields.isEmpty() ? NumberedElements.field(row, name) : fields.get().named(name);
  }

  /**
   * The first argument of {@code round}. In {@code round(x::numeric, 2)} a cast to two places does
   * the same, and any site computes that quickly.
   */
  private Expr rounded(SqlCall call) {
    SqlNode number = call.operand(0);
    if (!Form.CAST.is(number)
        || !Set.of("numeric", "decimal").contains(Syntax.text(Syntax.operands(number).get(1)))) {
      return bind(number);
    }
    Expr value = bind(Syntax.operands(number).get(0));
    Object places =
        call.operandCount() == 1
            ? 0L
            : call.operand(1) instanceof SqlLiteral literal
                ? Literals.valueOf(bind(literal)).orElse("")
                : "";
    boolean plain =
        value.type().kind().isFloating()
            || (value.type().equals(DataType.VARCHAR) && !Literals.isConstant(value));
    return Syntax.at(
        number,
        () ->
            plain
                    && places instanceof Long count
                    && count >= 0
                    && count <= Coercions.ANY_SCALE.scale()
                ? (value.type().isNamed()
                    ? value
                    : source
                        .coercions()
                        .cast(
                            value,
                            Types.decimal(
                                Types.wholeDigits(Coercions.ANY_SCALE), count.intValue())))
                : TypeBinder.cast(value, "numeric", source));
  }

  private Expr choice(SqlCase choice) {
    List<SqlNode> tests = choice.getWhenOperands();
    if (tests.size() < 2
        || !tests.stream().allMatch(test -> comparesSameValue(test, tests.get(0)))) {
      return choice(choice, this::bind);
    }
    return Lets.with(
        bind(((SqlCall) tests.get(0)).operand(0)),
        value ->
            choice(
                choice,
                test ->
                    Syntax.at(
                        test, () -> scalars.call("=", value, bind(((SqlCall) test).operand(1))))));
  }

  /**
   * The parser writes {@code CASE x WHEN a} as {@code x = a}, with the very same x in each test.
   */
  @SuppressWarnings("ReferenceEquality")
  private static boolean comparesSameValue(SqlNode test, SqlNode first) {
    return Stream.of(test, first).allMatch(node -> node.getKind() == SqlKind.EQUALS)
        && ((SqlCall) test).operand(0) == ((SqlCall) first).operand(0)
        && ((SqlCall) test).getOperandList().stream().noneMatch(it -> it.getKind() == SqlKind.ROW);
  }

  private Expr choice(SqlCase choice, Function<SqlNode, Expr> test) {
    List<Expr> arguments = new ArrayList<>();
    for (int i = 0; i < choice.getWhenOperands().size(); i++) {
      arguments.add(test.apply(choice.getWhenOperands().get(i)));
      arguments.add(bind(choice.getThenOperands().get(i)));
    }
    arguments.add(bind(requireNonNull(choice.getElseOperand())));
    if (isTextConstant(
        requireNonNull(choice.getElseOperand()), arguments.get(arguments.size() - 1))) {
      arguments.replaceAll(this::unpadded);
    }
    return scalars.call(
        "case", source.beside(arguments, i -> i % 2 == 1 || i == arguments.size() - 1));
  }
}
